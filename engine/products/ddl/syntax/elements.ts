/** The entries of a record description, which are COBOL's: a level, a name, and clauses in any order. */
import type { ValueRange } from '../../../base/layout.js';
import { MAX_RECORD_LENGTH, type Usage } from '../../../base/picture.js';
import type { Token } from '../../../base/scanner.js';
import type { ElementDraft } from '../drafts.js';
import type { Path } from '../faults.js';
import { type Clauses, keywordsOf, type Mutable, type Reader } from './reader.js';

/** Up to a blank, or to the punctuation before one: `99.99.` is a picture and a period. */
const PICTURE = /(?:(?![.,;](?:\s|$|\*\+))\S)+/y;
const FIGURATIVE = /^(?:ZERO(?:E?S)?|(?:SPACE|QUOTE|NULL|HIGH-VALUE|LOW-VALUE)S?)$/;

const USAGES: Readonly<Record<string, Usage | 'CONDITION-NAME'>> = {
  DISplay: 'DISPLAY',
  'DISPLAY-1': 'DISPLAY-1',
  COMPutational: 'COMP',
  BINary: 'COMP',
  'COMP-4': 'COMP',
  'COMPUTATIONAL-4': 'COMP',
  'COMP-1': 'COMP-1',
  'COMPUTATIONAL-1': 'COMP-1',
  'SHORT-POINT': 'COMP-1',
  'COMP-2': 'COMP-2',
  'COMPUTATIONAL-2': 'COMP-2',
  'LONG-POINT': 'COMP-2',
  'COMP-3': 'COMP-3',
  'COMPUTATIONAL-3': 'COMP-3',
  'PACked-decimal': 'COMP-3',
  BIT: 'BIT',
  POInter: 'POINTER',
  'CONdition-name': 'CONDITION-NAME',
};

/** Reads the entries of a record. There are many, so they share one table of clauses. */
export class ElementReader {
  readonly #reader: Reader;
  readonly #entry: { element: Mutable<ElementDraft> } = { element: { level: 0, name: '' } };
  readonly #clauses: Clauses;

  constructor(reader: Reader) {
    this.#reader = reader;
    this.#clauses = elementClauses(reader, this.#entry);
  }

