/** Finds what a part belongs to, whether or not its name says. */
import { located } from '../../../base/errors.js';
import { listOf, suggestion } from '../../../base/names.js';
import type { Session } from '../../../dbms/session.js';
import { lookUp, SEGMENTS } from '../../../dictionary/dictionary.js';
import type { Segment } from '../../../dictionary/physical.js';
import { namesOf } from '../drafts.js';
import { fail } from '../faults.js';
import { qualified } from './currency.js';
import type { Name, QualifiedName } from './words.js';

export function segmentNamed({ cv }: Session, { name, span }: Name): Segment {
  return located({ span }, () => lookUp(cv.catalog, SEGMENTS, name));
}

/** The segment that is named, or else the only one that has such an area or file. */
export function segmentOf(
  session: Session,
  at: QualifiedName,
  kind: 'area' | 'file',
  isNew = false,
): Segment {
  const { segment, name, span } = isNew ? qualified(session, 'segment', at) : at;
  const partsOf = ({ areas, files = [] }: Segment): readonly string[] =>
    kind === 'area' ? namesOf(areas) : files;
  if (segment === undefined && isNew)
    fail(`The ${kind} needs the name of its segment.`, span, `Write it as segment.${name}.`);
  const candidates =
    segment === undefined ? session.cv.catalog.values(SEGMENTS) : [segmentNamed(session, segment)];
  return isNew ? candidates[0] : soleHolder(candidates, partsOf, at, kind, 'segment');
}

/** Of the segments, DMCLs or DBTABLEs that a name could belong to, the one that has it. */
export function soleHolder<T extends { readonly name: string }>(
  candidates: readonly T[],
  partsOf: (holder: T) => readonly string[],
  { segment: given, name, span }: QualifiedName,
  kind: string,
  holderKind: string,
): T {
  const holders = candidates.filter((each) => partsOf(each).includes(name));
  if (holders.length === 0)
    fail(
      `There is no ${kind} ${name}${given ? ` in ${holderKind} ${given.name}` : ''}.`,
      span,
      suggestion(name, candidates.flatMap(partsOf)),
    );
  if (holders.length > 1)
    fail(
      `${holderKind[0].toUpperCase()}${holderKind.slice(1)}s ${listOf(namesOf(holders), 'and')} each have ${name}.`,
      span,
      `Write it as ${holders[0].name}.${name}.`,
    );
  return holders[0];
}
