/** What a reorganization reports. */

/** In the order in which they run. */
export const STEPS = [
  'PARM',
  'ANALYSIS',
  'OPTALLOC',
  'PRIALLOC',
  'SECALLOC',
  'MATCH',
  'IIXSDBK',
  'UPDLINK',
  'STORE',
] as const;
export type Step = (typeof STEPS)[number];

export interface StepLog {
  readonly step: Step;
  /** 0, or 8 for a fault in the parameters, or 12 for any other. */
  readonly conditionCode: number;
  readonly lines: readonly string[];
}

export interface AuditReport {
  readonly kind: 'audit';
  readonly conditionCode: number;
  readonly steps: readonly StepLog[];
}

/** The state of the copy areas, counted on their pages. A mean is undefined if there was nothing to try. */
export interface Measures {
  readonly records: number;
  readonly pages: number;
  readonly pagesUsed: number;
  readonly calcOverflow: number;
  readonly viaOverflow: number;
  readonly fragments: number;
  readonly logicallyDeleted: number;
  readonly sr8s: number;
  readonly pagesPerCalcLookup: number | undefined;
  readonly pagesPerViaWalk: number | undefined;
  readonly pagesPerSetWalk: number | undefined;
}

export interface Comparison {
  readonly kind: 'comparison';
  readonly areas: readonly string[];
  /** Records that have another db-key now, and those of them that are on another page. */
  readonly moved: number;
  readonly changedPage: number;
  readonly before: Measures;
  readonly after: Measures;
}

export type ReorgResult = AuditReport | Comparison;
