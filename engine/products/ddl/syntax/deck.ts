/**
 * Reads a deck into statements. It knows syntax only, and whether a schema or a subschema is being defined.
 * After a faulty statement it goes on with the next, so that one run reports them all.
 */
import { type Diagnostic, IdmsError, notBuilt } from '../../../base/errors.js';
import type { Token } from '../../../base/scanner.js';
import type { SchemaArea } from '../../../dictionary/schema.js';
import type { SubschemaArea, SubschemaRecord, SubschemaSet } from '../../../dictionary/subschema.js';
import type { Current, ElementDraft, RecordDraft, SetDraft } from '../drafts.js';
import { Places, throwAll } from '../faults.js';
import { commentedElements, ElementReader } from './elements.js';
import {
  readSchemaHeader,
  readSchemaName,
  readSubschemaHeader,
  readSubschemaName,
  type SchemaHeader,
  type SchemaName,
  type SubschemaHeader,
  type SubschemaName,
} from './headers.js';
import { Reader, withoutSequenceNumbers } from './reader.js';
import { readArea, readRecord, readShared, type SharedStructure } from './records.js';
import { readSet } from './sets.js';
import { readAreaView, readRecordView, readSetView } from './views.js';

export type Statement =
  | { readonly kind: 'add schema'; readonly header: SchemaHeader; readonly places: Places }
  | { readonly kind: 'add subschema'; readonly header: SubschemaHeader; readonly places: Places }
  | { readonly kind: 'delete schema'; readonly schema: SchemaName }
  | { readonly kind: 'delete subschema'; readonly subschema: SubschemaName }
  | { readonly kind: 'area'; readonly area: SchemaArea }
  | { readonly kind: 'record'; readonly record: RecordDraft; readonly shares?: SharedStructure }
  | { readonly kind: 'set'; readonly set: SetDraft }
  | { readonly kind: 'area view'; readonly area: SubschemaArea }
  | { readonly kind: 'record view'; readonly record: SubschemaRecord }
  | { readonly kind: 'set view'; readonly set: SubschemaSet }
  | { readonly kind: 'display schema'; readonly schema: SchemaName; readonly asComments: boolean }
  | { readonly kind: 'display subschema'; readonly subschema: SubschemaName; readonly asComments: boolean }
  | { readonly kind: 'complete' };

export interface Deck {
  readonly statements: readonly Statement[];
  /** Of the statements before the first SCHEMA or SUBSCHEMA statement. */
  readonly places: Places;
  readonly unused: readonly string[];
}

const MOST_FAULTS = 100;
/** These start a sentence in the form of DDL that old textbooks use, which has a period after every clause. */
const CLAUSES = ['SCHEMA', 'AREA', 'RECORD', 'LOCATION', 'WITHIN', 'ORDER', 'MODE', 'OWNER', 'MEMBER'];

/** `open` is the kind of definition that an earlier deck left current. */
export function readDeck(source: string, open: Current['kind'] | undefined): Deck {
  return new DeckParser(source, open).read();
}

class DeckParser {
  #reader: Reader;
  #open: Current['kind'] | undefined;
  /** The components that this deck has added to what is current. */
  readonly #added = new Set<string>();
  readonly #diagnostics: Diagnostic[] = [];

  constructor(source: string, open: Current['kind'] | undefined) {
    this.#reader = new Reader(withoutSequenceNumbers(source), { places: new Places(), unused: new Set() });
    this.#open = open;
  }

