/**
 * A new file, area, buffer, journal or DBNAME need not name what it belongs to. It then goes into the segment, DMCL
 * or DBTABLE that was last created or altered. Like the rest of a command session, this is not saved.
 */
import type { Session } from '../../../dbms/session.js';
import type { QualifiedName } from './words.js';

type Holder = 'segment' | 'DMCL' | 'DBTABLE';

const currencies = new WeakMap<Session['cv'], Partial<Record<Holder, string>>>();

/** With no name, none is current. */
export function makeCurrent({ cv }: Session, holder: Holder, name: string | undefined): void {
  currencies.set(cv, { ...currencies.get(cv), [holder]: name });
}

/** The name, with what is current before its period if it has nothing there. */
export function qualified({ cv }: Session, holder: Holder, at: QualifiedName): QualifiedName {
  const name = currencies.get(cv)?.[holder];
  return at.segment === undefined && name !== undefined ? { ...at, segment: { name, span: at.span } } : at;
}
