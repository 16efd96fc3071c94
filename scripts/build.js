/** Builds dist/. With --types, also the declarations of the library entry. */
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, DIST } from './bundle.js';
import { fail, installDependencies, ROOT } from './dependencies.js';

installDependencies();
await bundle();

if (process.argv.includes('--types')) {
  rmSync(join(DIST, 'types'), { recursive: true, force: true });
  const tsc = [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '-p',
    join(ROOT, 'scripts/tsconfig.types.json'),
  ];
  const { status } = spawnSync(process.execPath, tsc, { stdio: ['ignore', 2, 2] });
  if (status !== 0) fail('the type declarations could not be written.');
}
