/**
 * JupyterLab's command line. Whoever reaches a Jupyter server can run programs as its user, so `lab` listens
 * on loopback and leaves the token on, and refuses arguments that would undo either.
 */

export interface LabSetting {
  /** The folder that JupyterLab shows. */
  readonly root: string;
  /** The file to open, in that folder. */
  readonly file: string | undefined;
  readonly asRoot: boolean;
  readonly hasDisplay: boolean;
}

const LOOPBACK = /^(127(\.\d{1,3}){3}|localhost|::1)$/;
const OWN_SERVER = 'For that, run `idms-kernel install` and start Jupyter yourself.';

export function labArguments(setting: LabSetting, extra: readonly string[]): string[] {
  const given = settingsIn(extra);
  for (const [name, value] of given) {
    if (name === 'ip' && !LOOPBACK.test(value)) {
      throw new Error(`lab listens on loopback only, not on "${value}". ${OWN_SERVER}`);
    }
    if (name === 'token' && value === '') throw new Error(`lab keeps Jupyter's token. ${OWN_SERVER}`);
  }

  // Jupyter refuses a setting that is given twice, so the user's takes the place of ours.
  const names = new Set(given.map(([name]) => name));
  const unless = (argument: string, ...rivals: string[]): string[] =>
    rivals.some((name) => names.has(name)) ? [] : [argument];
  const page = setting.file === undefined ? '/lab' : `/lab/tree/${encodeURIComponent(setting.file)}`;
  return [
    ...unless('--ServerApp.ip=127.0.0.1', 'ip'),
    ...unless(`--ServerApp.root_dir=${setting.root}`, 'root_dir', 'notebook_dir'),
    ...unless(`--LabApp.default_url=${page}`, 'default_url'),
    ...(setting.asRoot ? unless('--allow-root', 'allow_root') : []),
    ...(setting.hasDisplay ? [] : unless('--no-browser', 'no_browser', 'browser', 'open_browser')),
    ...extra,
  ];
}

/** `--ip=x`, `--ip x` and `--ServerApp.ip='x'` all give `['ip', 'x']`. */
function settingsIn(args: readonly string[]): [name: string, value: string][] {
  return args.flatMap((argument, index) => {
    const match = /^--?(?:\w+\.)?([\w-]+)(?:=(.*))?$/s.exec(argument);
    if (!match) return [];
    const value = match.at(2) ?? args.at(index + 1) ?? '';
    return [[match[1].replaceAll('-', '_'), value.replace(/^(['"])(.*)\1$/s, '$2')]];
  });
}
