/** The entry of the worker thread that holds the Central Version. */
import { Interpreter } from './interpreter.js';
import { serve } from './serve.js';

serve((platform, emit) => new Interpreter(platform, emit));
