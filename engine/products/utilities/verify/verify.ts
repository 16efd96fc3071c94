/**
 * Checks every segment against the layout that its data is in. It changes nothing, locks nothing and shows in
 * no statistic.
 *
 * It is a second opinion, so it walks nothing with the DBMS's own code. It shares only the definitions, the CALC
 * hash, the order of keys and the expansion routines. The passes go from bytes to structures, and each reads only
 * what those before it found safe to read: pages, records, fragments, CALC chains, sets, and last whatever system
 * record nothing has claimed. Every walk marks what it passes, so a loop of pointers ends it.
 */
import type { CentralVersion } from '../../../dbms/central-version.js';
import type { BoundMember } from '../../../dbms/database.js';
import { SCHEMAS } from '../../../dictionary/dictionary.js';
import type { Schema } from '../../../dictionary/schema.js';
import { SR4, SR8 } from '../../../storage/page.js';
import { PageReader } from '../../../storage/page-reader.js';
import { checkCalcChains } from './calc-chains.js';
import { ChainCheck } from './chains.js';
import { type Counts, type Fault, FaultList } from './findings.js';
import { IndexCheck } from './indexes.js';
import { checkPages } from './pages.js';
import { checkRecords, checkVariableRecords } from './records.js';
import { SOUND, Survey, type SurveyedArea } from './survey.js';

export interface SegmentCheck {
  readonly segment: string;
  readonly counts: Readonly<Counts>;
}

export interface Verification {
  /** Those that a schema has used. */
  readonly segments: readonly SegmentCheck[];
  /** The first thousand, in the order of the passes, which tends to put a cause before its effects. */
  readonly faults: readonly Fault[];
  readonly faultCount: number;
}

export function verify(cv: CentralVersion): Verification {
  const faults = new FaultList();
  const reader = new PageReader(cv.storage.pool, cv.host);
  const segments = cv.segments.databases.map((database) => {
    const segment = database.segment.name;
    const survey = new Survey(database, cv.segments.storesOf(segment), faults, () => reader.poll());
    const versions = cv.catalog.values(SCHEMAS).filter(({ name }) => name === database.schema.name);
    passesOver(survey, versions).forEach((pass, done, all) => {
      cv.host.progress(`Verifying ${segment}`, done, all.length);
      pass();
    });
    return { segment, counts: survey.counts };
  });
  return { segments, faults: faults.kept, faultCount: faults.count };
}

function passesOver(survey: Survey, versions: readonly Schema[]): (() => void)[] {
  const { records, sets } = survey.database;
  const inEachArea = (check: (survey: Survey, area: SurveyedArea) => void): (() => void)[] =>
    survey.areas.map((area) => () => check(survey, area));
  return [
    ...inEachArea(checkPages),
    () => survey.seal(),
    ...inEachArea(checkRecords),
    ...[...records.values()]
      .filter((type) => type.variable)
      .map((type) => () => checkVariableRecords(survey, type)),
    ...inEachArea(checkCalcChains),
    ...[...sets.values()].map((set) => () => {
      const check = set.index === undefined ? new ChainCheck(survey, set) : new IndexCheck(survey, set);
      check.run((member) => mustBeConnected(member, versions));
    }),
    ...inEachArea(checkStrays),
  ];
}

/** Membership options are no part of a layout, so any version of the schema may have stored a record by its own. */
function mustBeConnected(member: BoundMember, versions: readonly Schema[]): boolean {
  const defined = versions
    .flatMap(({ sets }) => sets.filter(({ name }) => name === member.set.name))
    .flatMap(({ members }) => members.filter(({ record }) => record === member.record.name));
  return [member, ...defined].every(({ mandatory, automatic }) => mandatory && automatic);
}

function checkStrays(survey: Survey, area: SurveyedArea): void {
  survey.sweep(
    area,
    SOUND,
    SR4,
    (sr4) => sr4.claimed || sr4.fault('fragment', 'is not reached from any root'),
  );
  survey.sweep(area, SOUND, SR8, (sr8) => sr8.claimed || sr8.fault('index', 'is not reached from any owner'));
}
