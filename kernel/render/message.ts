/** Outputs that are a line or two of words. */
import type { Bundle } from './bundle.js';
import { markup, output, panel, visible } from './html.js';

function clean(text: string): string {
  return text.split('\n').map(visible).join('\n');
}

/** A statement's word that it is done. */
export function renderMessage(text: string): Bundle {
  return {
    'text/plain': clean(text),
    'text/html': output(panel('good', markup`<div style="white-space:pre-wrap">${clean(text)}</div>`)),
  };
}

/** Something that the engine did, or left aside, unasked. */
export function renderNote(text: string): Bundle {
  return {
    'text/plain': `Note: ${clean(text)}`,
    'text/html': output(
      panel('info', markup`<div style="white-space:pre-wrap"><b>Note:</b> ${clean(text)}</div>`),
    ),
  };
}
