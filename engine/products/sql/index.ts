/**
 * IDMS SQL, inside the Command Facility. A query passes through the folders in this order:
 *
 *     syntax/     text to a tree
 *     catalog/    network records seen as tables
 *     binder/     names resolved, values typed
 *     planner/    the order of the tables, and an access path to each
 *     compiler/   the plan as a JavaScript function that reads the pages in place
 */
export { CommandFacility, type RunOptions } from './command-facility.js';
export type { PathStep } from './planner/explain.js';
export type { Explanation, QueryResult } from './query-results.js';
export type { Change, SqlResult } from './statement.js';
