/** What this package says of itself, and where its files are. None of it needs the engine. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { KernelInfo } from '../protocol/backend.js';

// Asking for the package by name gives the same answer from the source and from the bundle.
const MANIFEST = import.meta.resolve('idms-kernel/package.json');

export function packagePath(relative: string): string {
  return fileURLToPath(new URL(relative, MANIFEST));
}

export const { version: VERSION } = JSON.parse(readFileSync(new URL(MANIFEST), 'utf8')) as {
  version: string;
};

export const KERNEL_INFO: KernelInfo = {
  implementation: 'idms-kernel',
  implementation_version: VERSION,
  banner: `idms-kernel ${VERSION}: an emulated IDMS Central Version. %help lists what it can do.`,
  help_links: [{ text: 'The CODASYL network model', url: 'https://en.wikipedia.org/wiki/Network_model' }],
  language_info: {
    name: 'idms',
    version: VERSION,
    mimetype: 'text/x-sql',
    file_extension: '.idms',
    codemirror_mode: 'sql',
    pygments_lexer: 'sql',
  },
};
