/** `npm start [-- ARGS]`: installs, builds, and becomes `idms-kernel ARGS`, or `idms-kernel lab`. */
import { join } from 'node:path';
import { clearInterval, setInterval } from 'node:timers';
import { pathToFileURL } from 'node:url';
import { bundle, DIST } from './bundle.js';
import { installDependencies } from './dependencies.js';

installDependencies();
await bundle();

// When npm is terminated it passes the signal to its shell alone, which would leave JupyterLab running.
const shell = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === shell) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 500).unref();

// npm runs scripts in the package's folder, but the user's paths start from where they typed.
process.chdir(process.env.INIT_CWD ?? '.');
if (process.argv.length === 2) process.argv.push('lab');
await import(pathToFileURL(join(DIST, 'cli.js')).href);
