/** The AREA, RECORD and SET statements of a subschema: what a program sees, and what it may do. */
import type {
  SubschemaArea,
  SubschemaRecord,
  SubschemaSet,
  UsageMode,
} from '../../../dictionary/subschema.js';
import type { Clauses, Reader } from './reader.js';

const SET_VERBS = ['CONnect', 'DISconnect', 'FINd', 'KEEp'] as const;
const RECORD_VERBS = [...SET_VERBS, 'ERAse', 'GET', 'MODify', 'STOre'] as const;
const SHARING = ['SHAred', 'PROtected', 'EXClusive'] as const;
const ACCESS = ['RETrieval', 'UPDate'] as const;

export function readAreaView(reader: Reader, name: string): SubschemaArea {
  const forbidden = new Set<UsageMode>();
  let defaultMode: UsageMode | undefined;
  const mode = (): UsageMode =>
    `${reader.acceptOneOf(...SHARING) ?? 'SHARED'} ${reader.expectOneOf(...ACCESS)}`;
  const permission = (): void => {
    reader.reset(reader.mark() - 1);
    permit(reader, forbidden, mode());
  };
  reader.clauses({
    DEFault: () => {
      reader.skipNoise('USAge', 'MODe', 'IS');
      defaultMode = reader.accept('NULl') ? undefined : mode();
    },
    ...Object.fromEntries([...SHARING, ...ACCESS].map((keyword) => [`${keyword}...`, permission])),
  });
  return { name, defaultMode, forbidden: [...forbidden].sort() };
}

export function readRecordView(reader: Reader, name: string): SubschemaRecord {
  const forbidden = new Set<Uppercase<(typeof RECORD_VERBS)[number]>>();
  let elements: string[] | undefined;
  const element = (): string => reader.name('element', (each) => ['RECORD', name, each]);
  const atPermission = (): boolean =>
    RECORD_VERBS.some((verb) => ['IS', 'NOT', 'ALLowed'].some((next) => reader.at(verb, next)));
  reader.clauses({
    ELements: () => {
      reader.skipNoise('ARE', 'IS');
      if (reader.accept('ALL')) return;
      elements = reader.list(element);
      while (!reader.atPeriod && !reader.atStatement && !atPermission()) elements.push(element());
    },
    ...permissions(reader, forbidden, RECORD_VERBS),
  });
  return { name, elements, forbidden: [...forbidden].sort() };
}

export function readSetView(reader: Reader, name: string): SubschemaSet {
  const forbidden = new Set<Uppercase<(typeof SET_VERBS)[number]>>();
  reader.clauses(permissions(reader, forbidden, SET_VERBS));
  return { name, forbidden: [...forbidden].sort() };
}

function permissions<V extends string>(
  reader: Reader,
  forbidden: Set<Uppercase<V>>,
  verbs: readonly V[],
): Clauses {
  return Object.fromEntries(
    verbs.map((verb) => [verb, () => permit(reader, forbidden, verb.toUpperCase() as Uppercase<V>)]),
  );
}

function permit<T>(reader: Reader, forbidden: Set<T>, what: T): void {
  reader.skipNoise('IS');
  if (reader.accept('NOT')) forbidden.add(what);
  reader.expect('ALLowed');
}
