/** Help pages. */
import type { Topic } from '../help/topic.js';
import type { Bundle } from './bundle.js';
import { code, type Content, folded, type Markup, markup, output, STYLE } from './html.js';

export interface Contents {
  readonly introduction: string;
  readonly magics: readonly (readonly [name: string, summary: string])[];
  readonly lists: readonly (readonly [title: string, names: readonly string[]])[];
}

const WIDTH = 100;

function wrapped(text: string): string {
  return text
    .replaceAll('`', '')
    .replace(new RegExp(`(.{1,${WIDTH}})(?: +|$)`, 'g'), '$1\n')
    .trimEnd();
}

function indented(text: string): string {
  return text.replace(/^/gm, '    ');
}

function prose(text: string): Content {
  return text.split('`').map((part, i) => (i % 2 === 0 ? part : code(part)));
}

function paragraph(text: string): Markup {
  return markup`<p style="margin:6px 0;max-width:760px">${prose(text)}</p>`;
}

function block(text: string): Markup {
  return markup`<div style="${STYLE.frame};margin:6px 0;max-width:760px"><pre style="${STYLE.pre}">${text}</pre></div>`;
}

export function renderTopic({ title, syntax, paragraphs, example }: Topic): Bundle {
  const text = [
    title,
    syntax && indented(syntax),
    ...paragraphs.map(wrapped),
    example && `Example:\n${indented(example)}`,
  ];
  return {
    'text/plain': text.filter(Boolean).join('\n\n'),
    'text/html': output([
      markup`<div style="font-weight:600;font-size:15px">${title}</div>`,
      syntax !== undefined && block(syntax),
      paragraphs.map(paragraph),
      example !== undefined && [markup`<div style="${STYLE.small}">Example</div>`, block(example)],
    ]),
  };
}

export function renderContents({ introduction, magics, lists }: Contents): Bundle {
  const width = Math.max(...magics.map(([name]) => name.length));
  const cell = `${STYLE.cell};text-align:left`;
  const rows = magics.map(
    ([name, summary]) =>
      markup`<tr><th scope="row" style="${cell}">${code(name)}</th><td style="${cell}">${prose(summary)}</td></tr>`,
  );
  return {
    'text/plain': [
      wrapped(introduction),
      magics.map(([name, summary]) => `${name.padEnd(width)}  ${summary.replaceAll('`', '')}`).join('\n'),
      ...lists.map(([title, names]) => wrapped(`${title}: ${names.join(', ')}.`)),
    ].join('\n\n'),
    'text/html': output([
      paragraph(introduction),
      markup`<table style="${STYLE.table}"><tbody>${rows}</tbody></table>`,
      lists.map(([title, names]) => folded(`${title} (${names.length})`, paragraph(names.join(', ')))),
    ]),
  };
}
