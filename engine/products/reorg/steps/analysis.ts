/** ANALYSIS makes the plan and prints it: how each area is read, and each record's sets and pointers. */
import { grouped } from '../../../base/names.js';
import type { BoundRecord, BoundSet } from '../../../dbms/database.js';
import { fullSr8Length } from '../../../dbms/sr8.js';
import { counterLine, type Job } from '../audit.js';
import type { Layout, Layouts } from '../layouts.js';
import { makePlan, type Plan, type Processing, twin } from '../plan.js';
import type { Request } from '../request.js';

const METHODS: Partial<Record<Processing, string>> = {
  'NOSWEEP - NEXT AND PRIOR': 'USING NEXT AND PRIOR',
  'NOSWEEP - SET WALKING': 'SET WALKING',
};

export function analysis(job: Job, request: Request, layouts: Layouts): Plan {
  const plan = makePlan(request, layouts);
  const { old, next, processing } = plan;
  const areas = [...old.areas.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  job.print('', 'AREA RECAP FOR OLD SUBSCHEMA', '  ----- AREA -----   NBR-PAGES  PROCESSING-TYPE');
  for (const { name, store } of areas) {
    const pages = grouped(store.highest - store.geometry.low + 1);
    job.print(`  ${name.padEnd(18)}${pages.padStart(10)}  ${twin(processing, { name })}`);
  }
  for (const area of areas.filter(({ name }) => processing.get(name) !== 'NOT ACCESSED')) {
    job.print('', `SET LINKAGE RECAP FOR AREA ${area.name}`);
    for (const record of [...area.records].sort((a, b) => a.id - b.id)) job.print(...linkage(plan, record));
  }
  const most = (values: number[]): number => Math.max(0, ...values);
  const keyLength = ({ members }: BoundSet): number => members[0].key?.length ?? 0;
  const indexes = plan.indexes.map((index) => index.next);
  const origin = (age: string, { subschema, dmcl, database }: Layout): string =>
    `NLYZ010I ${age} SUBSCHEMA ${subschema.name}, ${dmcl ? `DMCL ${dmcl}` : 'LAYOUT AS STORED'}, DBNAME ${database.segment.name}`;
  job.print(
    '',
    counterLine(
      'NLYZ006I',
      'MAXIMUM RECORD SIZE FOR NEW SUBSCHEMA',
      most([...next.records.values()].map((record) => record.prefixLength + record.dataLength)),
    ),
    counterLine(
      'NLYZ007I',
      'MAXIMUM CALC KEY SIZE FOR OLD SUBSCHEMA',
      most(plan.moves.map((move) => move.old.calc?.key.length ?? 0)),
    ),
    counterLine('NLYZ012I', 'MAXIMUM SYMBOLIC KEY SIZE FOR INDEXED SET', most(indexes.map(keyLength))),
    counterLine(
      'NLYZ013I',
      'MAXIMUM RECORD SIZE FOR AN SR8 RECORD',
      most(indexes.map((set) => (set.index ? fullSr8Length(keyLength(set), set.index) : 0))),
    ),
    origin('OLD', layouts.old),
    origin('NEW', layouts.next),
    'NLYZ005I END OF ANALYSIS REPORTS',
  );
  return plan;
}

function linkage({ next, sets, processing }: Plan, record: BoundRecord): string[] {
  const title = `  ${String(record.id).padStart(5, '0')} ${record.name.padEnd(17, '.')} RECORD`;
  const linked = [...record.owns, ...record.memberships.map(({ set }) => set)].filter((set) =>
    sets.includes(set),
  );
  if (linked.length === 0) return [`${title}  NO SET LINKAGE / NO EXTRACTS`];
  const after = twin(next.records, record);
  const rolesIn = (set: BoundSet): string[] =>
    record.pointers.filter((pointer) => pointer.set === set.name).map(({ role }) => role);
  const extracts = linked.filter(({ index }) => index === undefined).flatMap(rolesIn).length;
  const place = (age: string, { definition, extent }: BoundRecord): string =>
    `${age} LOCATION MODE OF ${definition.location.mode.padEnd(7)}PAGE RANGE OF ${grouped(extent.low)} ${grouped(extent.high)}`;
  const row = (cells: string[]): string =>
    `    ${cells.map((cell, i) => cell.padEnd([9, 18, 20, 29, 20, 9, 0][i])).join('')}`;
  const viaOwner = (set: BoundSet): string[] => {
    if (after.via?.member.set.name !== set.name) return [];
    const owner = after.via.member.set.owner.record;
    const high = owner.via === undefined || processing.get(owner.area.name) !== 'COPY';
    return [owner.name, owner.definition.location.mode, high ? 'HI-VIA-OWNER' : ''];
  };
  return [
    `${title} ${String(extracts).padStart(3)} EXTRACTS / RECORD  `.padEnd(58) + place('OLD', record),
    ' '.repeat(58) + place('NEW', after),
    row([
      'OWN/MEM',
      '--SET-NAME--',
      '--SET-POINTERS--',
      'POINTER-EXTRACTS-CREATED-BY',
      'NEW VIA-OWNER NAME',
      'LOC-MODE',
    ]),
    ...linked.map((set) =>
      row([
        set.owner.record === record ? 'OWNER' : 'MEMBER',
        set.name,
        rolesIn(set).join(', '),
        set.index ? '' : (METHODS[twin(processing, record.area)] ?? 'AREA SWEEP'),
        ...viaOwner(set),
      ]),
    ),
  ];
}
