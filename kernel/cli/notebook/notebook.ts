/**
 * Notebook files, in format 4 (https://nbformat.readthedocs.io). On disk any text may be a list of lines; in
 * memory it is one string. Fields that are not used here are written back as they were read.
 */
import { FieldError, Fields, isObject, type JsonObject } from '../../protocol/fields.js';
import { readJsonObject } from '../files.js';

export type Output =
  | { readonly output_type: 'stream'; readonly name: string; readonly text: string }
  | {
      readonly output_type: 'display_data' | 'execute_result';
      readonly data: JsonObject;
      readonly metadata: JsonObject;
      readonly execution_count?: number;
    }
  | {
      readonly output_type: 'error';
      readonly ename: string;
      readonly evalue: string;
      readonly traceback: readonly string[];
    };

export interface Cell {
  readonly type: string;
  readonly source: string;
  readonly tags: readonly unknown[];
  readonly outputs: readonly Output[];
  readonly count: number | null;
  readonly stored: JsonObject;
}

export interface Notebook {
  readonly cells: readonly Cell[];
  readonly metadata: JsonObject;
  readonly stored: JsonObject;
}

export function readNotebook(path: string): Notebook {
  const stored = readJsonObject(path, 'a notebook');
  let where = '';
  try {
    const fields = new Fields(stored);
    const format = fields.integer('nbformat');
    if (format !== 4)
      throw new FieldError(`it is in format ${format}; saving it in Jupyter makes it format 4`);
    const metadata = fields.object('metadata', {});
    const cells = fields.list('cells').map((cell, index) => {
      where = `in cell ${index + 1}, `;
      return parseCell(asObject(cell, 'the cell'));
    });
    return { cells, metadata, stored };
  } catch (cause) {
    if (!(cause instanceof FieldError)) throw cause;
    throw new Error(`${path} is not a notebook that can be run: ${where}${cause.message}.`, { cause });
  }
}

function parseCell(stored: JsonObject): Cell {
  const fields = new Fields(stored);
  const type = fields.text('cell_type');
  if (!['code', 'markdown', 'raw'].includes(type))
    throw new FieldError('"cell_type" must be code, markdown or raw');
  return {
    type,
    source: joined(stored, 'source').replace(/\r\n?/g, '\n'),
    tags: new Fields(fields.object('metadata', {})).list('tags', []),
    outputs: fields.list('outputs', []).map((item) => {
      const output = asObject(item, 'an output');
      return parseOutput(new Fields(output).text('output_type'), output);
    }),
    count: null,
    stored,
  };
}

/** An output in a file and the content of its IOPub message have the same fields. */
export function parseOutput(type: string, content: JsonObject): Output {
  const fields = new Fields(content);
  switch (type) {
    case 'stream':
      return { output_type: type, name: fields.text('name'), text: joined(content, 'text') };
    case 'display_data':
    case 'execute_result': {
      const data = fields.object('data');
      return {
        output_type: type,
        data: mapValues(data, (value, mime) => (isJson(mime) ? value : joined(data, mime))),
        metadata: fields.object('metadata', {}),
        ...(type === 'execute_result' && { execution_count: fields.integer('execution_count', 0) }),
      };
    }
    case 'error': {
      const traceback = fields.list('traceback').map(String);
      return { output_type: type, ename: fields.text('ename'), evalue: fields.text('evalue'), traceback };
    }
    default:
      throw new FieldError(`"${type}" is not a type of output`);
  }
}

/** The text of the file, laid out as Jupyter would save it, so that a later save there changes nothing. */
export function formatNotebook({ cells, metadata, stored }: Notebook): string {
  const sorted = (_: string, value: unknown): unknown =>
    isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return `${JSON.stringify({ ...stored, metadata, cells: cells.map(formatCell) }, sorted, 1)}\n`;
}

function formatCell({ type, source, outputs, count, stored }: Cell): JsonObject {
  const cell = { metadata: {}, ...stored, source: lines(source) };
  return type === 'code' ? { ...cell, execution_count: count, outputs: outputs.map(formatOutput) } : cell;
}

function formatOutput(output: Output): JsonObject {
  if (output.output_type === 'error') return output;
  if (output.output_type === 'stream') return { ...output, text: lines(output.text) };
  const split = (value: unknown, mime: string): unknown =>
    typeof value === 'string' && (mime.startsWith('text/') || mime === 'image/svg+xml')
      ? lines(value)
      : value;
  return { ...output, data: mapValues(output.data, split) };
}

/** An output as a terminal shows it. A traceback may hold ANSI colours. */
export function plainText(output: Output): string {
  if (output.output_type === 'stream') return output.text;
  if (output.output_type === 'error') return output.traceback.join('\n');
  const text = output.data['text/plain'];
  return typeof text === 'string' ? text : '';
}

function joined(owner: JsonObject, name: string): string {
  const value = owner[name];
  if (Array.isArray(value) && value.every((line) => typeof line === 'string')) return value.join('');
  return new Fields(owner).text(name);
}

function lines(text: string): string[] {
  return text === '' ? [] : text.split(/(?<=\n)/);
}

function isJson(mime: string): boolean {
  return /[/+]json$/.test(mime);
}

function asObject(value: unknown, what: string): JsonObject {
  if (!isObject(value)) throw new FieldError(`${what} must be an object`);
  return value;
}

function mapValues(object: JsonObject, change: (value: unknown, key: string) => unknown): JsonObject {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}