  read(): Deck {
    const { places, unused } = this.#reader.findings;
    const statements: Statement[] = [];
    for (let ended = false; !ended && this.#diagnostics.length < MOST_FAULTS;) {
      this.#attempt(this.#reader, () => {
        ended = this.#reader.atEnd;
        const statement = ended ? undefined : this.#statement();
        if (statement !== undefined) statements.push(statement);
      });
    }
    throwAll(this.#diagnostics);
    return { statements, places, unused: [...unused] };
  }

  /** Reads one statement. If that fails, it keeps the fault and skips the rest of the statement. */
  #attempt<T>(reader: Reader, read: () => T): T | undefined {
    const start = reader.mark();
    try {
      return read();
    } catch (error) {
      if (!(error instanceof IdmsError)) throw error;
      this.#diagnostics.push(...error.diagnostics);
      skipStatement(reader, start);
      return undefined;
    }
  }

  #statement(): Statement | undefined {
    const reader = this.#reader;
    const start = reader.peek();
    if (reader.atPeriod) return void reader.next();
    if (start.kind === 'number') {
      // Only the first of a run is a fault, and not even that if its record statement has one.
      if (this.#diagnostics.length === 0)
        this.#diagnostics.push({
          message: 'An element must follow an ADD RECORD statement of a schema.',
          span: start.span,
        });
      return void this.#elements(reader, 'FILLER');
    }
    const verb = reader.acceptOneOf(
      'ADD',
      'MODify',
      'DELete',
      'DISplay',
      'PUNch',
      'VALidate',
      'GENerate',
      'REGenerate',
      'SIGNON',
      'SIGNOFF',
      'SET',
    );
    switch (verb) {
      case 'ADD':
        return this.#add();
      case 'DELETE':
        return this.#delete(start);
      case 'VALIDATE':
      case 'GENERATE':
        return this.#complete(verb, start);
      case 'SET':
        this.#options();
        return undefined;
      case 'DISPLAY':
      case 'PUNCH':
        return this.#display(verb, start);
      case 'SIGNON':
      case 'SIGNOFF':
        while (!reader.atPeriod && !reader.atStatement) reader.next();
        if (verb === 'SIGNON' || !reader.atEnd) reader.period();
        reader.unused(verb);
        return undefined;
      case undefined:
        if (reader.at('CREATE') || reader.at('ALTER'))
          throw reader.error(
            `${start.value} is not schema DDL.`,
            start,
            'Schemas and their parts start with ADD. Physical DDL runs in %%sql.',
          );
        if (CLAUSES.some((keyword) => reader.at(keyword)))
          throw reader.error(
            `A statement cannot start with ${start.value}.`,
            start,
            'Each starts with a verb, such as ADD, and has one period, after its last clause.',
          );
        throw reader.unexpected('ADD, DELETE, DISPLAY, VALIDATE or GENERATE', [
          'DISPLAY',
          'ADD',
          'DELETE',
          'VALIDATE',
          'GENERATE',
        ]);
      case 'MODIFY':
      case 'REGENERATE': {
        const hint = 'PUNCH SCHEMA or PUNCH SUBSCHEMA gives the DDL, which you can change and add again.';
        throw new IdmsError({ ...notBuilt(verb, start.span).diagnostics[0], hint });
      }
    }
  }

  #add(): Statement | undefined {
    const reader = this.#reader;
    if (reader.acceptOneOf('LOGical', 'LR', 'PATh-group'))
      throw notBuilt('The Logical Record Facility', reader.previous.span);
    const entity = reader.expectOneOf('SCHema', 'SUBschema', 'AREa', 'RECord', 'SET');
    if (entity === 'SCHEMA' || entity === 'SUBSCHEMA') {
      const places = (reader.findings.places = new Places());
      this.#added.clear();
      this.#open = entity === 'SCHEMA' ? 'schema' : 'subschema';
      return entity === 'SCHEMA'
        ? { kind: 'add schema', header: readSchemaHeader(reader), places }
        : { kind: 'add subschema', header: readSubschemaHeader(reader), places };
    }
    if (this.#open === undefined) {
      this.#open = 'schema';
      throw reader.error(
        `No schema or subschema is current to add this ${entity.toLowerCase()} to.`,
        reader.previous,
        'Start with ADD SCHEMA or ADD SUBSCHEMA.',
      );
    }
    reader.skipNoise('NAMe', 'IS');
    const name = reader.name(entity === 'AREA' ? 'area' : entity === 'SET' ? 'set' : 'record', (each) => [
      entity,
      each,
    ]);
    const token = reader.previous;
    if (this.#added.has(`${entity} ${name}`))
      throw reader.error(`There is already an ADD ${entity} for ${name} in this ${this.#open}.`, token);
    this.#added.add(`${entity} ${name}`);
    if (this.#open === 'subschema') {
      if (entity === 'AREA') return { kind: 'area view', area: readAreaView(reader, name) };
      if (entity === 'SET') return { kind: 'set view', set: readSetView(reader, name) };
      return { kind: 'record view', record: readRecordView(reader, name) };
    }
    if (entity === 'AREA') return { kind: 'area', area: readArea(reader, name) };
    return entity === 'SET' ? this.#set(name, token) : this.#record(name, token);
  }

  #lacks(what: string, token: Token, clause: string): void {
    this.#diagnostics.push({ message: `${what} needs ${clause}.`, span: token.span });
  }

  #set(name: string, token: Token): Statement | undefined {
    const { order, mode, owner, members } = readSet(this.#reader, name);
    if (order && mode && owner && members) return { kind: 'set', set: { name, order, mode, owner, members } };
    if (!order) this.#lacks(`Set ${name}`, token, 'ORDER IS FIRST, LAST, NEXT, PRIOR or SORTED');
    if (!mode) this.#lacks(`Set ${name}`, token, 'MODE IS CHAIN or INDEX');
    if (!owner) this.#lacks(`Set ${name}`, token, 'an OWNER');
    if (!members) this.#lacks(`Set ${name}`, token, 'a MEMBER');
    return undefined;
  }

  #record(name: string, token: Token): Statement | undefined {
    const reader = this.#reader;
    const { shares: shared, location, within, ...rest } = readRecord(reader, name);
    let shares = shared;
    const listed =
      shares === undefined || reader.peek().kind === 'number' ? undefined : commentedElements(reader);
    if (reader.accept('COPy')) {
      reader.expect('ELements', 'FROm', 'RECord');
      shares = readShared(reader);
      reader.period();
    }
    const elements = this.#elements(listed ?? reader, name);
    if (shares !== shared && elements.length > 0)
      this.#lacks(`Record ${name}`, token, 'COPY ELEMENTS or elements of its own, not both');
    if (!location) this.#lacks(`Record ${name}`, token, 'LOCATION MODE IS CALC, VIA or DIRECT');
    if (!within) this.#lacks(`Record ${name}`, token, 'WITHIN AREA and the name of an area');
    if (!location || !within) return undefined;
    return {
      kind: 'record',
      record: { ...rest, location, within, elements },
      shares: elements.length > 0 ? undefined : shares,
    };
  }

  #elements(reader: Reader, record: string): ElementDraft[] {
    const elements: ElementDraft[] = [];
    const entries = new ElementReader(reader);
    while (this.#diagnostics.length < MOST_FAULTS && reader.peek().kind === 'number') {
      const element = this.#attempt(reader, () => entries.read(['RECORD', record, elements.length]));
      if (element !== undefined) elements.push(element);
    }
    return elements;
  }

  #delete(start: Token): Statement {
    const reader = this.#reader;
    const part = reader.acceptOneOf('AREa', 'RECord', 'SET');
    if (part !== undefined) throw notBuilt(`DELETE ${part}`, reader.spanFrom(start));
    const statement: Statement =
      reader.expectOneOf('SCHema', 'SUBschema') === 'SCHEMA'
        ? { kind: 'delete schema', schema: readSchemaName(reader) }
        : { kind: 'delete subschema', subschema: readSubschemaName(reader) };
    reader.period();
    this.#open = undefined;
    return statement;
  }

  #display(verb: string, start: Token): Statement {
    const reader = this.#reader;
    const part = reader.acceptOneOf('AREa', 'RECord', 'SET', 'ALL');
    if (part !== undefined) throw notBuilt(`${verb} ${part}`, reader.spanFrom(start));
    const what =
      reader.expectOneOf('SCHema', 'SUBschema') === 'SCHEMA'
        ? { kind: 'display schema' as const, schema: readSchemaName(reader) }
        : { kind: 'display subschema' as const, subschema: readSubschemaName(reader) };
    let asComments = false;
    const selection = (token: Token): void => {
      if (token.value !== 'WITH' || !reader.accept('ALL'))
        throw notBuilt(`${verb} of chosen parts`, token.span);
    };
    reader.clauses({
      AS: () => (asComments = reader.expectOneOf('SYNtax', 'COMments') === 'COMMENTS'),
      WITH: selection,
      WITHOUT: selection,
      ALSO: selection,
    });
    return { ...what, asComments };
  }

  #complete(verb: 'VALIDATE' | 'GENERATE', start: Token): Statement {
    const reader = this.#reader;
    if (this.#open === undefined) throw reader.error(`No schema or subschema is current for ${verb}.`, start);
    if (verb === 'GENERATE' && this.#open === 'schema')
      throw reader.error('GENERATE is for a subschema. A schema ends with VALIDATE.', start);
    if (!reader.atEnd) reader.period();
    return { kind: 'complete' };
  }

  /** Two options change how the rest of the deck is read. The others concern listings and the dictionary. */
  #options(): void {
    const reader = this.#reader;
    reader.expect('OPTions');
    reader.skipNoise('FOR', 'SESsion');
    let { semicolonEnds } = reader;
    let [from, to] = [1, Infinity];
    while (!reader.atPeriod && !reader.at('ADD') && !reader.atEnd) {
      if (reader.accept('INPut')) {
        reader.skipNoise('COLumns', 'ARE');
        from = reader.expectInteger('a column', 1, 79);
        reader.expectOneOf('THRu', 'THROUGH');
        to = reader.expectInteger('a column', from + 1, 80);
      } else if (reader.accept('SEMicolon')) {
        reader.skipNoise('ALTernate', 'END', 'OF', 'SENtence', 'IS');
        semicolonEnds = reader.expectOneOf('ON', 'OFF') === 'ON';
        if (semicolonEnds && /^\s*;/.test(reader.rest)) break;
      } else {
        reader.next();
        reader.unused('SET OPTIONS other than INPUT COLUMNS and SEMICOLON');
      }
    }
    if (!semicolonEnds || !/^\s*;/.test(reader.rest)) reader.period();
    const narrow = (line: string, i: number): string =>
      i === 0 ? line : ' '.repeat(from - 1) + line.slice(from - 1, to);
    this.#reader = reader.continuedBy((rest) => rest.split('\n').map(narrow).join('\n'), semicolonEnds);
  }
}

/** Skips through the period, or up to a line that starts another statement. It always makes progress. */
function skipStatement(reader: Reader, start: number): void {
  for (;;) {
    try {
      const begun = reader.mark() > start;
      if (begun && reader.previous.kind === 'symbol' && '.;'.includes(reader.previous.value)) return;
      if (
        reader.atEnd ||
        (begun && reader.atStatement && reader.peek().span.line > reader.previous.span.line)
      )
        return;
      reader.next();
    } catch (error) {
      // A quotation that is not closed takes the rest of its line with it, and any period there.
      if (!(error instanceof IdmsError)) throw error;
      if (/\.\s*$/.test(reader.take(/.+/y)?.text ?? '.')) return;
    }
  }
}
