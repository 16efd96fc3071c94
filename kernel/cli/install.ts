/** `idms-kernel install`: writes the kernelspec where Jupyter looks for it. Jupyter need not be there yet. */
import { join } from 'node:path';
import { jupyterDataFolder } from './folders.js';
import { KERNEL_NAME, writeKernelspec } from './kernelspec.js';
import { findPython } from './python.js';

export interface InstallOptions {
  readonly sysPrefix?: boolean;
  readonly prefix?: string;
}

export function install(options: InstallOptions): void {
  const prefix = options.sysPrefix ? activePrefix() : options.prefix;
  const folder = writeKernelspec(
    prefix === undefined ? jupyterDataFolder() : join(prefix, 'share', 'jupyter'),
  );
  process.stdout.write(`Installed the kernel "${KERNEL_NAME}" in ${folder}\n`);
}

function activePrefix(): string {
  const prefix = process.env.VIRTUAL_ENV || process.env.CONDA_PREFIX || findPython()?.prefix;
  if (!prefix)
    throw new Error('--sys-prefix found no Python environment. Activate one, or use --prefix DIR.');
  return prefix;
}
