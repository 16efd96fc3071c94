/**
 * The Command Facility: the shell that takes SQL, physical DDL and utilities. It reads one statement at a time and
 * runs it before it looks at the next, so the results before a fault are delivered.
 */
import { Interrupted, located } from '../../base/errors.js';
import type { Message, Report } from '../../base/results.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import { isPhysicalStatement, runPhysicalStatement } from '../ddl/index.js';
import type { Utilities } from '../utilities/index.js';
import { Schemas } from './catalog/schemas.js';
import { explain, type PathStep } from './planner/explain.js';
import { prepare, type QueryResult, runQuery } from './query.js';
import { expectEnd, parseStatement } from './syntax/statement-parser.js';
import { scan } from './syntax/tokens.js';
import type { Statement } from './syntax/tree.js';

export interface Explanation {
  readonly kind: 'explanation';
  readonly path: readonly PathStep[];
}

export type SqlResult = QueryResult | Explanation | Message | Report;

export interface RunOptions {
  /** The most rows to keep of each result. The others are only counted. */
  readonly mostRows?: number;
  /** Runs the utility statements. It is handed in, so that a query need not load it. */
  readonly utilities?: Utilities;
}

/** One user's session, which keeps its current schema from one text to the next. */
export class CommandFacility {
  readonly #cv: CentralVersion;
  readonly #schemas: Schemas;

  constructor(cv: CentralVersion) {
    this.#cv = cv;
    this.#schemas = new Schemas(cv);
  }

  run(
    text: string,
    deliver: (result: SqlResult) => void,
    { mostRows = Infinity, utilities }: RunOptions = {},
  ): void {
    const scanner = scan(text);
    while (!scanner.atEnd) {
      if (scanner.accept(';')) continue;
      if (this.#cv.host.interrupted()) throw new Interrupted();
      const { span } = scanner.peek();
      const utility = utilities?.accepts(scanner) ? utilities : undefined;
      if (utility !== undefined || isPhysicalStatement(scanner)) {
        deliver(utility?.run(scanner) ?? runPhysicalStatement(this.#cv, scanner));
        expectEnd(scanner);
        continue;
      }
      const statement = parseStatement(scanner);
      expectEnd(scanner);
      deliver(located({ span }, () => this.#execute(statement, mostRows)));
    }
  }

  #execute(statement: Statement, mostRows: number): SqlResult {
    const [cv, schemas] = [this.#cv, this.#schemas];
    const message = (text: string): Message => ({ kind: 'message', text });
    switch (statement.kind) {
      case 'select':
        return runQuery(cv, prepare(cv, schemas, statement.query), mostRows);
      case 'explain':
        return { kind: 'explanation', path: explain(prepare(cv, schemas, statement.query)) };
      case 'createSchema':
        return message(schemas.create(statement));
      case 'dropSchema':
        return message(schemas.drop(statement.name));
      case 'setSchema':
        return message(schemas.setCurrent(statement.name));
      case 'commit':
      case 'rollback':
        return message(this.#nothingTo(statement.kind === 'commit' ? 'commit' : 'roll back'));
    }
  }

  #nothingTo(verb: string): string {
    const holders = [...this.#cv.sessions]
      .filter((each) => each.hasUpdates)
      .map(({ identity }) => identity.holder);
    const others = holders.map(
      (holder) => ` The updates that ${holder} holds are for that magic to ${verb}.`,
    );
    return `There is nothing to ${verb}: each statement here is committed as it ends.${others.join('')}`;
  }
}
