/**
 * What a statement about one area, record or set does to a draft. A statement gives only some clauses. They are
 * laid over nothing (ADD), over a part of another schema (SAME AS), or over the part as it stands (MODIFY).
 */
import type { Diagnostic, Span } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import type { SchemaArea } from '../../dictionary/schema.js';
import type { SubschemaArea, SubschemaRecord, SubschemaSet } from '../../dictionary/subschema.js';
import {
  type MemberDraft,
  type OwnerDraft,
  type RecordDraft,
  type SchemaDraft,
  type SetDraft,
  without,
} from './drafts.js';
import { fail, throwAll } from './faults.js';
import { type AreaClauses, DUPLICATES_CLAUSE, type RecordClauses } from './syntax/records.js';
import type { MemberClauses, SetClauses } from './syntax/sets.js';
import type { ViewClauses } from './syntax/views.js';

export type Change =
  | { readonly kind: 'area'; readonly clauses: AreaClauses }
  | { readonly kind: 'record'; readonly clauses: RecordClauses }
  | { readonly kind: 'set'; readonly clauses: SetClauses }
  | { readonly kind: 'area view'; readonly clauses: ViewClauses<SubschemaArea> }
  | { readonly kind: 'record view'; readonly clauses: ViewClauses<SubschemaRecord> }
  | { readonly kind: 'set view'; readonly clauses: ViewClauses<SubschemaSet> };

/** Throws for each of the needs whose value is missing. */
function lacking(what: string, span: Span, needs: readonly (readonly [unknown, string])[]): never {
  const diagnostics = needs.flatMap(([value, clause]): Diagnostic[] =>
    value ? [] : [{ message: `${what} needs ${clause}.`, span }],
  );
  throwAll(diagnostics);
  throw new Error(`${what} lacks nothing.`);
}

/** The clauses without those that only say where to copy from, or what to take out. */
export function omit<T extends object, K extends keyof T>(clauses: T, ...keys: readonly K[]): Omit<T, K> {
  return Object.fromEntries(Object.entries(clauses).filter(([key]) => !keys.includes(key as K))) as Omit<
    T,
    K
  >;
}

/** Clauses that are kept as text. A given one replaces those that start as it does, but users and attributes add up. */
export function keptClauses(
  old: readonly string[] = [],
  given: readonly string[] = [],
): readonly string[] | undefined {
  const replaced = given
    .map((clause) => clause.slice(0, 3))
    .filter((start) => start !== 'USE' && start !== 'INC');
  const all = [
    ...old.filter((clause) => !replaced.includes(clause.slice(0, 3)) && !given.includes(clause)),
    ...given,
  ];
  return all.length > 0 ? all : undefined;
}

/** `kept` is there, but undefined, after EXCLUDE ALL CALLS. */
function keptAfter(
  old: Pick<SchemaArea, 'kept'> | undefined,
  clauses: Pick<SchemaArea, 'kept'>,
): SchemaArea['kept'] {
  const excluded = 'kept' in clauses && clauses.kept === undefined;
  return keptClauses(
    excluded ? old?.kept?.filter((clause) => !/^(?:CAL|PRO)/.test(clause)) : old?.kept,
    clauses.kept,
  );
}

export function changedArea(old: SchemaArea | undefined, clauses: AreaClauses): SchemaArea {
  return { ...old, ...omit(clauses, 'sameAs'), kept: keptAfter(old, clauses) };
}

export function changedView<T extends { readonly forbidden: readonly string[] }>(
  old: T | undefined,
  clauses: ViewClauses<T>,
): T {
  const still = old?.forbidden.filter((what) => !clauses.allowed.includes(what)) ?? [];
  const forbidden = [...new Set([...still, ...clauses.forbidden])].sort();
  return { ...old, ...omit(clauses, 'allowed'), forbidden } as unknown as T;
}

export function changedRecord(old: RecordDraft | undefined, clauses: RecordClauses, span: Span): RecordDraft {
  const record = {
    elements: [],
    ...old,
    ...omit(clauses, 'shares', 'sameAs'),
    kept: keptAfter(old, clauses),
  };
  const { location, within } = record;
  if (location && within) return { ...record, location, within };
  return lacking(`Record ${record.name}`, span, [
    [location, 'LOCATION MODE IS CALC, VIA or DIRECT'],
    [within, 'WITHIN AREA and the name of an area'],
  ]);
}

