/** The utility statements of the Command Facility. Each is read to its end before anything is done. */
import { located, notBuilt } from '../../base/errors.js';
import { type Scanner, spanOf } from '../../base/scanner.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import { atStatementEnd } from '../ddl/index.js';
import type { NamedFile, Utility, UtilityResult } from './job.js';
import { readCleanup } from './maintain/cleanup.js';
import { readTuneIndex } from './maintain/tune-index.js';
import { readPrintIndex } from './print/print-index.js';
import { readPrintPage } from './print/print-page.js';
import { readPrintSpace } from './print/print-space.js';
import { readArchiveJournal } from './recovery/archive.js';
import { readBackup, readRestore } from './recovery/backup.js';
import { readRoll } from './recovery/roll.js';
import { SCOPES } from './targets.js';

const VERBS = ['PRINT', 'CLEANUP', 'TUNE', 'BACKUP', 'RESTORE', 'ARCHIVE', 'ROLLFORWARD'] as const;

/** The utilities for one job, whose files go by DD name. */
export class Utilities {
  readonly #cv: CentralVersion;
  readonly #files: ReadonlyMap<string, NamedFile>;
  readonly #unused: Set<string>;

  constructor(cv: CentralVersion, files: ReadonlyMap<string, NamedFile> = new Map()) {
    this.#cv = cv;
    this.#files = files;
    this.#unused = new Set(files.keys());
  }

  /** The DD names that no statement has asked for. */
  get unused(): string[] {
    return [...this.#unused];
  }

  /** Whether a utility starts at the next token. ROLLBACK is SQL's own unless it says what to roll back. */
  accepts(scanner: Scanner): boolean {
    return VERBS.some((verb) => scanner.at(verb)) || SCOPES.some((scope) => scanner.at('ROLLBACK', scope));
  }

  /** Reads one statement up to its `;`, which it leaves, and then runs and commits it. */
  run(scanner: Scanner): UtilityResult {
    const { span } = scanner.peek();
    const utility = readUtility(scanner);
    if (!atStatementEnd(scanner)) throw scanner.unexpected("';'");
    const file = (ddname: string): NamedFile | undefined => {
      this.#unused.delete(ddname);
      return this.#files.get(ddname);
    };
    return located({ span }, () => utility({ cv: this.#cv, file }));
  }
}

function readUtility(scanner: Scanner): Utility {
  const start = scanner.peek();
  const verb = scanner.expectOneOf(...VERBS, 'ROLLBACK');
  const refuse = (...objects: string[]): void => {
    const object = scanner.acceptOneOf(...objects);
    if (object !== undefined) throw notBuilt(`${verb} ${object}`, spanOf(start, scanner.previous));
  };
  switch (verb) {
    case 'PRINT': {
      refuse('JOURNAL', 'LOG', 'TRACE');
      const readers = { PAGE: readPrintPage, SPACE: readPrintSpace, INDEX: readPrintIndex };
      return readers[scanner.expectOneOf('PAGE', 'SPACE', 'INDEX')](scanner);
    }
    case 'CLEANUP':
      return readCleanup(scanner);
    case 'TUNE':
      return readTuneIndex(scanner);
    case 'BACKUP':
      return readBackup(scanner);
    case 'RESTORE':
      return readRestore(scanner);
    case 'ARCHIVE':
      refuse('LOG', 'TRACE');
      return readArchiveJournal(scanner);
    default:
      return readRoll(scanner, verb);
  }
}
