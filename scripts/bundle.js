/**
 * Bundles the three entries into dist/. Whatever the source loads with `import()` becomes a file of its own,
 * so a product costs nothing until its first magic. Packages stay outside: zeromq has a native part.
 */
import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fail, ROOT } from './dependencies.js';

export const DIST = join(ROOT, 'dist');

export async function bundle() {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: { cli: 'kernel/cli/main.ts', worker: 'kernel/session/worker.ts', index: 'engine/index.ts' },
    outdir: DIST,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    packages: 'external',
    write: false,
  }).catch(() => fail('the build failed.'));

  // The old files go last, and only after a good build: a kernel may be starting from them.
  mkdirSync(DIST, { recursive: true });
  for (const { path, contents, text } of outputFiles) {
    writeFileSync(path, contents, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  const current = new Set(outputFiles.map(({ path }) => path));
  for (const path of readdirSync(DIST).map((name) => join(DIST, name))) {
    if (path.endsWith('.js') && !current.has(path)) rmSync(path, { force: true });
  }
  await saveDemo();
}

/** Builds the demo from its DDL and data now, so that a kernel has only to read its pages. */
async function saveDemo() {
  const { CentralVersion, loadDemo, saveDatabase } = await import(pathToFileURL(join(DIST, 'index.js')).href);
  const createFile = (path, fill) => {
    const draft = `${path}.${process.pid}`;
    const descriptor = openSync(draft, 'w');
    fill({ write: (at, bytes) => writeSync(descriptor, bytes, 0, bytes.length, at) });
    closeSync(descriptor);
    renameSync(draft, path);
  };
  const cv = new CentralVersion({
    createFile,
    hasFile: () => false,
    now: () => 0,
    interrupted: () => false,
    progress: () => undefined,
  });
  loadDemo(cv);
  saveDatabase(cv, join(DIST, 'demo.idms'));
}
