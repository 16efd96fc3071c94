/** A deck as it was written. Names are not yet resolved: that is the work of `check/`. */
import type { Decimal } from '../../../base/decimal.js';
import type { Span } from '../../../base/errors.js';

export interface Name {
  readonly text: string;
  readonly span: Span;
}

/** `name [(record level)] [.subscript]` */
export interface Reference {
  readonly kind: 'reference';
  readonly name: string;
  readonly record?: string;
  readonly level?: number;
  readonly subscript?: number | Reference;
  readonly span: Span;
}

export type Literal =
  | { readonly kind: 'text' | 'hex'; readonly text: string; readonly span: Span }
  | { readonly kind: 'number'; readonly value: Decimal; readonly text: string; readonly span: Span };

export type Operand = Reference | Literal;

export type Comparison = 'EQ' | 'NE' | 'GT' | 'LT' | 'GE' | 'LE';

/** Lists and ranges have become the simple tests that they stand for. */
export type Condition =
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Condition[] }
  | { readonly kind: 'compare'; readonly left: Operand; readonly op: Comparison; readonly right: Operand }
  | { readonly kind: 'numeric'; readonly field: Reference; readonly wanted: boolean }
  | { readonly kind: 'eof'; readonly wanted: boolean; readonly span: Span };

export type Operator = '+' | '-' | 'X' | '/';

export type Expression =
  | Operand
  | {
      readonly kind: 'operation';
      readonly op: Operator;
      readonly left: Expression;
      readonly right: Expression;
    };

export type Statement =
  | {
      readonly kind: 'compute';
      readonly value: Expression;
      readonly round: boolean;
      readonly result: Reference;
    }
  | { readonly kind: 'MOVE' | 'CONVERT'; readonly value: Operand; readonly result: Reference }
  | { readonly kind: 'if'; readonly condition: Condition; readonly then: Statement }
  | { readonly kind: 'branch' | 'PERFORM'; readonly label: number; readonly span: Span }
  | { readonly kind: 'PICK' | 'UNPICK' | 'TAKE' | 'RELS' | 'DROP'; readonly lines: readonly Name[] }
  | { readonly kind: 'RETURN' | 'HEAD' | 'STOP-RUN' | 'STOP-RPT'; readonly span: Span };

export interface ProcessCard {
  readonly label?: number;
  /** A card may be only a label. */
  statement?: Statement;
  readonly span: Span;
}

export interface RecCard {
  readonly name: Reference;
  readonly start: number;
  readonly size: Name;
  type?: number;
  decimals?: number;
  /** The id of the group that it is an element of. */
  element?: Name;
  readonly headers: string[];
  readonly span: Span;
}

export interface GroupCard {
  readonly name: Reference;
  readonly start: number;
  readonly id: string;
  readonly size: number;
  readonly count?: number | Reference;
  readonly span: Span;
}

export interface SelectCard {
  readonly bypass: boolean;
  readonly buffer: boolean;
  readonly record?: Name;
  readonly level?: number;
  readonly path?: Name;
  readonly condition: Condition;
  readonly span: Span;
}

export interface InputCard {
  size?: number;
  format: 'F' | 'V';
  dd?: string;
  readonly matchKeys: Reference[];
  unmatched?: 'KEEP' | 'DUMMY';
  /** With `DB`. */
  database?: { readonly subschema: Name; readonly schema?: Name; readonly version?: number };
  readonly recs: RecCard[];
  readonly groups: GroupCard[];
  readonly selects: SelectCard[];
  readonly span: Span;
}

export interface PathStep {
  readonly record: Name;
  readonly alternate?: Name;
  readonly set?: Name;
}

export interface PathCard {
  readonly id: string;
  readonly steps: readonly PathStep[];
  readonly allMembers?: Name;
  readonly span: Span;
}

export interface KeyCard {
  readonly field: Reference;
  /** A single value is a range with the same literal at both ends. FIRST and LAST are undefined. */
  readonly ranges: readonly { readonly from?: Literal; readonly to?: Literal }[];
  readonly span: Span;
}

export interface WorkField {
  readonly name: string;
  /** Type 1: it is given its initial value again for the output phase. */
  readonly renewed: boolean;
  readonly count?: number;
  readonly decimals?: number;
  readonly initial: readonly Literal[];
  readonly span: Span;
}

/** A type 15 card. */
export type ImpliedSubscript =
  | {
      readonly kind: 'alias';
      readonly name: string;
      readonly base: Reference;
      readonly increment: number;
      readonly span: Span;
    }
  | {
      readonly kind: 'group';
      readonly id: string;
      readonly subscript: number | Reference;
      readonly span: Span;
    };

export interface WorkCards {
  readonly fields: WorkField[];
  readonly implied: ImpliedSubscript[];
}

export interface SortKey {
  readonly field: Reference;
  /** The spacing after its totals. Only a control break has one. */
  readonly breakCode?: string;
  readonly descending: boolean;
  readonly span: Span;
}

export type LineType = 'header' | 'detail' | 'total';

export interface EditCard {
  readonly type: LineType;
  readonly line: number;
  readonly column: number;
  readonly relative: boolean;
  readonly spacing: string;
  readonly value: Operand;
  size?: number;
  decimals?: number;
  /** `F$`, `FM`. */
  format?: Name;
  mask?: Name;
  heading?: 'HR' | 'HF' | readonly string[];
  readonly span: Span;
}

export interface ReportCards {
  readonly number: string;
  title?: string;
  output?: { size?: number; only?: 'detail' | 'total'; pageLines?: number };
  sort?: { readonly keys: readonly SortKey[]; readonly sorted: boolean };
  readonly work: WorkCards;
  readonly edits: EditCard[];
  readonly inputLogic: ProcessCard[];
  readonly breakLogic: ProcessCard[];
  /** One of its edit or SORT cards could not be read, so what seems to be missing may not be. */
  incomplete: boolean;
  readonly span: Span;
}

/** Where a data error was met, by the name of its PROFILE option. */
export type Stage = 'SE' | 'ME' | 'EE' | 'OE';

export interface ErrorRule {
  /** How many errors are listed. The action follows the next. */
  readonly limit: number;
  readonly action: 'IGNORE' | 'STOP' | 'ABEND';
}

export interface Profile {
  lineSize: number;
  pageLines: number;
  dateStyle: string;
  /** For the sequential listing, the input listing and the titles. */
  timeStamps: readonly boolean[];
  european: boolean;
  ssnStyle?: string;
  execute: boolean;
  readonly errors: Record<Stage, ErrorRule>;
}

export interface Program {
  readonly profile: Profile;
  /** The stretches of lines that PARAM=NOLIST keeps out of the listings. */
  readonly unlisted: { readonly from: number; to: number }[];
  databaseName?: Name;
  readonly inputs: InputCard[];
  readonly paths: PathCard[];
  readonly keys: KeyCard[];
  readonly globalWork: WorkCards;
  readonly reports: Map<string, ReportCards>;
  /** The words of faulty cards that define names: a use of one is not a second fault. */
  readonly spoiled: Set<string>;
  /** An INPUT or PATH card, or copied code, could not be read, so no name can be checked. */
  unreadable: boolean;
  /** Operands that mean nothing off the mainframe. */
  readonly ignored: Set<string>;
}
