/**
 * A sequential file. Mainframe bytes are records end to end. Text is a record to a line, padded with blanks
 * and turned into EBCDIC. A variable-length record starts with a four-byte descriptor, so its data starts at 5.
 */
import { readHalfword, writeFullword } from '../../../base/bytes.js';
import { BLANK, type CodePage } from '../../../base/ebcdic.js';
import { located, type Span } from '../../../base/errors.js';
import { counted, grouped } from '../../../base/names.js';
import { expandTabs } from '../../../base/text.js';
import { fault } from '../faults.js';

/** What a DD name stands for. */
export interface DataSet {
  /** For messages: the path, or the DD name. */
  readonly name: string;
  /** Where it was named. */
  readonly span: Span;
  /** The line of the cell that holds its first record, if it is in-stream. */
  readonly firstLine?: number;
  readonly load: () => readonly string[] | Uint8Array;
}

const DESCRIPTOR = 4;

export class FlatFile {
  /** How many records have been read. */
  count = 0;
  readonly #dataSet: DataSet;
  readonly #content: readonly string[] | Uint8Array;
  readonly #variable: boolean;
  readonly #codePage: CodePage;
  /** The byte for each ASCII character, or -1: most text needs no more. */
  readonly #ascii: Int16Array;
  /** In bytes or in lines. Empty lines at the end are no records. */
  readonly #end: number;
  #at = 0;

  constructor(dataSet: DataSet, format: 'F' | 'V', codePage: CodePage) {
    const content = located({ span: dataSet.span }, dataSet.load);
    this.#dataSet = dataSet;
    this.#content = content;
    this.#variable = format === 'V';
    this.#codePage = codePage;
    this.#ascii = Int16Array.from({ length: 128 }, (_, i) =>
      i < 32 ? -1 : (codePage.byteOf(String.fromCharCode(i)) ?? -1),
    );
    this.#end =
      content instanceof Uint8Array
        ? content.length
        : content.findLastIndex((line) => line.trim() !== '') + 1;
  }

  /** Fills `record`, which has the size on the INPUT card. False at the end of the file. */
  next(record: Uint8Array): boolean {
    const content = this.#content;
    if (this.#at >= this.#end) return false;
    this.count++;
    if (content instanceof Uint8Array) this.#readBytes(content, record);
    else this.#readLine(content[this.#at++], record);
    return true;
  }

  #readBytes(content: Uint8Array, record: Uint8Array): void {
    const at = this.#at;
    const length = this.#variable ? readHalfword(content, at) : record.length;
    if (this.#variable && (length < DESCRIPTOR || length > record.length))
      this.#fail(
        `has a descriptor that gives ${counted(length, 'byte')}, and INPUT allows 4 to ${record.length}`,
      );
    if (at + length > content.length) {
      const hint = 'Check the size on the INPUT card, and leave out ,ebcdic if the file is text.';
      this.#fail(`has only ${content.length - at} of its ${length} bytes`, hint);
    }
    record.fill(BLANK, length).set(content.subarray(at, (this.#at += length)));
  }

  #readLine(line: string, record: Uint8Array): void {
    const start = this.#variable ? DESCRIPTOR : 0;
    const ascii = this.#ascii;
    let length = 0;
    for (; length < line.length && start + length < record.length; length++) {
      const code = line.charCodeAt(length);
      if (code >= ascii.length || ascii[code] < 0) break;
      record[start + length] = ascii[code];
    }
    if (length < line.length) {
      const bytes = this.#encode(expandTabs(line).replaceAll('\u00a0', ' ').replace(/ +$/, ''));
      length = bytes.length;
      if (start + length > record.length)
        this.#fail(`has ${length} characters, and the INPUT card allows ${record.length - start}`);
      record.set(bytes, start);
    }
    record.fill(BLANK, start + length);
    if (this.#variable) writeFullword(record, 0, (start + length) << 16);
  }

  #encode(text: string): Uint8Array {
    const odd = Array.from(text.normalize('NFC')).find(
      (each) => each < ' ' || this.#codePage.byteOf(each) === undefined,
    );
    if (odd === undefined) return this.#codePage.encode(text);
    const unicode = `U+${(odd.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
    const hint = `If it holds mainframe bytes, add ,ebcdic after its path. %config codepage= sets the code page.`;
    return this.#fail(
      `has the character ${odd} (${unicode}), which is not text in EBCDIC code page ${this.#codePage.name}`,
      hint,
    );
  }

  #fail(what: string, hint?: string): never {
    const { name, span, firstLine } = this.#dataSet;
    const place = firstLine === undefined ? span : { line: firstLine + this.count - 1, column: 1, length: 1 };
    return fault(`Record ${grouped(this.count)} of ${name} ${what}.`, place, hint);
  }
}
