/** What every utility statement is given, and the rules that they share. */
import type { Span } from '../../base/errors.js';
import type { Message, Report } from '../../base/results.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { AreaStore } from '../../storage/area-store.js';
import { LockConflict } from '../../storage/locks.js';
import type { Identity } from '../../storage/transaction.js';

export type UtilityResult = Report | Message;

export interface NamedFile {
  readonly path: string;
  readonly span?: Span;
}

export interface Job {
  readonly cv: CentralVersion;
  /** The file that a DD name stands for, if one was given. */
  file(ddname: string): NamedFile | undefined;
}

/** A statement that has been read to its end. */
export type Utility = (job: Job) => UtilityResult;

export const IDENTITY: Identity = { program: 'IDMSBCF', holder: '%%sql' };

/** Throws if anyone has uncommitted updates in these areas. Idle run units are no obstacle. */
export function needCommitted(cv: CentralVersion, purpose: string, stores: readonly AreaStore[]): void {
  for (const { transaction, identity } of cv.sessions) {
    const changed = stores.find((store) => transaction.hasChanged(store));
    if (changed === undefined) continue;
    const what = `${purpose} takes only committed work, and ${changed.geometry.name} has been changed`;
    throw new LockConflict(what, identity.holder);
  }
}
