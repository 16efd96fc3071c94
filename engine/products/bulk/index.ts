export { generate, type Generated, type GenerateOptions } from './generate/index.js';
