/** Culprit, the report writer. `job.ts` follows a run from its cards to its pages. */
export { type InputFile, type Job, runCulprit } from './job.js';
