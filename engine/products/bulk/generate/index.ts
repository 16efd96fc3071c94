/** Seeded, plausible, fully connected data for any schema. */
export { generate, type Generated, type GenerateOptions } from './generate.js';
