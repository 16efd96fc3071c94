/** Where each system keeps a user's application data. */
import { homedir } from 'node:os';
import { join } from 'node:path';

const { env, platform } = process;

/** The folder that `jupyter --data-dir` prints. */
export function jupyterDataFolder(): string {
  if (env.JUPYTER_DATA_DIR) return env.JUPYTER_DATA_DIR;
  if (platform === 'darwin') return join(homedir(), 'Library', 'Jupyter');
  if (platform === 'win32')
    return env.APPDATA ? join(env.APPDATA, 'jupyter') : join(homedir(), '.jupyter', 'data');
  return join(env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'jupyter');
}

/** Holds what `lab` makes: a Python environment, a kernelspec, and the user's copy of the notebooks. */
export function ownDataFolder(): string {
  if (env.XDG_DATA_HOME) return join(env.XDG_DATA_HOME, 'idms-kernel');
  if (platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'idms-kernel');
  if (platform === 'win32') return join(env.LOCALAPPDATA || homedir(), 'idms-kernel');
  return join(homedir(), '.local', 'share', 'idms-kernel');
}
