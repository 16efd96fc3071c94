/** DCMT, the operator's master terminal. A command is read to its end before anything is changed. */
import { IdmsError, notBuilt } from '../../base/errors.js';
import { counted, unknownName } from '../../base/names.js';
import { type Lexicon, Scanner } from '../../base/scanner.js';
import type { AreaStatus } from '../../dbms/area-status.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import { SYSTEM } from '../../dbms/session.js';
import {
  type Area,
  areasNamed,
  areasOf,
  displayAreas,
  displaySegments,
  type Mask,
  segmentsNamed,
  varyAreas,
} from './areas.js';
import {
  BUFFER_NAME,
  displayBuffer,
  displayLocks,
  displayLockStatistics,
  displayStatistics,
  displayTransactions,
} from './displays.js';
import { type Display, message, type OperatorResult } from './results.js';

const LEXICON: Lexicon = { skip: /\s+/y, word: /[\w#@$*.-]+/y, number: /\d+/y };

const FEWEST_PAGES = 3;
const MOST_PAGES = 1_000_000;

/** These manage what only a mainframe has. */
const WITHOUT_EFFECT = ['AUTOTUNE', 'TRACE', 'SYSTRACE', 'SNAP', 'MEMory', 'MODID', 'PROgrams'];
const UNBUILT = [
  'ACTive',
  'DATABASE',
  'DBTable',
  'DMCL',
  'FIles',
  'JOurnals',
  'LOG',
  'QUeues',
  'TASks',
  'TIMe',
];

/** `mostRows` caps the list of locks. */
export function runDcmt(cv: CentralVersion, command: string, mostRows = Infinity): OperatorResult[] {
  return new Dcmt(cv, new Scanner(command, LEXICON), mostRows).run();
}

class Dcmt {
  readonly #cv: CentralVersion;
  readonly #scanner: Scanner;
  readonly #mostRows: number;

  constructor(cv: CentralVersion, scanner: Scanner, mostRows: number) {
    this.#cv = cv;
    this.#scanner = scanner;
    this.#mostRows = mostRows;
  }

  run(): OperatorResult[] {
    const s = this.#scanner;
    s.accept('DCMT');
    const other = s.acceptOneOf('Write', 'SHUTDOWN', 'ABORT', 'QUIESCE');
    if (other !== undefined) throw notBuilt(`DCMT ${other}`, s.previous.span);
    const verb = s.expectOneOf('Display', 'Vary');
    const unbuilt = s.acceptOneOf(...UNBUILT, ...(verb === 'VARY' ? ['STATistics'] : []));
    if (unbuilt !== undefined) throw notBuilt(`DCMT ${verb} ${unbuilt}`, s.previous.span);
    const idle = s.acceptOneOf(...WITHOUT_EFFECT);
    if (idle !== undefined) {
      this.#cv.host.note(`DCMT ${verb} ${idle} concerns only a mainframe, and has no effect here.`);
      return [];
    }
    if (verb === 'VARY') return [this.#vary()];
    const results = this.#display();
    this.#end();
    return results;
  }

  #display(): OperatorResult[] {
    const [s, cv] = [this.#scanner, this.#cv];
    const subject = s.acceptOneOf('RU', 'RUN-UNITs')
      ? 'RUN'
      : s.expectOneOf('Areas', 'SEGments', 'Buffers', 'Locks', 'TRansactions', 'RUN', 'STatistics');
    switch (subject) {
      case 'AREAS':
        return [orElse(displayAreas(cv, areasNamed(cv, this.#optionalMask())), 'There is no area.')];
      case 'SEGMENTS': {
        const mask = this.#optionalMask();
        const segments = segmentsNamed(cv, mask);
        const list = orElse(displaySegments(cv, segments), 'There is no segment.');
        return mask === undefined ? [list] : [list, displayAreas(cv, areasOf(segments))];
      }
      case 'BUFFERS':
        this.#bufferName();
        return [displayBuffer(cv)];
      case 'LOCKS': {
        const form = s.atEnd ? undefined : s.expectOneOf('STatistics', 'Areas');
        if (form === 'STATISTICS') return [displayLockStatistics(cv)];
        return [orElse(displayLocks(cv, form === 'AREAS', this.#mostRows), 'No lock is held.')];
      }
      case 'TRANSACTIONS':
        return [this.#transactions(false)];
      case 'RUN':
        s.accept('Units');
        return [this.#transactions(true)];
      case 'STATISTICS':
        return [this.#statistics()];
    }
  }

  #transactions(runUnitsOnly: boolean): OperatorResult {
    const s = this.#scanner;
    const id = s.atEnd ? undefined : s.expectInteger('a transaction id');
    const noun = runUnitsOnly ? 'run unit' : 'transaction';
    const open = [...this.#cv.sessions].filter(
      ({ identity }) => !runUnitsOnly || identity.subschema !== undefined,
    );
    const chosen = open.filter(({ transaction }) => id === undefined || transaction.id === id);
    if (id !== undefined && chosen.length === 0)
      throw s.error(`No ${noun} ${id} is open.`, s.previous, 'DISPLAY TRANSACTIONS lists those that are.');
    return orElse(
      displayTransactions(runUnitsOnly ? 'Run units' : 'Transactions', chosen),
      `No ${noun} is open.`,
    );
  }

  #statistics(): Display {
    const s = this.#scanner;
    const unbuilt = s.acceptOneOf('ROLL', 'INTerval', 'Areas', 'SEGments', 'FIles');
    if (unbuilt !== undefined) throw notBuilt(`DCMT DISPLAY STATISTICS ${unbuilt}`, s.previous.span);
    if (s.atEnd || s.expectOneOf('SYstem', 'Buffers') === 'SYSTEM') return displayStatistics(this.#cv);
    this.#bufferName();
    return displayBuffer(this.#cv);
  }

  #vary(): OperatorResult {
    const [s, cv] = [this.#scanner, this.#cv];
    const subject = s.expectOneOf('Areas', 'SEGments', 'Buffers');
    if (subject === 'BUFFERS') return this.#varyBuffer();
    const mask = s.expectKind('word', `the name of ${subject === 'AREAS' ? 'an area' : 'a segment'}`);
    const areas = subject === 'AREAS' ? areasNamed(cv, mask) : areasOf(segmentsNamed(cv, mask));
    if (subject === 'AREAS') needOneSegment(mask, areas);
    const status = this.#status();
    s.accept('PERmanent');
    this.#end();
    varyAreas(cv, areas, status);
    return displayAreas(cv, areas);
  }

  #status(): AreaStatus {
    const s = this.#scanner;
    const unbuilt = s.acceptOneOf('QUIesce', 'ACTive', 'PURge', 'OPen', 'CLose');
    if (unbuilt !== undefined) throw notBuilt(`Varying an area to ${unbuilt}`, s.previous.span);
    const word = s.expectOneOf('Update', 'ONline', 'Retrieval', 'Transient', 'OFfline');
    if (word !== 'TRANSIENT') return word === 'ONLINE' ? 'UPDATE' : word;
    s.accept('Retrieval');
    return 'TRANSIENT RETRIEVAL';
  }

  #varyBuffer(): Display {
    const s = this.#scanner;
    const { pool } = this.#cv.storage;
    const actions = ['Pages', 'MAXimum', 'INItial', 'Close', 'Open'] as const;
    if (!actions.some((action) => s.at(action))) this.#bufferName();
    const action = s.expectOneOf(...actions);
    if (action === 'MAXIMUM' || action === 'INITIAL') s.expect('Pages');
    const size =
      action === 'CLOSE' || action === 'OPEN'
        ? pool.size
        : s.expectInteger('a number of pages', FEWEST_PAGES, MOST_PAGES);
    this.#end();
    if (action === 'OPEN') this.#cv.host.note(`${BUFFER_NAME} opens by itself, at the first request.`);
    else this.#cv.transact(SYSTEM, ({ statistics }) => pool.close(statistics, size));
    return displayBuffer(this.#cv);
  }

  #bufferName(): void {
    const mask = this.#optionalMask();
    if (mask !== undefined && mask.value !== BUFFER_NAME && mask.value !== '*')
      throw unknownName('buffer', mask.value, [BUFFER_NAME], mask.span);
  }

  #optionalMask(): Mask | undefined {
    return this.#scanner.peek().kind === 'word' ? this.#scanner.next() : undefined;
  }

  #end(): void {
    if (!this.#scanner.atEnd) throw this.#scanner.unexpected('the end of the command');
  }
}

function orElse(list: Display, ifEmpty: string): OperatorResult {
  return list.table.rowCount > 0 ? list : message(ifEmpty);
}

/** Only a mask may change areas of several segments at once. */
function needOneSegment({ value, span }: Mask, areas: readonly Area[]): void {
  if (areas.length === 1 || value.includes('*')) return;
  throw new IdmsError({
    message: `${counted(areas.length, 'segment')} have an area ${value}.`,
    hint: `Say which, as in ${areas[0].key}, or write *.${value} for all.`,
    span,
  });
}
