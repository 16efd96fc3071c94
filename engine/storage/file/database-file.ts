/**
 * The durable copy of a database. A commit appends its blocks, syncs, and then moves the root over them; so
 * whenever the process or the power stops, the file holds exactly the commits that were reported, or one more.
 * There are two roots and only one is written at a time, so one is always whole.
 *
 * When superseded blocks outweigh the live data, the database is written afresh after them, and then again at the
 * front. Each of those steps is a commit like any other.
 */
import { DamageError, IdmsError, Interrupted } from '../../base/errors.js';
import type { Host, HostFile } from '../../base/host.js';
import type { Storage } from '../storage.js';
import {
  applyBlock,
  type Block,
  type Changes,
  changedContents,
  contentsLength,
  wholeContents,
} from './contents.js';
import {
  BLOCKS_AT,
  checkHeader,
  readBlocks,
  readNotice,
  readRoot,
  type Root,
  ROOTS_AT,
  writeBlocks,
  writeHeader,
  writeNotice,
  writeRoot,
} from './format.js';

type Watcher = Pick<Host, 'interrupted' | 'progress'>;

/** A log is left alone until it is this much longer than twice the data. */
const SLACK_BYTES = 1 << 18;

/** Reports progress, and gives way to an interrupt between blocks. */
function* watched(host: Watcher, task: string, total: number, blocks: Iterable<Block>): Generator<Block> {
  let done = 0;
  for (const block of blocks) {
    if (done > 0 && host.interrupted()) throw new Interrupted();
    yield block;
    done += block.bytes.length;
    if (total > 0) host.progress(task, Math.min(done, total), total);
  }
}

function emptyRoot(sequence: number, at: number): Root {
  return { sequence, start: at, end: at, checksum: 0 };
}

/** Fills a new file. No transaction may have uncommitted updates. */
export function writeDatabase(file: HostFile, storage: Storage, host: Watcher): void {
  writeHeader(file);
  const blocks = watched(host, 'Writing the database', contentsLength(storage), wholeContents(storage));
  const root = writeBlocks(file, emptyRoot(1, BLOCKS_AT), blocks);
  for (const at of ROOTS_AT) writeRoot(file, at, root);
}

/** Fills an empty store from a file, which it does not change. `name` is for errors. */
export function readDatabase(file: HostFile, name: string, storage: Storage, host: Watcher): Root {
  try {
    checkHeader(file, name);
    const root = ROOTS_AT.flatMap((at) => readRoot(file, at) ?? [])
      .sort((a, b) => b.sequence - a.sequence)
      .at(0);
    if (root === undefined) throw new DamageError('Neither of its roots can be read.');
    for (const block of watched(host, `Reading ${name}`, root.end - root.start, readBlocks(file, root)))
      applyBlock(storage, block);
    return root;
  } catch (error) {
    if (!(error instanceof DamageError)) throw error;
    throw new IdmsError({
      message: `${name} is damaged, and was left as it is. ${error.message}`,
      hint: 'Open a copy that %save made.',
    });
  }
}

export class DatabaseFile {
  readonly name: string;
  /** Who had uncommitted updates when it was last in use. Empty if nobody had. */
  readonly backedOut: string;
  readonly #file: HostFile;
  readonly #storage: Storage;
  readonly #host: Watcher;
  #root: Root;
  #sequence: number;
  /** Whether a root on disk might differ from `#root`. No block may be written until that is put right. */
  #unsure: boolean;
  #notice = '';
  #compactAt = SLACK_BYTES;

  /** Reads the file into an empty store. The caller closes the file if this throws. */
  constructor(file: HostFile, name: string, storage: Storage, host: Watcher) {
    this.name = name;
    this.#file = file;
    this.#storage = storage;
    this.#host = host;
    this.#root = readDatabase(file, name, storage, host);
    this.#sequence = this.#root.sequence;
    this.#unsure = ROOTS_AT.some((at) => readRoot(file, at)?.sequence !== this.#sequence);
    this.#notice = this.backedOut = readNotice(file, this.#sequence);
    this.#optional(() => {
      file.sync();
      this.#tidy();
    });
    this.noteOpenWork('');
  }

  /** Returns once the changes are safe. If it throws, the file holds what it held before. */
  commit(changes: Changes): void {
    const total = changes.segments.size > 0 ? contentsLength(this.#storage) : 0;
    try {
      this.#append(
        this.#root,
        watched(this.#host, `Writing ${this.name}`, total, changedContents(this.#storage, changes)),
      );
    } catch (error) {
      this.#optional(() => this.#tidy());
      if (!(error instanceof IdmsError)) throw error;
      throw new IdmsError({
        message: `${error.message} Nothing was committed.`,
        hint: 'Every earlier commit is safe in the file.',
      });
    }
  }

  /** Records who has uncommitted updates now. With nobody, it is also the moment to shrink the file. */
  noteOpenWork(holders: string): void {
    if (holders === '') this.#optional(() => this.#compactIfDue());
    if (holders === this.#notice) return;
    this.#notice = holders;
    this.#optional(() => writeNotice(this.#file, this.#root.sequence, holders));
  }

  close(): void {
    this.#file.close();
  }

  #append(after: Root, blocks: Iterable<Block>): void {
    if (this.#unsure) this.#tidy();
    const root = writeBlocks(this.#file, after, blocks);
    this.#file.sync();
    this.#moveRoot(root);
  }

  #moveRoot(to: Root): void {
    const root = { ...to, sequence: ++this.#sequence };
    // The root that may be torn or stale goes first, while the other is whole.
    const inDoubt = this.#unsure && readRoot(this.#file, ROOTS_AT[1])?.sequence !== this.#root.sequence;
    const [first, second] = inDoubt ? [...ROOTS_AT].reverse() : ROOTS_AT;
    this.#unsure = true;
    writeRoot(this.#file, first, root);
    this.#file.sync();
    this.#root = root;
    this.#notice = '';
    // The commit is safe now. The second root only guards it against later damage to the first.
    this.#optional(() => {
      writeRoot(this.#file, second, root);
      this.#unsure = false;
    });
  }

  /** Makes both roots sure, and drops whatever lies past the committed blocks. */
  #tidy(): void {
    if (this.#unsure) this.#moveRoot(this.#root);
    if (this.#file.size() === this.#root.end) return;
    this.#file.sync();
    this.#file.truncate(this.#root.end);
  }

  #compactIfDue(): void {
    const used = this.#root.end - BLOCKS_AT;
    if (used < this.#compactAt) return;
    const live = contentsLength(this.#storage);
    this.#compactAt = 2 * live + SLACK_BYTES;
    if (used < this.#compactAt) return;
    // If the disk has no room for this, it is not tried again at every commit.
    this.#compactAt = used + live + SLACK_BYTES;
    try {
      for (const at of [this.#root.end, BLOCKS_AT]) {
        // The second pass overwrites old blocks, so it must fit before the new ones, and no root may name them.
        if (at === BLOCKS_AT && (this.#unsure || this.#root.end - this.#root.start > this.#root.start - at))
          return;
        this.#file.sync();
        this.#append(
          emptyRoot(0, at),
          watched(this.#host, `Compacting ${this.name}`, live, wholeContents(this.#storage)),
        );
      }
      this.#compactAt = 2 * live + SLACK_BYTES;
    } finally {
      this.#tidy();
    }
  }

  /** Work that no commit depends on: if the disk refuses it, or the user interrupts it, it is left undone. */
  #optional(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof IdmsError || error instanceof Interrupted)) throw error;
    }
  }
}
