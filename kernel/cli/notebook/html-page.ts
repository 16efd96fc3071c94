/**
 * A notebook as one web page that needs no other file and runs no script.
 *
 * The only HTML that goes in as it came is the kernel's own, from the run just made. Sources and streams are
 * escaped, and so is HTML in Markdown cells, but for a few tags that have no attributes. A content security
 * policy forbids scripts all the same.
 */
import Anser from 'anser';
import { Marked } from 'marked';
import { isObject } from '../../protocol/fields.js';
import { plainText, type Cell, type Notebook, type Output } from './notebook.js';

const POLICY =
  "default-src 'none'; img-src * data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

const STYLE = `
:root { color-scheme: light dark; }
body { font: 15px/1.55 system-ui, sans-serif; max-width: 76rem; margin: 2rem auto; padding: 0 1rem; }
pre, code { font-family: ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; font-size: 13px; }
pre { margin: 0; line-height: 1.35; overflow-x: auto; }
img { max-width: 100%; }
table { border-collapse: collapse; font-size: 13px; }
th, td { padding: .25em .6em; }
thead th { border-bottom: 1px solid rgba(128,128,128,.6); }
tbody tr:nth-child(odd) { background: rgba(128,128,128,.08); }
.cell { margin: 1.2rem 0; }
.markdown { max-width: 50rem; }
.source, .markdown pre { padding: .6em .8em; background: rgba(128,128,128,.12); border-radius: 4px; }
.output { margin: .6rem 0 0 .8em; overflow-x: auto; }
.stderr, .error { padding: .5em .8em; background: rgba(244,67,54,.12); border-radius: 4px; }
.ansi-bold { font-weight: bold; } .ansi-dim { opacity: .7; } .ansi-underline { text-decoration: underline; }
.ansi-red-fg { color: #e5484d; } .ansi-green-fg { color: #30a46c; } .ansi-yellow-fg { color: #b8860b; }
.ansi-blue-fg { color: #3b82f6; } .ansi-magenta-fg { color: #c05bc8; } .ansi-cyan-fg { color: #12a0b5; }
`;

/** A tag or a comment, as it reads once it is escaped. */
const PLAIN_TAG = /&lt;(\/?(?:b|br|code|details|em|hr|i|kbd|mark|strong|sub|summary|sup|u) ?\/?)&gt;/gi;
const COMMENT = /&lt;!--.*?--&gt;/gs;
const HAS_SCHEME = /^[^/?#]*[:&]/;

export function htmlPage(notebook: Notebook, title: string): string {
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escape(title)}</title>`,
    `<style>${STYLE}</style>`,
    ...notebook.cells.map(cellHtml),
    '</html>\n',
  ].join('\n');
}

function cellHtml(cell: Cell): string {
  if (cell.source.trim() === '') return '';
  if (cell.type === 'markdown') return `<section class="cell markdown">\n${markdownHtml(cell)}</section>`;
  const source = `<pre class="source"><code>${escape(cell.source)}</code></pre>`;
  return ['<section class="cell">', source, ...cell.outputs.map(outputHtml), '</section>'].join('\n');
}

function outputHtml(output: Output): string {
  const html = 'data' in output ? output.data['text/html'] : undefined;
  if (typeof html === 'string') return `<div class="output">${html}</div>`;
  const kind = output.output_type === 'stream' ? output.name : output.output_type;
  const text = Anser.ansiToHtml(escape(plainText(output)), { use_classes: true });
  // A parser drops the first newline in a `pre`, so one is given for it to drop.
  return `<pre class="output ${escape(kind)}">\n${text}</pre>`;
}

function markdownHtml(cell: Cell): string {
  const marked = new Marked({
    renderer: {
      html: ({ text }) => escape(text).replace(COMMENT, '').replace(PLAIN_TAG, '<$1>'),
      // Text between inline `<code>`, `<kbd>`, `<pre>` or `<script>` tags would otherwise pass unescaped.
      text: (token) => ('escaped' in token && token.escaped ? escape(token.text) : false),
      link({ href, tokens }) {
        const isSafe = !HAS_SCHEME.test(href) || /^(https?|mailto):/i.test(href);
        return isSafe ? false : this.parser.parseInline(tokens);
      },
      image: ({ href, text }) =>
        `<img src="${escape(attachment(cell, href) ?? href)}" alt="${escape(text)}">`,
    },
  });
  return marked.parse(cell.source, { async: false });
}

/** A picture that was pasted into a Markdown cell is stored with it, in base 64. */
function attachment({ stored: { attachments } }: Cell, href: string): string | undefined {
  const bundle = isObject(attachments) ? attachments[href.replace(/^attachment:/, '')] : undefined;
  const form = isObject(bundle) ? Object.entries(bundle).at(0) : undefined;
  return form && `data:${form[0]};base64,${[form[1]].flat().join('')}`;
}

function escape(text: string): string {
  return text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('"', '&quot;');
}
