/**
 * Compiles a deck of schema and subschema DDL, all or nothing.
 *
 * ADD SCHEMA or ADD SUBSCHEMA makes a draft current, the statements after it add to that draft, and VALIDATE or
 * GENERATE puts it into the dictionary. A draft that is left open is completed too, if it can be. One that only
 * lacks something waits for the next deck, in which adding a component again replaces it.
 */
import { type Diagnostic, IdmsError, located, type Span } from '../../base/errors.js';
import type { Element } from '../../base/layout.js';
import { listOf, suggestion } from '../../base/names.js';
import type { Message, Report } from '../../base/results.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { Session } from '../../dbms/session.js';
import { findSchema, lookUp, SCHEMAS, SUBSCHEMAS } from '../../dictionary/dictionary.js';
import { type Schema, schemaTitle } from '../../dictionary/schema.js';
import type { Catalog } from '../../storage/catalog.js';
import {
  CURRENT,
  type Current,
  including,
  named,
  namesOf,
  OPEN_DEFINITION,
  sameDefinition,
  type SchemaDraft,
  type SubschemaDraft,
} from './drafts.js';
import { fail, Faults, type Places, throwAll } from './faults.js';
import { generateSubschema } from './generate.js';
import { Installer, type Remark } from './installer.js';
import { punchSchema, punchSubschema } from './punch.js';
import { type Deck, readDeck, type Statement } from './syntax/deck.js';
import {
  HIGHEST_VERSION,
  type SchemaHeader,
  type SchemaName,
  type SubschemaHeader,
  type SubschemaName,
} from './syntax/headers.js';
import type { SharedStructure } from './syntax/records.js';
import { validateSchema } from './validate.js';

const IDENTITY = { program: 'IDMSCHEM', holder: '%%schema' };
const MOST_OMISSIONS = 10;
const EMPTY = { areas: [], records: [], sets: [] } as const;

export function compileDdl(
  cv: CentralVersion,
  source: string,
  emit: (result: Message | Report) => void,
): void {
  const deck = readDeck(source, cv.catalog.get(OPEN_DEFINITION, CURRENT)?.kind);
  if (deck.statements.length === 0 && deck.unused.length === 0)
    throw new IdmsError({
      message: 'There is no statement to compile.',
      hint: 'Start with ADD SCHEMA or ADD SUBSCHEMA.',
    });
  const remarks = cv.transact(IDENTITY, (session) => new Compiler(session, deck).run());
  if (deck.unused.length > 0) cv.host.note(`Accepted, with no effect here: ${deck.unused.join('; ')}.`);
  for (const remark of remarks) {
    if (remark.kind === 'note' || remark.kind === 'warn') cv.host[remark.kind](remark.text);
    else emit(remark);
  }
}

function titleOf({ kind, draft }: Current): string {
  return kind === 'schema' ? `Schema ${schemaTitle(draft)}` : `Subschema ${draft.name}`;
}

class Compiler {
  readonly #catalog: Catalog;
  readonly #installer: Installer;
  readonly #deck: Deck;
  #current: Current | undefined;
  #places: Places;
  /** What this deck has done to the current definition. */
  #did = new Set<'open' | 'add' | 'complete'>();

  constructor(session: Session, deck: Deck) {
    this.#catalog = session.cv.catalog;
    this.#installer = new Installer(session);
    this.#deck = deck;
    this.#current = this.#catalog.get(OPEN_DEFINITION, CURRENT);
    this.#places = deck.places;
  }

