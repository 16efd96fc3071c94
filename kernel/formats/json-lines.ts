/** JSON Lines: an object to a line. A file that is one JSON array of objects is read too. */
import { type Cell, faultAt, type InputTable, type OutputTable } from '../../engine/products/bulk/index.js';
import type { Text } from './text.js';
import { cellOf, isDouble } from './values.js';

const PIECE = 1 << 16;
const MOST_DEPTH = 16;

/** Numbers too long for a double are read as text, so that no digit is lost. One that is only noisy is not. */
function parse(json: string): unknown {
  if (!/[\d.]{16}/.test(json)) return JSON.parse(json);
  const keep = (token: string): string =>
    token.startsWith('"') || token.length < 16 || (/\./.test(token) && String(Number(token)) === token)
      ? token
      : `"${token}"`;
  return JSON.parse(json.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, keep));
}

/** An array gives the occurrences of its name, and an object the parts of a group. */
function flatten(
  value: unknown,
  name: string,
  subscripts: readonly number[],
  depth: number,
  put: (name: string, cell: Cell) => void,
): void {
  if (typeof value !== 'object' || value === null || depth > MOST_DEPTH)
    put(subscripts.length > 0 ? `${name}(${subscripts.join(',')})` : name, cellOf(value));
  else if (Array.isArray(value))
    value.forEach((item, i) => flatten(item, name, [...subscripts, i + 1], depth + 1, put));
  else for (const [key, part] of Object.entries(value)) flatten(part, key, subscripts, depth + 1, put);
}

function* linesOf(text: Text): Generator<string> {
  let rest = '';
  for (const piece of text.pieces()) {
    const lines = (rest + piece).split('\n');
    rest = lines.pop() ?? '';
    yield* lines;
  }
  yield rest;
}

export function readJsonLines(name: string, text: Text, poll: () => void): InputTable {
  const [sample = ''] = text.pieces();
  const isArray = sample.trimStart().startsWith('[');
  const source = { name, unit: isArray ? 'row' : 'line' } as const;
  const parsed = (json: string, line: number): unknown => {
    try {
      return parse(json);
    } catch (error) {
      const cause =
        error instanceof Error ? error.message.replace(/ in JSON at position.*/, '') : String(error);
      const at = Number(/at position (\d+)/.exec(String(error))?.[1] ?? NaN);
      const before = json.slice(0, at || 0).split('\n');
      const column = Number.isNaN(at) ? undefined : `column ${before[before.length - 1].length + 1}`;
      throw faultAt(
        { name, unit: 'line' },
        line + before.length - 1,
        column,
        `This is not JSON: ${cause}.`,
        isArray ? undefined : 'Each line must hold one whole object.',
      );
    }
  };
  const items = isArray ? (parsed([...text.pieces()].join(''), 1) as unknown[]) : undefined;
  const columns = new Map<string, number>();
  const each: InputTable['each'] = (visit) => {
    let line = 0;
    for (const item of items ?? linesOf(text)) {
      if (++line % 1024 === 0) poll();
      const json =
        items === undefined
          ? String(item)
              .replace(/^\uFEFF/, '')
              .trim()
          : undefined;
      if (json === '') continue;
      const object = json === undefined ? item : parsed(json, line);
      if (typeof object !== 'object' || object === null || Array.isArray(object))
        throw faultAt(source, line, undefined, 'This is not a JSON object.');
      const cells = new Array<Cell>(columns.size).fill('');
      flatten(object, '', [], 0, (key, cell) => {
        const index = columns.get(key) ?? columns.size;
        if (index === columns.size) columns.set(key, index);
        else if (cells[index] !== '') throw faultAt(source, line, key, 'The object has this name twice.');
        cells[index] = cell;
      });
      if (!visit(cells, line)) return;
    }
  };
  // Any line may bring a new name.
  each(() => true);
  return { ...source, header: [...columns.keys()], each };
}

export function writeJsonLines(table: OutputTable, write: (bytes: Uint8Array) => void): void {
  const encoder = new TextEncoder();
  const keys = table.columns.map(({ name }) => `${JSON.stringify(name)}:`);
  const member = (cell: string, i: number): string =>
    keys[i] + (cell === '' ? 'null' : isDouble(table.columns[i], cell) ? cell : JSON.stringify(cell));
  let text = '';
  table.each((cells) => {
    text += `{${cells.map(member).join(',')}}\n`;
    if (text.length < PIECE) return;
    write(encoder.encode(text));
    text = '';
  });
  write(encoder.encode(text));
}
