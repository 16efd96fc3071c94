/**
 * The Command Facility: the shell that takes SQL, physical DDL and utilities. It reads one statement at a time and
 * runs it before it looks at the next, so the results before a fault are delivered.
 */
import { Interrupted, located } from '../../base/errors.js';
import type { Scanner } from '../../base/scanner.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { Identity } from '../../storage/transaction.js';
import { isPhysicalStatement, runPhysicalStatement } from '../ddl/index.js';
import type { Utilities } from '../utilities/index.js';
import { Schemas } from './catalog/schemas.js';
import { readChange } from './changes/index.js';
import { readDefinition } from './definition/index.js';
import { readQuery } from './query.js';
import type { Action, SqlResult } from './statement.js';
import { expectEnd, parseStatement } from './syntax/statement-parser.js';
import { scan } from './syntax/tokens.js';

const IDENTITY: Identity = { program: 'IDMSOCF', holder: '%%sql' };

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
      const action =
        readQuery(scanner) ?? readChange(scanner) ?? readDefinition(scanner) ?? this.#readOwn(scanner);
      expectEnd(scanner);
      const [cv, schemas] = [this.#cv, this.#schemas];
      deliver(
        located({ span }, () =>
          cv.transact(IDENTITY, (session) => action({ cv, session, schemas, mostRows })),
        ),
      );
    }
  }

  #readOwn(scanner: Scanner): Action {
    const statement = parseStatement(scanner);
    return ({ schemas }) => ({
      kind: 'message',
      text:
        statement.kind === 'setSchema'
          ? schemas.setCurrent(statement.name)
          : this.#nothingTo(statement.kind === 'commit' ? 'commit' : 'roll back'),
    });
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