  run(): readonly Remark[] {
    for (const statement of this.#deck.statements) this.#execute(statement);
    const whole = this.#did.has('open') && this.#did.has('complete');
    if (this.#did.has('add')) this.#complete('if possible');
    // A deck that has a definition from its first statement to its last leaves nothing to go on with.
    const left = whole && this.#current?.installed ? undefined : this.#current;
    if (left !== this.#catalog.get(OPEN_DEFINITION, CURRENT))
      this.#installer.put(OPEN_DEFINITION, CURRENT, left);
    this.#installer.settle();
    return this.#installer.remarks;
  }

  #execute(statement: Statement): void {
    switch (statement.kind) {
      case 'add schema':
        this.#leave(statement.header.name);
        {
          this.#open(
            { kind: 'schema', draft: this.#newSchema(statement.header), installed: false },
            statement.places,
          );
          return;
        }
      case 'add subschema':
        this.#leave(statement.header.name);
        {
          this.#open(
            { kind: 'subschema', draft: this.#newSubschema(statement.header), installed: false },
            statement.places,
          );
          return;
        }
      case 'delete schema': {
        this.#deleteSchema(statement.schema);
        return;
      }
      case 'delete subschema': {
        this.#deleteSubschema(statement.subschema);
        return;
      }
      case 'display schema':
      case 'display subschema':
        this.#display(statement);
        return;
      case 'complete':
        this.#complete('asked');
        this.#did.add('complete').delete('add');
        return;
      default:
        this.#current = this.#added(statement);
        this.#did.add('add');
    }
  }

  #display(statement: Extract<Statement, { asComments: boolean }>): void {
    if (this.#did.delete('add')) this.#complete('now');
    let title: string;
    let lines: string[];
    if (statement.kind === 'display schema') {
      const schema = this.#schema(statement.schema);
      [title, lines] = [`Schema ${schemaTitle(schema)}`, punchSchema(schema)];
    } else {
      const { name, schema, span } = statement.subschema;
      const subschema = located({ span }, () => lookUp(this.#catalog, SUBSCHEMAS, name));
      if (schema !== undefined) this.#checkOwner(name, subschema.schema, schema, span);
      [title, lines] = [`Subschema ${name}`, punchSubschema(subschema)];
    }
    const page = statement.asComments ? lines.map((line) => `*+ ${line}`.trimEnd()) : lines;
    this.#installer.remarks.push({ kind: 'report', title, pages: [page] });
  }

  #open(current: Current, places: Places): void {
    this.#current = current;
    this.#places = places;
    this.#did = new Set(['open', 'add']);
  }

  /** Ends the current definition, before a statement about the one named. */
  #leave(name: string): void {
    const current = this.#current;
    if (this.#did.has('add')) this.#complete('now');
    else if (current?.installed === false && current.draft.name !== name)
      this.#installer.say('note', `${titleOf(current)} was never completed, and its draft is dropped.`);
    this.#current = undefined;
    this.#did.clear();
  }

  #added(statement: Statement): Current {
    const current = this.#current;
    if (current?.kind === 'schema') {
      const { areas, records, sets } = current.draft;
      const changed = (part: Partial<SchemaDraft>): Current => ({
        kind: 'schema',
        draft: { ...current.draft, ...part },
        installed: false,
      });
      if (statement.kind === 'area') return changed({ areas: including(areas, statement.area) });
      if (statement.kind === 'set') return changed({ sets: including(sets, statement.set) });
      if (statement.kind === 'record') {
        const { record, shares } = statement;
        const elements = shares === undefined ? record.elements : this.#sharedElements(shares, current.draft);
        return changed({ records: including(records, { ...record, elements }) });
      }
    } else if (current !== undefined) {
      const { areas, records, sets } = current.draft;
      const changed = (part: Partial<SubschemaDraft>): Current => ({
        kind: 'subschema',
        draft: { ...current.draft, ...part },
        installed: false,
      });
      if (statement.kind === 'area view') return changed({ areas: including(areas, statement.area) });
      if (statement.kind === 'set view') return changed({ sets: including(sets, statement.set) });
      if (statement.kind === 'record view') return changed({ records: including(records, statement.record) });
    }
    throw new Error(`The parser let through a statement (${statement.kind}) that nothing current can take.`);
  }

  /** Validates or generates what is current. `if possible` lets a draft that only lacks something wait. */
  #complete(when: 'asked' | 'now' | 'if possible'): void {
    const current = this.#current;
    if (current === undefined) return;
    const installer = this.#installer;
    const faults = new Faults(this.#places);
    const verb = current.kind === 'schema' ? 'VALIDATE' : 'GENERATE';
    const schema = current.kind === 'schema' ? validateSchema(current.draft, faults) : undefined;
    const subschema =
      current.kind === 'subschema'
        ? generateSubschema(
            current.draft,
            findSchema(this.#catalog, current.draft.schema.name, current.draft.schema.version),
            faults,
          )
        : undefined;
    if (when === 'if possible' && faults.any && faults.onlyOmissions) {
      this.#keepDraft(current, faults.diagnostics);
      return;
    }
    throwAll(faults.diagnostics);
    if (when === 'if possible' && schema !== undefined && this.#isStartOfInstalled(schema)) {
      this.#keepDraft(current, [
        {
          message:
            'It has only some parts of the definition that its data is stored under, which stays in force.',
        },
      ]);
      return;
    }
    if (when !== 'asked')
      installer.say('note', `${titleOf(current)} did not end with ${verb}, so that was done for you.`);
    if (schema !== undefined) installer.installSchema(schema, this.#places.find([]));
    if (subschema !== undefined) installer.installSubschema(subschema);
    this.#current = { ...current, installed: true };
  }

  /** Whether this may be the first of several decks that are being run again, after data was stored. */
  #isStartOfInstalled(schema: Schema): boolean {
    const parts = ({ areas, records, sets }: Schema): string[] => namesOf([...areas, ...records, ...sets]);
    const installed = parts(this.#catalog.get(SCHEMAS, schemaTitle(schema)) ?? schema);
    const mine = parts(schema);
    return (
      mine.length < installed.length &&
      mine.every((name) => installed.includes(name)) &&
      this.#installer.wouldStrandData(schema)
    );
  }

  #keepDraft(current: Current, reasons: readonly Diagnostic[]): void {
    const lines = reasons
      .slice(0, MOST_OMISSIONS)
      .map(({ message, hint }) => `  ${message} ${hint ?? ''}`.trimEnd());
    if (reasons.length > MOST_OMISSIONS) lines.push(`  And ${reasons.length - MOST_OMISSIONS} more.`);
    const start = `${titleOf(current)} is not complete, so it is kept as a draft that the next %%schema cell can add to.`;
    this.#installer.say('warn', [start, ...lines].join('\n'));
  }

  #newSchema({ span, version: given = 1, ...header }: SchemaHeader): SchemaDraft {
    return { ...header, version: this.#version({ name: header.name, version: given, span }) ?? 1, ...EMPTY };
  }

  #newSubschema({ span, schema, ...header }: SubschemaHeader): SubschemaDraft {
    if (schema === undefined)
      fail(`Subschema ${header.name} needs OF SCHEMA and the name of its schema.`, span);
    const { name, version } = this.#schema(schema);
    return { ...header, schema: { name, version }, ...EMPTY };
  }

