/**
 * The requests that an editor sends while the user types. On the wire a cursor counts code points, and in
 * JavaScript it counts UTF-16 units; the two differ after any emoji, so offsets are converted both ways here.
 */
import type { Backend } from './backend.js';
import type { Fields, JsonObject } from './fields.js';

export async function complete(backend: Backend, request: Fields): Promise<JsonObject> {
  const { code, cursor } = codeAndCursor(request);
  const found = await backend.complete(code, cursor);
  const [start, end] = [found.start, found.end].map((index) => Array.from(code.slice(0, index)).length);
  return {
    status: 'ok',
    matches: found.matches.map(({ text }) => text),
    cursor_start: start,
    cursor_end: end,
    metadata: {
      _jupyter_types_experimental: found.matches.map(({ text, type }) => ({ text, type, start, end })),
    },
  };
}

export async function inspect(backend: Backend, request: Fields): Promise<JsonObject> {
  const { code, cursor } = codeAndCursor(request);
  const data = await backend.inspect(code, cursor);
  return { status: 'ok', found: data !== undefined, data: data ?? {}, metadata: {} };
}

export async function isComplete(backend: Backend, request: Fields): Promise<JsonObject> {
  const status = await backend.completeness(request.text('code'));
  return status === 'incomplete' ? { status, indent: '' } : { status };
}

function codeAndCursor(request: Fields): { code: string; cursor: number } {
  const code = request.text('code');
  const codePoints = Math.max(0, request.integer('cursor_pos', code.length));
  return { code, cursor: Array.from(code).slice(0, codePoints).join('').length };
}
