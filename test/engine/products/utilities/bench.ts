/** The workshop database with files, a clock that can be moved, and a way to run utilities on it. */
import assert from 'node:assert/strict';
import type { Session } from '../../../../engine/dbms/session.js';
import { CommandFacility } from '../../../../engine/products/sql/index.js';
import { Utilities, verify } from '../../../../engine/products/utilities/index.js';
import { LockConflict } from '../../../../engine/storage/locks.js';
import { memoryFiles } from '../../../support/memory-files.js';
import { SCHEMA, Workshop } from './workshop.js';

export class Bench extends Workshop {
  readonly files = new Map<string, string | Uint8Array>();
  readonly warnings: string[] = [];
  #time = Date.parse('2026-03-02T09:00:00Z');

  constructor(seed = 1, updates = 300) {
    super(seed, updates);
    Object.assign(this.cv.host, memoryFiles(this.files), {
      warn: (text: string) => this.warnings.push(text),
    });
    this.tick();
  }

  /** Returns a time, as a literal, that is after all that has happened and before all that will. */
  tick() {
    this.cv.settings.clock.set((this.#time += 120_000));
    return `'${new Date(this.#time - 60_000).toISOString()}'`;
  }

  /** The text of the results. */
  run(statements: string) {
    const lines: string[] = [];
    const { cv } = this;
    new CommandFacility(cv).run(
      statements,
      (result) => {
        if (result.kind === 'report') for (const page of result.pages) lines.push(...page);
        else if (result.kind === 'message') lines.push(result.text);
      },
      { utilities: new Utilities(cv) },
    );
    Object.assign(this, { database: cv.segments.database(SCHEMA) });
    return lines.join('\n');
  }

  /** Random updates by two run units in turn, which commit and roll back at random and end with nothing open. */
  work(steps: number, afterCommit = () => undefined as unknown) {
    const { random, cv, database } = this;
    const sessions = ['ONE', 'TWO'].map((program) => cv.open({ program, holder: program }));
    const end = (session: Session) => (random.chance(0.75) ? session.commit() : session.rollback());
    for (const session of sessions) session.ready(database.areas.values(), 'SHARED UPDATE');
    for (let step = 0; step < steps; step++) {
      const session = random.pick(sessions);
      try {
        this.update(session);
      } catch (error) {
        if (!(error instanceof LockConflict)) throw error;
      }
      if (!random.chance(0.25)) continue;
      end(session);
      afterCommit();
    }
    for (const session of sessions) end(session);
    for (const session of sessions) session.finish();
  }

  /** Every stored line by its db-key: id, prefix and data. */
  records() {
    const lines = [];
    for (const store of this.cv.storage.areas().sort((a, b) => a.geometry.low - b.geometry.low)) {
      for (const page of store.pages()) {
        for (let line = 0; line <= page.lastLine; line++) {
          const blank = line === 0 && page.pointer(0, 0) === store.dbkey(page.number, 0);
          if (blank || !page.has(line)) continue;
          const image = Buffer.from(page.image(line).subarray(0, line === 0 ? 8 : undefined));
          lines.push(`${page.number}:${line} ${page.recordId(line)} ${image.toString('hex')}`);
        }
      }
    }
    return lines;
  }

  /** What `verify` counted, which must have found no fault. */
  sound() {
    const { faults, segments } = verify(this.cv);
    assert.deepEqual(faults, []);
    return segments[0].counts;
  }

  /** A statement that must fail with this message, and leave every record as it was. */
  refuses(statement: string, message: RegExp) {
    const before = this.records();
    assert.throws(() => this.run(statement), message);
    assert.deepEqual(this.records(), before);
  }
}
