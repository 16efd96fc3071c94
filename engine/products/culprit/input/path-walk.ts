/**
 * Walks the tree of paths, depth first. Every complete route is a string: its records are in the buffer, with
 * its id in PATH-ID. Where a record is missing or is not selected, an alternate id returns the string so far.
 * Each step has a cursor of its own and there is no currency, so no run unit is disturbed.
 */
import { writeFullword } from '../../../base/bytes.js';
import { blankRecord, varyingCount } from '../../../base/values.js';
import type { Cursor } from '../../../dbms/cursor.js';
import { memberScan, ownerKeyOf } from '../../../dbms/scans.js';
import { formatDbKey, NULL_DBKEY } from '../../../storage/dbkey.js';
import type { Context } from '../compile/emitter.js';
import type { Selection } from '../compile/selection.js';
import type { Scan, Search } from './entry.js';
import { PATH_ID, type Place, REC_NAME } from './path-buffer.js';
import type { Node } from './path-plan.js';

/** Gives false when the reading is to stop. */
type Visit = () => boolean;

export class PathWalk {
  /** By path id. */
  readonly strings = new Map<string, number>();
  /** By record name. */
  readonly reads = new Map<string, number>();
  /** Records that a selection turned away. */
  truncated = 0;
  readonly #buffer: Uint8Array;
  readonly #newCursor: () => Cursor;
  readonly #selectionOf: (node: Node, place: Place) => Selection;
  readonly #context: Context;
  #take: Visit = () => false;
  #latest: Cursor | undefined;

  constructor(
    buffer: Uint8Array,
    newCursor: () => Cursor,
    selectionOf: (node: Node, place: Place) => Selection,
    context: Context,
  ) {
    this.#buffer = buffer;
    this.#newCursor = newCursor;
    this.#selectionOf = selectionOf;
    this.#context = context;
  }

  get place(): string {
    const cursor = this.#latest;
    const strings = [...this.strings.values()].reduce((sum, count) => sum + count, 0);
    if (cursor?.record === undefined) return `string ${strings}`;
    return `the string that ends at ${cursor.record.name} ${formatDbKey(cursor.dbkey, cursor.database.radix)}`;
  }

  /** Gives the function that reads everything. `cursor` is the one that the searches move. */
  plan(roots: readonly Node[], searches: readonly Search[], cursor: Cursor): (take: Visit) => void {
    const [place] = roots[0].places;
    const arrivals = roots.map((root) => this.#arrival(root, place, [cursor]));
    const missing = all(roots.map((root) => this.#alternates(root)));
    const visit = all([this.#loader(place, cursor), ...arrivals]);
    const search = ({ start, key }: Search): boolean =>
      each(start(), visit, () => {
        const element = key && place.view.layout.field(key.name);
        if (key && element) this.#buffer.set(key.bytes, place.offset + element.offset);
        return missing();
      });
    return (take) => {
      this.#take = take;
      searches.every(search);
    };
  }

  /** `cursors` are those of the steps before it. */
  #step(node: Node, cursors: readonly Cursor[]): Visit {
    const { link, places } = node;
    if (link.kind === 'entry') throw new Error('An entry record is not a step.');
    const [cursor, from] = [this.#newCursor(), cursors[link.from]];
    const missing = this.#alternates(node);
    const arrivals = new Map(
      places.map((place) => {
        const name = this.#context.codePage.encodePadded(place.name, REC_NAME.length);
        const arrive = this.#arrival(node, place, [...cursors, cursor]);
        const load = this.#loader(place, cursor);
        const visit = (): boolean => {
          if (link.kind === 'member' && link.set.members.length > 1) this.#buffer.set(name, REC_NAME.offset);
          return load() && arrive();
        };
        return [place.view.record, visit];
      }),
    );
    const visit = (): boolean => arrivals.get(cursor.type)?.() ?? true;
    if (link.kind === 'member') {
      const scan = memberScan(cursor, link.set, places.length === 1 ? places[0].view.record : undefined);
      return () => each(scan.start(from.dbkey), visit, missing);
    }
    return () => {
      const owner = ownerKeyOf(from, link.member);
      return owner === NULL_DBKEY ? missing() : (cursor.goto(owner), visit());
    };
  }

  /** What happens once a record is in the buffer. */
  #arrival(node: Node, place: Place, cursors: readonly Cursor[]): Visit {
    const selection = this.#selectionOf(node, place);
    const onward = all(
      node.branches.map((branch) =>
        typeof branch === 'string' ? this.#string(branch) : this.#step(branch, cursors),
      ),
    );
    const rejected = this.#alternates(node);
    this.reads.set(place.name, 0);
    return () => (selection.passes() ? onward() : (this.truncated++, rejected()));
  }

  #alternates({ alternates }: Node): Visit {
    return all(alternates.map((id) => this.#string(id)));
  }

  #string(id: string): Visit {
    const bytes = this.#context.codePage.encodePadded(id, PATH_ID.length);
    this.strings.set(id, 0);
    return () => {
      this.#buffer.set(bytes, PATH_ID.offset);
      this.strings.set(id, (this.strings.get(id) ?? 0) + 1);
      return this.#take();
    };
  }

  #loader({ view, name, offset, length }: Place, cursor: Cursor): Visit {
    const { layout } = view;
    const blank = blankRecord(layout);
    return () => {
      view.fillFrom(cursor);
      this.#buffer.set(view.buffer, offset);
      if (layout.varying !== undefined) {
        const end =
          layout.fixedLength + layout.varying.group.length * (varyingCount(layout, view.buffer, 0) ?? 0);
        this.#buffer.set(blank.subarray(end), offset + end);
      }
      writeFullword(this.#buffer, offset + length, cursor.dbkey);
      this.reads.set(name, (this.reads.get(name) ?? 0) + 1);
      this.#latest = cursor;
      return !this.#context.errors.stop;
    };
  }
}

function all(visits: readonly Visit[]): Visit {
  return visits.length === 1 ? visits[0] : () => visits.every((visit) => visit());
}

function each(scan: Scan, visit: Visit, none: Visit): boolean {
  if (!scan.next()) return none();
  do if (!visit()) return false;
  while (scan.next());
  return true;
}
