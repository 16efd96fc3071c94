/** The commands and their options. Each command's code is loaded when it is chosen. */
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { VERSION } from '../session/about.js';
import type { InstallOptions } from './install.js';
import type { RunOptions } from './run.js';
import { start } from './start.js';

/** Resolves to the exit code. */
export async function runCommand(args: readonly string[]): Promise<number> {
  // The parser would mix what follows `--` with the path, so the words for Jupyter are taken off first.
  const dashes = args[0] === 'lab' && args.includes('--') ? args.indexOf('--') : args.length;
  let exitCode = 0;

  const program = new Command('idms-kernel')
    .description('A Jupyter kernel that hosts an emulated IDMS Central Version.')
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: () => undefined });

  program
    .command('install')
    .description('make the kernel known to Jupyter')
    .addOption(new Option('--user', 'for this user (the default)').conflicts(['sysPrefix', 'prefix']))
    .addOption(new Option('--sys-prefix', 'in the active Python environment').conflicts('prefix'))
    .option('--prefix <dir>', 'under DIR/share/jupyter', filled)
    .action(async (options: InstallOptions) => (await import('./install.js')).install(options));

  program
    .command('lab')
    .description('open JupyterLab with the kernel')
    .usage('[path] [-- jupyter-args]')
    .argument('[path]', 'a notebook or a folder (default: a copy of the example notebooks)', filled)
    .action(async (path: string | undefined) => {
      exitCode = await (await import('./lab.js')).lab(path, args.slice(dashes + 1));
    });

  program
    .command('run')
    .description('run a notebook and print its outputs')
    .argument('<notebook>', 'an .ipynb file', filled)
    .option('--output <file>', 'write the notebook with its new outputs', filled)
    .option('--html <file>', 'write the notebook as one web page', filled)
    .option('--check', 'fail if an output differs from the stored one')
    .option('--server <url>', 'run on a Jupyter server: the address that it printed, with its token', filled)
    .action(async (notebook: string, options: RunOptions) => {
      exitCode = await (await import('./run.js')).run(notebook, options);
    });

  program
    .command('start')
    .description('the kernel itself, as Jupyter launches it')
    .argument('<connection-file>')
    .allowUnknownOption()
    .allowExcessArguments()
    .action((file: string) => start(file));

  try {
    await program.parseAsync(args.slice(0, dashes), { from: 'user' });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return 0;
    // With no command, the parser has printed the help.
    if (error.code === 'commander.help') return 2;
    throw new Error(error.message.replace(/^error: /, ''), { cause: error });
  }
}

/** An empty word is usually a shell variable that was not set. */
function filled(value: string): string {
  if (value === '') throw new InvalidArgumentError('It is empty.');
  return value;
}
