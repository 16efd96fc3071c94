/** JSON Lines: an object to a line. An array of objects is read too, and in a `.json` file an object that wraps one. */
import { parse } from 'lossless-json';
import { EXACT_DOUBLE_DIGITS } from '../../engine/base/decimal.js';
import type { IdmsError } from '../../engine/base/errors.js';
import type { Host } from '../../engine/base/host.js';
import {
  type Cell,
  faultAt,
  type InputTable,
  Numeral,
  type OutputTable,
  pacer,
} from '../../engine/products/bulk/index.js';
import type { Text } from './text.js';
import { cellOf, isDouble } from './values.js';

const PIECE = 1 << 16;
const MOST_DEPTH = 16;
const WRAPPER = /^(data|records|rows|items|results?|values?)$/i;

/** A number keeps its digits as they are written. One that a double would print just so may have a double's noise. */
function parseNumber(text: string): Numeral {
  return new Numeral(
    text,
    text.length <= EXACT_DOUBLE_DIGITS || (text.includes('.') && String(Number(text)) === text),
  );
}

/** Parses JSON that starts on `line` of file `name`. */
function parsed(name: string, json: string, line: number, hint?: string): unknown {
  const fault = (at: number, message: string, advice?: string): IdmsError => {
    const before = json.slice(0, at || 0).split('\n');
    const column = Number.isNaN(at) ? undefined : `column ${before[before.length - 1].length + 1}`;
    return faultAt({ name, unit: 'line' }, line + before.length - 1, column, message, advice);
  };
  try {
    return parse(json, null, {
      parseNumber,
      onDuplicateKey({ key, position }) {
        throw fault(position - 1, `The object has the name ${key} twice.`);
      },
    });
  } catch (error) {
    if (error instanceof RangeError) throw fault(NaN, 'This JSON is nested too deeply.');
    if (!(error instanceof SyntaxError)) throw error;
    const [, cause = error.message, at] = /^(.*) at position (\d+)$/s.exec(error.message) ?? [];
    throw fault(Number(at), `This is not JSON: ${cause}.`, hint);
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Numeral);
}

/** The rows of a file that is one JSON value. Undefined for JSON Lines. */
function itemsOf(name: string, text: Text, host: Host): unknown[] | undefined {
  const [sample = ''] = text.pieces();
  const oneValue = /^\s*\[/.test(sample) || (/\.json$/i.test(name) && !/\}\s*\n\s*\uFEFF?\{/.test(sample));
  if (!oneValue) return undefined;
  const whole = parsed(name, [...text.pieces()].join(''), 1);
  if (!isObject(whole)) return Array.isArray(whole) ? (whole as unknown[]) : [whole];
  const entries: [string, unknown][] = Object.entries(whole);
  const lists = entries.filter(
    ([key, value]) =>
      Array.isArray(value) && value.some(isObject) && (entries.length === 1 || WRAPPER.test(key)),
  );
  if (lists.length !== 1) return [whole];
  const [[key, rows]] = lists;
  host.note(`The rows of ${name} are those of its list "${key}".`);
  return rows as unknown[];
}

/** An array gives the occurrences of its name, and an object the parts of a group. */
function flatten(
  value: unknown,
  name: string,
  subscripts: readonly number[],
  depth: number,
  put: (name: string, cell: Cell) => void,
): void {
  if (!(isObject(value) || Array.isArray(value)) || depth > MOST_DEPTH)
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

export function readJsonLines(name: string, text: Text, host: Host): InputTable {
  const items = itemsOf(name, text, host);
  const source = { name, unit: items === undefined ? 'line' : 'row' } as const;
  const header: string[] = [];
  const firstLines: number[] = [];
  /** By each spelling that has been met, and by the name in capitals, so that `id` and `ID` are one column. */
  const columns = new Map<string, number>();
  const columnOf = (key: string, line: number): number => {
    const folded = key.toUpperCase().replaceAll('_', '-');
    const index = columns.get(folded) ?? header.length;
    if (index === header.length) {
      header.push(key);
      firstLines.push(line);
    }
    columns.set(folded, index).set(key, index);
    return index;
  };
  const each: InputTable['each'] = (visit) => {
    const pace = pacer(host, `Reading ${name}`, 0);
    let line = 0;
    for (const item of items ?? linesOf(text)) {
      line++;
      pace();
      // This drops a byte-order mark too.
      const json = items === undefined ? String(item).trim() : undefined;
      if (json === '') continue;
      const object =
        json === undefined ? item : parsed(name, json, line, 'Each line must hold one whole object.');
      if (!isObject(object)) throw faultAt(source, line, undefined, 'This is not a JSON object.');
      const cells = new Array<Cell>(header.length).fill('');
      flatten(object, '', [], 0, (key, cell) => {
        const index = columns.get(key) ?? columnOf(key, line);
        if ((cells[index] ?? '') !== '') throw faultAt(source, line, key, 'The object has this name twice.');
        cells[index] = cell;
      });
      if (!visit(cells, line)) return;
    }
  };
  // Any line may bring a new name.
  each(() => true);
  return { ...source, header, firstLines, each };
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
