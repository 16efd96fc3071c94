/** `npm start [-- ARGS]`: installs, builds, and becomes `idms-kernel ARGS`, or `idms-kernel lab`. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundle, DIST } from './bundle.js';
import { installDependencies } from './dependencies.js';

installDependencies();
await bundle();

// npm runs scripts in the package's folder, but the user's paths start from where they typed.
process.chdir(process.env.INIT_CWD ?? '.');
if (process.argv.length === 2) process.argv.push('lab');
await import(pathToFileURL(join(DIST, 'cli.js')).href);
