/**
 * One run, in Culprit's own phases.
 *
 *     1. deck/      Cards are read and parsed.
 *     2. check/     Fields are laid out in the input buffer and in work storage.
 *     3. compile/   Each report becomes two JavaScript programs, one for each phase to come.
 *     4. input/     Extract: the input is read once, and each buffer goes through every report's type 7 logic.
 *     5. run/       Output: each report's extracted items are sorted, totalled and printed.
 *
 * The first three go on after a fault, so that every faulty card is reported at once.
 */
import type { Span } from '../../base/errors.js';
import { counted, listOf } from '../../base/names.js';
import type { Report } from '../../base/results.js';
import { decodeText, splitLines } from '../../base/text.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { Session } from '../../dbms/session.js';
import { readInput } from '../bulk/index.js';
import { Scope } from './check/scope.js';
import { WorkStorage } from './check/work-storage.js';
import type { Context } from './compile/emitter.js';
import { compileExtract, type Extraction, type InputState } from './compile/extract.js';
import { type Output, OutputCompiler } from './compile/output.js';
import { type Deck, readDeck } from './deck/cards.js';
import { parse } from './deck/parser.js';
import type { Program, ReportCards } from './deck/syntax.js';
import { Consequence, fault, Faults } from './faults.js';
import { databaseSource, dollarNames } from './input/database-source.js';
import type { DataSet } from './input/flat-file.js';
import { ddNames, flatSource } from './input/flat-source.js';
import type { Reader, Source } from './input/source.js';
import { parameterListing, runTimeMessages, type Stamps, stampsAt } from './listings.js';
import { DataErrors, unlessAbandoned } from './run/data-errors.js';
import { writeReport } from './run/report-writer.js';

/** A file that a DD name stands for. */
export interface InputFile {
  readonly path: string;
  /** It holds mainframe bytes, and not lines of text. */
  readonly ebcdic: boolean;
  /** Where it was named. */
  readonly span: Span;
}

export interface Job {
  readonly deck: string;
  /** By DD name, in upper case. */
  readonly files: ReadonlyMap<string, InputFile>;
}

interface Plan {
  readonly source: Source;
  readonly reader: Reader;
  readonly input: InputState;
  /** By report number, or GW. */
  readonly work: ReadonlyMap<string, WorkStorage>;
  readonly reports: readonly { cards: ReportCards; extraction: Extraction; output: Output }[];
}

/** Shows the parameter listings, each report in the order of their numbers, and the run time messages. */
export function runCulprit(cv: CentralVersion, job: Job, show: (report: Report) => void): void {
  const { host, settings } = cv;
  const faults = new Faults();
  const deck = readDeck(job.deck, faults, dollarNames(cv.catalog));
  const program = parse(deck, faults);
  const { profile } = program;
  const stamps = stampsAt(settings.clock.now(), profile);
  cv.transact({ program: 'CULPRIT', holder: '%%culprit' }, (session) => {
    const { codePage } = settings;
    const errors = new DataErrors(profile.errors, codePage);
    const poll = (): void => session.transaction.reader.poll();
    const context = { profile, codePage, faults, errors, notes: new Map<object, string>(), poll };
    const dataSets = dataSetsOf(job, deck, program, cv, faults);
    const plan = faults.attempt(() => compile(program, dataSets, session, stamps, context));
    faults.settle();
    if (plan === undefined) throw new Error('A deck with no fault did not compile.');

    const { warnings } = faults;
    const workFields = new Map([...plan.work].map(([owner, { fields }]) => [owner, fields]));
    show(
      parameterListing(
        { program, typed: deck.typed, inputFields: plan.source.fields.defined, workFields, warnings },
        stamps,
      ),
    );
    for (const { message, urgent } of warnings) if (urgent) host.warn(message);
    if (program.ignored.size > 0)
      host.note(`Left aside, with no meaning here: ${listOf([...program.ignored], 'and')}.`);
    if (!profile.execute) return;

    extract(plan, context);
    for (const storage of plan.work.values()) storage.renew();
    for (const { cards, extraction, output } of plan.reports)
      show(writeReport(cards, extraction.items, output, stamps.title, context));
    show(runTimeMessages(plan.reader, plan.input.buffers, errors, stamps));
    for (const note of context.notes.values()) host.note(note);
    if (errors.first !== undefined)
      host.warn(`The run met ${counted(errors.total, 'data error')}. The first: ${errors.first}`);
  });
}

