/**
 * `idms-kernel run`: runs a notebook from the top on a new Central Version, as "Restart and Run All" does.
 * A cell that fails ends the run, unless it is tagged `raises-exception`.
 */
import { basename, dirname, resolve } from 'node:path';
import { isObject } from '../protocol/fields.js';
import { KERNEL_INFO } from '../session/about.js';
import { checkWritable, replaceFile } from './files.js';
import { KERNEL_NAME, KERNELSPEC } from './kernelspec.js';
import { differences } from './notebook/compare.js';
import { formatNotebook, readNotebook, type Cell, type Notebook } from './notebook/notebook.js';
import { OutputArea } from './notebook/output-area.js';
import { LocalRunner, type Runner } from './runner.js';
import { say } from './say.js';
import { Transcript } from './transcript.js';

export interface RunOptions {
  readonly output?: string;
  readonly html?: string;
  readonly check?: boolean;
  readonly server?: string;
}

/** What a shell reports for a command that Ctrl-C ended. */
const INTERRUPTED = 130;

/** Resolves to the exit code. */
export async function run(path: string, options: RunOptions): Promise<number> {
  const notebook = readNotebook(path);
  checkKernel(path, notebook);
  checkTargets(path, options);

  const runner =
    options.server === undefined
      ? new LocalRunner(dirname(resolve(path)))
      : await (await import('./server-runner.js')).ServerRunner.start(options.server);
  const stop = new AbortController();
  process.on('SIGINT', () => {
    stop.abort();
    runner.interrupt();
  });
  const ran = await runCells(notebook.cells, runner, stop.signal).finally(() => runner.close());
  if (stop.signal.aborted) {
    say('Interrupted. No file was written.');
    return INTERRUPTED;
  }

  const unrun = notebook.cells.slice(ran.length).map((cell) => ({ ...cell, outputs: [] }));
  await writeResults(path, { ...notebook, cells: [...ran, ...unrun] }, options);

  const last = ran.at(-1);
  const failure = last && failureOf(last);
  const passed = failure === undefined ? ran : ran.slice(0, -1);
  const differs = options.check === true && !checkOutputs(path, notebook.cells, passed);
  if (failure !== undefined) {
    const rest = unrun.some(isRunnable) ? ' The cells after it were not run.' : '';
    say(`${nameOf(path, ran, ran.length - 1)} failed: ${failure.split('\n')[0]}${rest}`);
    return 1;
  }
  if (options.check && !differs) say(`Every output of ${path} is the same as the stored one.`);
  return differs ? 1 : 0;
}

function checkKernel(path: string, { metadata: { kernelspec } }: Notebook): void {
  if (!isObject(kernelspec) || typeof kernelspec.name !== 'string') return;
  const names = [kernelspec.name, kernelspec.language].map((name) => String(name).toLowerCase());
  if (kernelspec.name !== '' && !names.includes(KERNEL_NAME)) {
    throw new Error(`${path} is a notebook for the kernel "${kernelspec.name}", not "${KERNEL_NAME}".`);
  }
}

function checkTargets(path: string, { output, html }: RunOptions): void {
  if (html !== undefined && [path, output ?? path].some((other) => resolve(other) === resolve(html))) {
    throw new Error(`--html ${html} would overwrite the notebook.`);
  }
  for (const target of [output, html]) if (target !== undefined) checkWritable(target);
}

/** The cells with their new outputs, as far as the first that fails. */
async function runCells(cells: readonly Cell[], runner: Runner, stop: AbortSignal): Promise<Cell[]> {
  const transcript = new Transcript(process.stdout);
  const ran: Cell[] = [];
  let count = 0;
  for (const cell of cells) {
    if (!isRunnable(cell)) {
      transcript.prose(cell.source);
      ran.push({ ...cell, outputs: [] });
      continue;
    }
    transcript.input(++count, cell.source);
    const area = new OutputArea();
    const payloads = await runner.execute(cell.source, (type, content) => {
      area.add(type, content);
      transcript.message(type, content);
    });
    transcript.endCell(payloads);
    const done = { ...cell, count, outputs: area.outputs };
    ran.push(done);
    if (stop.aborted || failureOf(done) !== undefined) break;
  }
  return ran;
}

/** Reports every cell whose outputs are not the stored ones, and returns whether there was none. */
function checkOutputs(path: string, stored: readonly Cell[], ran: readonly Cell[]): boolean {
  const found = ran.map((cell, index) => differences(stored[index].outputs, cell.outputs));
  for (const [index, lines] of found.entries()) {
    if (lines.length > 0) say(`${nameOf(path, ran, index)}: ${lines.join('\n  ')}`);
  }
  return found.every((lines) => lines.length === 0);
}

async function writeResults(path: string, notebook: Notebook, { output, html }: RunOptions): Promise<void> {
  if (output !== undefined) {
    const kernelspec = {
      name: KERNEL_NAME,
      display_name: KERNELSPEC.display_name,
      language: KERNELSPEC.language,
    };
    const metadata = { kernelspec, ...notebook.metadata, language_info: KERNEL_INFO.language_info };
    replaceFile(output, formatNotebook({ ...notebook, metadata }));
  }
  if (html !== undefined) {
    const { htmlPage } = await import('./notebook/html-page.js');
    replaceFile(html, htmlPage(notebook, basename(path, '.ipynb')));
  }
}

function isRunnable(cell: Cell): boolean {
  return cell.type === 'code' && cell.source.trim() !== '';
}

/** The message of the cell's error, unless it has none or was meant to fail. */
function failureOf(cell: Cell): string | undefined {
  if (cell.tags.includes('raises-exception')) return undefined;
  return cell.outputs.find((output) => output.output_type === 'error')?.evalue;
}

/** A cell by the number that the transcript and JupyterLab show beside it. */
function nameOf(path: string, cells: readonly Cell[], index: number): string {
  const { count } = cells[index];
  return `${path}, ${count === null ? `the empty cell at position ${index + 1}` : `cell [${count}]`}`;
}
