/** The AREA, RECORD and SET statements of a subschema: what a program sees, and what it may do. */
import type {
  RecordVerb,
  SetVerb,
  SubschemaArea,
  SubschemaRecord,
  SubschemaSet,
  UsageMode,
} from '../../../dictionary/subschema.js';
import type { Clauses, Mutable, Reader } from './reader.js';

const SET_VERBS = ['CONnect', 'DISconnect', 'FINd', 'KEEp'] as const;
const RECORD_VERBS = [...SET_VERBS, 'ERAse', 'GET', 'MODify', 'STOre'] as const;
const SHARING = ['SHAred', 'PROtected', 'EXClusive'] as const;
const ACCESS = ['RETrieval', 'UPDate'] as const;

/** The clauses that a statement gives. `allowed` lifts what an earlier statement forbade. */
export type ViewClauses<T extends { readonly forbidden: unknown }> = T & { readonly allowed: T['forbidden'] };

interface Permissions<T> {
  readonly forbidden: T[];
  readonly allowed: T[];
}

export function readAreaView(reader: Reader, name: string): ViewClauses<SubschemaArea> {
  const view: Mutable<SubschemaArea> & Permissions<UsageMode> = { name, forbidden: [], allowed: [] };
  const mode = (): UsageMode =>
    `${reader.acceptOneOf(...SHARING) ?? 'SHARED'} ${reader.expectOneOf(...ACCESS)}`;
  const permission = (): void => {
    reader.reset(reader.mark() - 1);
    permit(reader, view, mode());
  };
  reader.clauses({
    DEFault: () => {
      reader.skipNoise('USAge', 'MODe', 'IS');
      view.defaultMode = reader.accept('NULl') ? undefined : mode();
      view.force = (view.defaultMode !== undefined && reader.accept('FORce')) || undefined;
      if (!view.force) reader.skipNoise('NOForce');
    },
    ...Object.fromEntries([...SHARING, ...ACCESS].map((keyword) => [`${keyword}...`, permission])),
  });
  return view;
}

export function readRecordView(reader: Reader, name: string): ViewClauses<SubschemaRecord> {
  const view: Mutable<SubschemaRecord> & Permissions<RecordVerb> = { name, forbidden: [], allowed: [] };
  const element = (): string => reader.name('element', (each) => ['RECORD', name, each]);
  const atPermission = (): boolean =>
    RECORD_VERBS.some((verb) => ['IS', 'NOT', 'ALLowed'].some((next) => reader.at(verb, next)));
  reader.clauses({
    ELements: () => {
      reader.skipNoise('ARE', 'IS');
      view.elements = undefined;
      if (reader.accept('ALL')) return;
      const elements = (view.elements = reader.list(element));
      while (!reader.atPeriod && !reader.atStatement && !atPermission()) elements.push(element());
    },
    ...permissions(reader, view, RECORD_VERBS),
  });
  return view;
}

export function readSetView(reader: Reader, name: string): ViewClauses<SubschemaSet> {
  const view: SubschemaSet & Permissions<SetVerb> = { name, forbidden: [], allowed: [] };
  reader.clauses(permissions(reader, view, SET_VERBS));
  return view;
}

function permissions<V extends string>(
  reader: Reader,
  view: Permissions<Uppercase<V>>,
  verbs: readonly V[],
): Clauses {
  return Object.fromEntries(
    verbs.map((verb) => [verb, () => permit(reader, view, verb.toUpperCase() as Uppercase<V>)]),
  );
}

function permit<T>(reader: Reader, { forbidden, allowed }: Permissions<T>, what: T): void {
  reader.skipNoise('IS');
  (reader.accept('NOT') ? forbidden : allowed).push(what);
  reader.expect('ALLowed');
}