  read(path: Path): ElementDraft {
    const reader = this.#reader;
    const first = reader.peek();
    const level = reader.expectInteger('a level number');
    if (level !== 88 && (level < 2 || level > 49)) {
      const hint = level === 1 ? 'The record itself is level 01. Leave this line out.' : undefined;
      throw reader.error(`An element's level is 02 to 49, or 88, not ${first.text}.`, first, hint);
    }
    const unnamed = reader.at('PIC');
    const element: Mutable<ElementDraft> = { level, name: unnamed ? 'FILLER' : reader.name('element') };
    reader.place(path);
    const name = reader.previous;
    this.#entry.element = element;
    reader.clauses(this.#clauses);
    if (level !== 88) return element;
    if (element.values === undefined) throw reader.error(`Condition ${element.name} needs a VALUE.`, name);
    if (element.picture ?? element.usage ?? element.redefines ?? element.occurs)
      throw reader.error(
        `Condition ${element.name} can have only a VALUE: it takes no space of its own.`,
        name,
      );
    return element;
  }
}

function elementClauses(reader: Reader, entry: { readonly element: Mutable<ElementDraft> }): Clauses {
  const usage = (start: Token): void => {
    const found = Object.keys(USAGES).find((keyword) => reader.accept(keyword));
    if (found === undefined)
      throw reader.unexpected('a usage, such as DISPLAY, COMP or COMP-3', Object.keys(USAGES));
    if (entry.element.usage !== undefined) throw reader.twice('USAGE', start);
    const given = USAGES[found];
    if (given !== 'CONDITION-NAME') entry.element.usage = given;
    else if (entry.element.level !== 88) throw reader.error('Only level 88 can be a CONDITION-NAME.', start);
  };
  const bareUsage = (start: Token): void => {
    reader.reset(reader.mark() - 1);
    usage(start);
  };
  const sign = (start: Token): void => {
    reader.skipNoise('IS');
    const leading = start.value.startsWith('LEA') || reader.accept('LEAding');
    if (start.value.startsWith('SIG') && !leading) reader.expect('TRAiling');
    if (reader.accept('SEParate')) {
      reader.skipNoise('CHAracter');
      entry.element.sign = leading ? 'LEADING SEPARATE' : 'TRAILING SEPARATE';
    } else if (leading) entry.element.sign = 'LEADING';
  };
  const justified = (): void => {
    reader.skipNoise('RIGht');
    entry.element.justified = true;
    reader.unused('JUSTIFIED, which is kept for programs');
  };
  // With no parentheses, as COBOL writes them, they go on up to the next clause.
  const names = (): void => {
    const atClause = (): boolean => Object.keys(clauses).some((key) => reader.at(keywordsOf(key)[0]));
    do reader.list(() => reader.name('element'));
    while (reader.peek().kind === 'word' && !reader.atStatement && !atClause());
  };
  const tableKey = (): void => {
    reader.skipNoise('KEY', 'IS');
    names();
    reader.unused('the KEY of an OCCURS');
  };
  const synonym = (): void => {
    reader.skipNoise('NAMe', 'SYNonym');
    if (reader.accept('FOR')) {
      reader.skipNoise('LANguage');
      reader.expectKind('word', 'a language');
    }
    reader.skipNoise('IS');
    reader.expectKind('word', 'a name');
    reader.unused('element synonyms');
  };
  // A listing gives these two, which follow from the other clauses.
  const derived = (): void => {
    reader.skipNoise('IS');
    reader.expectInteger('a number');
  };
  const clauses: Clauses = {
    PICture: () => {
      reader.skipNoise('IS');
      entry.element.picture = reader.take(PICTURE)?.value;
      if (entry.element.picture === undefined)
        throw reader.unexpected('a picture, such as X(20) or S9(5)V99');
    },
    USAge: (start) => {
      reader.skipNoise('IS');
      usage(start);
    },
    REDefines: () => (entry.element.redefines = reader.name('element')),
    'VALues...': () => (entry.element.values = [...(entry.element.values ?? []), ...readValues(reader)]),
    OCCurs: () => readOccurs(reader, entry.element),
    'ASCending...': tableKey,
    'DEScending...': tableKey,
    INDexed: () => {
      reader.skipNoise('BY');
      names();
      reader.unused('INDEXED BY');
    },
    COMments: () => {
      reader.text();
      reader.unused('COMMENTS on an element');
    },
    JUStified: justified,
    JUSTIFY: justified,
    BLAnk: () => {
      reader.skipNoise('WHEn');
      reader.expectOneOf('ZERos', 'ZEROES');
      entry.element.blankWhenZero = true;
    },
    SYNchronized: () => {
      reader.acceptOneOf('LEFt', 'RIGht');
      entry.element.synchronized = true;
    },
    SIGn: sign,
    LEAding: sign,
    TRAiling: sign,
    'ELEment LENgth': derived,
    'ELEment NAMe...': synonym,
    'ELEment SYNonym...': synonym,
    'SYNONYM...': synonym,
    'BIT LENgth': derived,
    POSition: derived,
    ...Object.fromEntries(Object.keys(USAGES).map((keyword) => [keyword, bareUsage])),
  };
  return clauses;
}

function readOccurs(reader: Reader, element: Mutable<ElementDraft>): void {
  const first = reader.peek();
  const least = reader.expectInteger('a count', 0, MAX_RECORD_LENGTH);
  const ranged = reader.accept('TO');
  element.occurs = ranged ? reader.expectInteger('a count', Math.max(least, 1), MAX_RECORD_LENGTH) : least;
  if (element.occurs === 0) throw reader.error(`${element.name} must occur at least once.`, first);
  reader.skipNoise('TIMes');
  if (!ranged && !reader.at('DEPending')) return;
  reader.expect('DEPending');
  reader.skipNoise('ON');
  element.dependingOn = reader.name('element');
  if (ranged && least > 0) reader.unused('the least count of OCCURS DEPENDING ON');
}

function readValues(reader: Reader): ValueRange[] {
  const range = (): ValueRange => {
    const from = readLiteral(reader);
    return reader.acceptOneOf('THRu', 'THROUGH') ? { from, thru: readLiteral(reader) } : { from };
  };
  reader.acceptOneOf('IS', 'ARE');
  const values = reader.list(range);
  // A number that is followed by a name is the level of the next element, after a forgotten period.
  const atLevel = (): boolean =>
    reader.atStatement && reader.peek(1).kind === 'word' && !/^THR/.test(reader.peek(1).value);
  while (atLiteral(reader) && !atLevel()) values.push(range());
  return values;
}

function atLiteral(reader: Reader): boolean {
  const { kind, value } = reader.peek();
  return kind === 'word' ? FIGURATIVE.test(value) : kind !== 'symbol' && kind !== 'end';
}

function readLiteral(reader: Reader): string {
  const all = reader.accept('ALL') ? 'ALL ' : '';
  if (!atLiteral(reader)) throw reader.unexpected('a number, text in quotation marks, SPACES or ZEROS');
  if (reader.atText) return `${all}'${reader.next().value.replaceAll("'", "''")}'`;
  return all + reader.next().text.toUpperCase();
}

/** A punched record that shares its structure lists its elements as `*+` comments. This reads those, if any. */
export function commentedElements(reader: Reader): Reader | undefined {
  const { offset, text } = reader.previous;
  const gap = reader.source.slice(offset + text.length, reader.atEnd ? undefined : reader.peek().offset);
  const start = gap.search(/^ *\*\+ +\d\d? +\S/m);
  if (start < 0) return undefined;
  const entries = gap.slice(start).replace(/^( *)\*\+/gm, '$1  ');
  return reader.continuedBy(() => gap.slice(0, start) + entries);
}
