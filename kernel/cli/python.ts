/** Finds Python and makes virtual environments. Only JupyterLab needs it: the kernel does not. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const OLDEST_PYTHON = '3.9';

const WINDOWS = process.platform === 'win32';

export interface Python {
  readonly command: string;
  /** Its `sys.prefix`. */
  readonly prefix: string;
}

/** The first Python on PATH that runs and is new enough. */
export function findPython(): Python | undefined {
  const probe = `import sys; assert sys.version_info >= (${OLDEST_PYTHON.replace('.', ', ')}); print(sys.prefix)`;
  for (const command of WINDOWS ? ['python', 'py'] : ['python3', 'python']) {
    const { status, stdout } = spawnSync(command, ['-c', probe], { encoding: 'utf8' });
    if (status === 0) return { command, prefix: stdout.trim() };
  }
  return undefined;
}

export class VirtualEnvironment {
  readonly folder: string;
  /** The folder of its commands. */
  readonly bin: string;
  readonly python: string;
  readonly #requirements: readonly string[];
  /** Written last, so that an install that was cut short is done again. */
  readonly #receipt: string;

  constructor(folder: string, requirements: readonly string[]) {
    this.folder = folder;
    this.bin = join(folder, WINDOWS ? 'Scripts' : 'bin');
    this.python = join(this.bin, WINDOWS ? 'python.exe' : 'python');
    this.#requirements = requirements;
    this.#receipt = join(folder, 'installed.txt');
  }

  /** False too if the Python that it was made from has gone. */
  isReady(): boolean {
    if (!existsSync(this.python) || !existsSync(this.#receipt)) return false;
    return readFileSync(this.#receipt, 'utf8') === this.#requirements.join('\n');
  }

  /** Makes it anew. What Python and pip have to say goes to stderr. */
  create(base: Python): void {
    if (!succeeds(base.command, ['-m', 'venv', '--clear', this.folder])) {
      throw new Error(
        'Python could not make a virtual environment (on Debian and Ubuntu, install python3-venv).',
      );
    }
    const pip = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '--prefer-binary'];
    if (!succeeds(this.python, [...pip, ...this.#requirements])) {
      throw new Error(`pip could not install ${this.#requirements.join(' ')}.`);
    }
    writeFileSync(this.#receipt, this.#requirements.join('\n'));
  }
}

function succeeds(command: string, args: readonly string[]): boolean {
  return spawnSync(command, args, { stdio: ['ignore', 2, 2] }).status === 0;
}
