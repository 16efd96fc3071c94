/** SQL-defined tables and views, as the catalog keeps them. */
export type TypeName =
  | 'CHARACTER'
  | 'VARCHAR'
  | 'BINARY'
  | 'GRAPHIC'
  | 'VARGRAPHIC'
  | 'SMALLINT'
  | 'INTEGER'
  | 'LONGINT'
  | 'DECIMAL'
  | 'NUMERIC'
  | 'REAL'
  | 'DOUBLE PRECISION'
  | 'DATE'
  | 'TIME'
  | 'TIMESTAMP';

/** A type as it is declared. */
export interface DataType {
  readonly name: TypeName;
  /** The length of a string, or the precision of a decimal. */
  readonly size?: number;
  readonly scale?: number;
  readonly unsigned?: boolean;
}

export interface ColumnDefinition {
  readonly name: string;
  readonly type: DataType;
  readonly notNull: boolean;
  /** What an INSERT that leaves it out gives it: the type's own default, or else an expression, as written. */
  readonly default?: true | string;
}

export interface KeyColumnDefinition {
  readonly name: string;
  readonly descending: boolean;
}

export interface IndexDefinition {
  readonly name: string;
  /** With none, it is in db-key order. */
  readonly columns: readonly KeyColumnDefinition[];
  readonly unique: boolean;
  /** The system-owned set that it is. */
  readonly set: string;
}

export interface TableName {
  readonly schema: string;
  readonly name: string;
}

/** It belongs to the referencing table. */
export interface ConstraintDefinition {
  readonly name: string;
  readonly columns: readonly string[];
  readonly referenced: TableName;
  readonly referencedColumns: readonly string[];
  /** The set that it is, if it is linked. A row is a member while no column of its foreign key is null. */
  readonly set?: string;
}

export interface TableDefinition extends TableName {
  readonly kind: 'table';
  readonly columns: readonly ColumnDefinition[];
  /** Conditions, as written. */
  readonly checks: readonly string[];
  readonly calc?: { readonly columns: readonly string[]; readonly unique: boolean };
  readonly indexes: readonly IndexDefinition[];
  readonly constraints: readonly ConstraintDefinition[];
}

export interface ViewDefinition extends TableName {
  readonly kind: 'view';
  readonly columns: readonly string[];
  /** The query, as written. */
  readonly query: string;
  /** The schema in which the query's unqualified names are looked for. */
  readonly currentSchema: string;
  readonly checkOption: boolean;
}
