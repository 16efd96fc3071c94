/**
 * HTML in which a value can only ever be text: `markup` escapes everything put into it, except other `Markup`.
 *
 * A shared notebook opens untrusted, and JupyterLab then drops style sheets, `var()` and scripts. So styles are
 * inline and suit both themes: text keeps the page's colour, tints are translucent, and dimming is opacity.
 */

export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Gives control characters a visible stand-in, one column wide. Line feeds too, so pass one line at a time. */
export function visible(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => {
    const code = control.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : '▯';
  });
}

function toSource(content: Content): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(toSource).join('');
  return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** Line breaks in the template itself, with the blanks round them, are only its layout, and are dropped. */
export function markup(strings: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(strings.map((part, i) => part.replace(/\s*\n\s*/g, '') + toSource(values[i])).join(''));
}

/** One whole output. Its classes stop JupyterLab and nbconvert from reading a pair of `$` as mathematics. */
export function output(content: Content): string {
  return markup`<div class="idms tex2jax_ignore mathjax_ignore">${content}</div>`.source;
}

const LINE = 'rgba(128,128,128,.35)';
const MONO = "font-family:Menlo,Consolas,'DejaVu Sans Mono',monospace";

/** Accents that read on white and on black. They never carry a meaning alone. */
export const ACCENT = {
  info: '33,150,243',
  good: '56,160,80',
  warn: '245,140,0',
  bad: '229,57,53',
  plain: '128,128,128',
} as const;
export type Accent = keyof typeof ACCENT;

export const STYLE = {
  table: 'margin:0 0 4px 0;border-collapse:collapse;table-layout:auto;font-size:13px',
  caption: 'caption-side:top;text-align:left;font-weight:600;padding:2px 0 4px 0;white-space:nowrap',
  heading: `padding:4px 10px;font-weight:600;white-space:nowrap;background:rgba(128,128,128,.14);border-bottom:1px solid ${LINE}`,
  cell: 'padding:3px 10px;vertical-align:top',
  mono: MONO,
  dim: 'opacity:.65',
  small: 'font-size:12px;opacity:.7',
  /** For fixed columns, which must never wrap. */
  pre: `${MONO};font-size:12px;line-height:1.35;white-space:pre;overflow-x:auto;margin:0;padding:8px 12px;background:none`,
  frame: `border:1px solid ${LINE};border-radius:4px`,
  summary: 'cursor:pointer;font-size:12px;opacity:.8',
} as const;

/** A tinted block with a bar at its left. */
export function panel(accent: Accent, content: Content): Markup {
  const rgb = ACCENT[accent];
  return markup`<div style="border-left:3px solid rgb(${rgb});background:rgba(${rgb},.09);padding:4px 10px;margin:2px 0">${content}</div>`;
}

/** A short label on a tint, such as a status. */
export function badge(accent: Accent, text: string): Markup {
  return markup`<span style="${MONO};font-weight:600;background:rgba(${ACCENT[accent]},.22);border-radius:3px;padding:1px 6px">${text}</span>`;
}

export function code(text: string): Markup {
  return markup`<code style="${MONO};background:rgba(128,128,128,.15);padding:0 4px;border-radius:3px;white-space:pre-wrap">${text}</code>`;
}

/** Something that the reader opens when they want it. */
export function folded(summary: Content, content: Content, open = false): Markup {
  return markup`<details${open && markup` open`}><summary style="${STYLE.summary}">${summary}</summary>${content}</details>`;
}