  /** Undefined if it depends on the versions that exist, and none does. */
  #version({ name, version = 'HIGHEST', span }: SchemaName): number | undefined {
    if (typeof version === 'number') return version;
    const end = this.#installer.versionsOf(name).at(version.endsWith('HIGHEST') ? -1 : 0);
    if (end === undefined || !version.startsWith('NEXT')) return end;
    const next = version === 'NEXT HIGHEST' ? end + 1 : end - 1;
    if (next < 1 || next > HIGHEST_VERSION)
      fail(`Schema ${name} has version ${end}, so there is no ${version}.`, span);
    return next;
  }

  #schema(given: SchemaName): Schema {
    return located({ span: given.span }, () => findSchema(this.#catalog, given.name, this.#version(given)));
  }

  /** A record that is named without its schema is looked for in the draft, and then in every valid schema. */
  #sharedElements({ record, schema, span }: SharedStructure, draft: SchemaDraft): readonly Element[] {
    const own = schema === undefined ? named(draft.records, record) : undefined;
    if (own !== undefined) return own.elements;
    const schemas = schema === undefined ? this.#catalog.values(SCHEMAS) : [this.#schema(schema)];
    const holders = schemas.filter(({ records }) => named(records, record));
    const [elements, ...others] = holders
      .flatMap(({ records }) => named(records, record) ?? [])
      .map((each) => each.elements);
    if (elements === undefined)
      fail(
        `There is no record ${record} to take the elements from.`,
        span,
        suggestion(
          record,
          schemas.flatMap(({ records }) => namesOf(records)),
        ) ?? "Write the elements after the record's period.",
      );
    if (others.some((other) => !sameDefinition(other, elements)))
      fail(
        `Record ${record} differs between ${listOf(holders.map(schemaTitle), 'and')}.`,
        span,
        'Say which is meant, with OF SCHEMA.',
      );
    return elements;
  }

  /** Decks often start by deleting what they go on to add, so a name that is not there does not stop them. */
  #nothingToDelete(what: string, name: string, names: readonly string[]): void {
    const hint = names.includes(name) ? undefined : suggestion(name, names);
    this.#installer.say('note', `There is no ${what} to delete.${hint?.startsWith('Did') ? ` ${hint}` : ''}`);
  }

  #deleteSchema(given: SchemaName): void {
    const { name, span } = given;
    const drafted = this.#dropsDraft('schema', name);
    const versions = this.#installer.versionsOf(name);
    if (given.version === undefined && versions.length > 1)
      fail(
        `Schema ${name} has versions ${listOf(versions.map(String), 'and')}.`,
        span,
        'Say which to delete, with VERSION.',
      );
    const version = this.#version(given);
    const title = version === undefined ? name : schemaTitle({ name, version });
    const schema = this.#catalog.get(SCHEMAS, title);
    if (schema !== undefined) this.#installer.deleteSchema(schema, span);
    else if (!drafted) this.#nothingToDelete(`schema ${title}`, name, namesOf(this.#catalog.values(SCHEMAS)));
  }

  #deleteSubschema({ name, schema, span }: SubschemaName): void {
    const drafted = this.#dropsDraft('subschema', name);
    const owner = this.#catalog.get(SUBSCHEMAS, name)?.schema;
    if (owner === undefined) {
      if (!drafted) this.#nothingToDelete(`subschema ${name}`, name, this.#catalog.names(SUBSCHEMAS));
      return;
    }
    if (schema !== undefined) this.#checkOwner(name, owner, schema, span);
    this.#installer.deleteSubschema(name);
  }

  #checkOwner(name: string, owner: Schema, given: SchemaName, span: Span): void {
    if (given.name !== owner.name || (given.version !== undefined && this.#version(given) !== owner.version))
      fail(`Subschema ${name} belongs to ${schemaTitle(owner)}.`, span);
  }

  /** Ends the current definition before a DELETE, and tells whether that was the unfinished draft of its name. */
  #dropsDraft(kind: Current['kind'], name: string): boolean {
    const current = this.#current;
    const drafted = current?.kind === kind && current.draft.name === name && !current.installed;
    if (drafted) {
      this.#did.clear();
      this.#installer.say('message', `The draft of ${kind} ${name} is deleted.`);
    }
    this.#leave(name);
    return drafted;
  }
}