export function changedSet(old: SetDraft | undefined, clauses: SetClauses, span: Span): SetDraft {
  const { name, order = old?.order, mode = old?.mode } = clauses;
  const base = old && order && mode && suitedTo({ ...old, order, mode }, old);
  const vsam = mode?.kind === 'INDEX' && mode.vsam;
  const owner = changedOwner(base?.owner, clauses.owner) ?? (vsam ? { kind: 'SYSTEM' } : undefined);
  let members = base?.members ?? [];
  for (const { record, span: at } of clauses.excluded) {
    const names = members.map((member) => member.record);
    if (!names.includes(record))
      fail(`${record} is not a member of set ${name}.`, at, suggestion(record, names));
    members = members.filter((member) => member.record !== record);
  }
  const before = members;
  for (const given of clauses.members) {
    const was = before.find(({ record }) => record === given.record);
    const member = changedMember(was, vsam ? { index: 'OMITTED', ...given } : given);
    members =
      was && members.includes(was)
        ? members.map((each) => (each === was ? member : each))
        : [...members, member];
  }
  const peopled = members.length > 0 || old !== undefined;
  if (order && mode && owner && peopled) return { name, order, mode, owner, members };
  return lacking(`Set ${name}`, span, [
    [order, 'ORDER IS FIRST, LAST, NEXT, PRIOR or SORTED'],
    [mode, 'MODE IS CHAIN or INDEX'],
    [owner, 'an OWNER'],
    [peopled, 'a MEMBER'],
  ]);
}

/** A set that has a new order or mode gives up the keys and pointers that only the old ones had. */
function suitedTo(set: SetDraft, old: SetDraft): SetDraft {
  const { order, mode, owner } = set;
  const chained = mode.kind === 'CHAIN';
  const backwards = !chained || mode.linkedToPrior;
  const members = set.members.map((member) => ({
    ...member,
    next: chained ? member.next : undefined,
    prior: chained && backwards ? member.prior : undefined,
    index: chained ? undefined : member.index,
    key: order === 'SORTED' || old.order !== 'SORTED' ? member.key : undefined,
  }));
  return {
    ...set,
    members,
    owner: backwards || owner.kind === 'SYSTEM' ? owner : { ...owner, prior: undefined },
  };
}

function changedOwner(old: OwnerDraft | undefined, given: OwnerDraft | undefined): OwnerDraft | undefined {
  if (old?.kind === 'RECORD' && given?.kind === 'RECORD' && old.record === given.record)
    return { ...old, ...given };
  return old?.kind === 'SYSTEM' && given?.kind === 'SYSTEM' && !given.within ? old : (given ?? old);
}

function changedMember(old: MemberDraft | undefined, clauses: MemberClauses): MemberDraft {
  const { record, span } = clauses;
  const member = { ...old, ...omit(clauses, 'span', 'key') };
  const { mandatory, automatic } = member;
  if (mandatory === undefined || automatic === undefined) {
    fail(
      `Member ${record} needs MANDATORY or OPTIONAL, and AUTOMATIC or MANUAL.`,
      span,
      'A MANDATORY member cannot be disconnected. An AUTOMATIC one is connected when it is stored.',
    );
  }
  // To say LINKED TO OWNER again does not move the pointer.
  const owner = member.owner === 'AUTO' ? (old?.owner ?? 'AUTO') : member.owner;
  const draft = { ...member, mandatory, automatic, owner };
  if (Object.keys(clauses.key).length === 0) return draft;
  const key = { natural: false, compressed: false, ...old?.key, ...clauses.key };
  const { fields } = key;
  if (fields === undefined) fail(`Member ${record} has options of a sort key, but no KEY.`, span);
  const duplicates = key.duplicates ?? (fields[0].name === 'DBKEY' ? 'NOT ALLOWED' : undefined);
  if (duplicates === undefined) fail(`The key of member ${record} needs ${DUPLICATES_CLAUSE}.`, span);
  return { ...draft, key: { ...key, fields, duplicates } };
}

/** The sets that a record owns go with it. Those in which it is a member stay, without it. */
export function withoutRecord(draft: SchemaDraft, name: string): SchemaDraft {
  const sets = draft.sets
    .filter(({ owner }) => owner.kind === 'SYSTEM' || owner.record !== name)
    .map((set) => ({ ...set, members: set.members.filter(({ record }) => record !== name) }));
  return { ...draft, records: without(draft.records, name), sets };
}