function dataSetsOf(
  { files }: Job,
  { data }: Deck,
  program: Program,
  cv: CentralVersion,
  faults: Faults,
): Map<string, DataSet> {
  const dataSets = new Map<string, DataSet>();
  for (const [dd, { path, ebcdic, span }] of files)
    dataSets.set(dd, {
      name: path,
      span,
      load: () => (ebcdic ? cv.host.readFile(path) : splitLines(decodeText(readInput(cv, path)))),
    });
  for (const [dd, { lines, span }] of data) {
    if (dataSets.has(dd)) faults.error({ message: `${dd} is both a file and in-stream data.`, span });
    dataSets.set(dd, { name: dd, span, firstLine: span.line + 1, load: () => lines });
  }
  const read = [...ddNames(program.inputs).values()];
  for (const [dd, { span }] of dataSets) {
    if (program.unreadable || program.inputs.length === 0 || read.includes(dd)) continue;
    faults.error({
      message: `No INPUT card reads ${dd}.`,
      span,
      hint: read.length > 0 ? `The deck reads ${listOf(read, 'and')}.` : undefined,
    });
  }
  return dataSets;
}

function compile(
  program: Program,
  dataSets: ReadonlyMap<string, DataSet>,
  session: Session,
  stamps: Stamps,
  context: Context,
): Plan {
  const { faults, codePage } = context;
  const { inputs, spoiled } = program;
  if (program.unreadable) throw new Consequence();
  if (inputs.length === 0)
    fault(
      'The deck has no INPUT card.',
      undefined,
      'IN DB SS=EMPSS01 reads the demo database, and IN 80 a file. %help culprit has an example.',
    );
  if (program.reports.size === 0)
    faults.error({
      message: 'The deck has no report.',
      hint: 'A report needs at least a detail field: 0151*010 FIELD-NAME',
    });
  const named = inputs.find(({ database }) => database !== undefined)?.database;
  if (named === undefined && program.databaseName !== undefined) program.ignored.add('DBNAME=');
  const source = named
    ? databaseSource(program, named, session, context)
    : flatSource(program, dataSets, context);
  const work = new Map<string, WorkStorage>();
  const within = (outer: Scope, owner: string, { fields, implied }: ReportCards['work']): Scope => {
    const storage = new WorkStorage(fields, codePage, faults, spoiled);
    work.set(owner, storage);
    return outer.with(storage.fields, implied, faults);
  };
  const global = within(new Scope(source.fields, spoiled), 'GW', program.globalWork);
  for (const { count } of inputs.flatMap(({ groups }) => groups))
    if (typeof count === 'object') faults.attempt(() => global.resolve(count));
  const reader = source.compile(global);
  const input = { buffers: 0, eof: false, stop: false };
  const reports = [...program.reports.values()]
    .sort((a, b) => Number(a.number) - Number(b.number))
    .map((cards) => {
      const { number, span } = cards;
      if (!cards.incomplete && !cards.edits.some(({ type }) => type === 'detail'))
        faults.error({
          message: `Report ${number} has no type 5 card.`,
          span,
          hint: `For example: ${number}51*010 FIELD-NAME`,
        });
      const scope = within(global, number, cards.work);
      const extraction = compileExtract(cards, scope, input, context);
      return {
        cards,
        extraction,
        output: new OutputCompiler(cards, scope, extraction, stamps.date, context).compile(),
      };
    });
  return { source, reader, input, work, reports };
}

function extract({ reader, input, reports }: Plan, { errors }: Context): void {
  const programs = reports.map(({ extraction }) => extraction.link());
  const pass = (): void => {
    for (const program of programs) unlessAbandoned(program);
  };
  errors.place = () => (input.eof ? 'the logic for the end of the input' : reader.place());
  reader.read(() => {
    input.buffers++;
    pass();
    return !input.stop && !errors.stop;
  });
  input.eof = true;
  pass();
}
