import type { Table } from '../../base/results.js';
import type { PathStep } from './planner/explain.js';

export interface QueryResult {
  readonly kind: 'query';
  readonly table: Table;
  readonly path: readonly PathStep[];
  readonly pagesRequested: number;
  readonly recordsRequested: number;
}

export interface Explanation {
  readonly kind: 'explanation';
  readonly path: readonly PathStep[];
}
