/** The utilities: jobs that work on stored pages, whatever program put them there. */
export type { Counts, Fault, FaultKind } from './verify/findings.js';
export { type SegmentCheck, type Verification, verify } from './verify/verify.js';
export type { UtilityResult } from './job.js';
export { keptDataIn } from './recovery/tape.js';
export { Utilities } from './statements.js';
