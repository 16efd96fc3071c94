/** Reads one command. The DML verbs have a grammar of their own, in dml-parser.ts. */
import { notBuilt } from '../../base/errors.js';
import { CommandScanner } from './command-scanner.js';
import { DML_VERBS, DmlParser, type Vocabulary } from './dml-parser.js';
import { fault } from './messages.js';
import type { Command, Flow, Listing, Local, Reference, Relation } from './syntax.js';

const LOCAL_VERBS = ['MOVE', 'INITialize', 'CINIT', 'DISplay', 'SHOW', 'SET', 'READYList', 'RL'] as const;
const BLOCK_VERBS = ['REPEAT', 'ENDR', 'IFC', 'ELSE', 'ENDIF'] as const;
const FLOW_VERBS = [...BLOCK_VERBS, 'EXITR', 'ON', 'QUIT', 'EXITC', 'ENDC', 'PRINT', 'PERFORM'] as const;
const OPTIONS = ['AUTOHex', 'AHEX', 'LOWERcase', 'LIMIT'] as const;
const LISTINGS = [
  'AREAS',
  'AREANAMES',
  'RECORDS',
  'RECOrdnames',
  'RECS',
  'SETS',
  'SETNAMES',
  'KEYPads',
  'CURRency',
] as const;

/** The rest of the product's verbs. They count when an abbreviation is judged, so none will change its meaning. */
const UNBUILT_VERBS = [
  'EXEC',
  'EDit',
  'LEARN',
  'LIST',
  'LISTC',
  'PAUSE',
  'PROMPT',
  'RESUME',
  'CBIND',
  'EQUate',
  'SAVE',
  'KILL',
  'RENAME',
  'COPY',
  'REPL',
  'HELP',
  'PUT',
  'DELETE',
  'SETSORT',
  'PUTSORT',
  'GETSORT',
  'ENDSORT',
  'SETLIMIT',
] as const;
const UNBUILT_OPTIONS = [
  'AUTObind',
  'ABIND',
  'CLIST',
  'CMDDisplay',
  'COBDisplay',
  'COBOL',
  'INVCHAR',
  'MENU',
  'LRF',
  'MAPIN',
  'DEFEntk',
  'EXIT',
];
const UNBUILT_LISTINGS = ['SCRatch', 'EQUATES', 'OPTions', 'PFKeys', 'KEYS', 'VARIables'];
const SCROLLING = ['UP', 'DOWN', 'LEFT', 'RIGHT', 'LINE', 'END'];

const VERBS = [...DML_VERBS, ...LOCAL_VERBS, ...FLOW_VERBS, ...UNBUILT_VERBS];

const MNEMONICS = {
  'DB-STATUS-OK': '0000',
  'DB-END-OF-SET': '0307',
  'DB-REC-NOT-FOUND': '0326',
  'DB-DUP-ON-STORE': '1205',
  'DB-DUP-ON-MOD': '0805',
  'DB-DUP-ON-CONN': '0705',
  ANYERROR: undefined,
  'ANY-ERROR-STATUS': undefined,
};

const RELATIONS = {
  '=': '=',
  EQ: '=',
  '<>': '<>',
  NE: '<>',
  '<': '<',
  LT: '<',
  '>': '>',
  GT: '>',
  '<=': '<=',
  LE: '<=',
  NG: '<=',
  '>=': '>=',
  GE: '>=',
  NL: '>=',
  MATCHES: 'MATCHES',
  CONTAINS: 'CONTAINS',
} satisfies Record<string, Relation>;

const MOST_CHAINED = 9;

export type BlockVerb = (typeof BLOCK_VERBS)[number];

export function parseCommand(text: string, vocabulary: Vocabulary): Command {
  const scanner = new CommandScanner(text);
  const command = parse(scanner, vocabulary, 0);
  scanner.finish();
  return command;
}

/** The verb of a command, if it opens, divides or closes a group. It never throws, whatever follows the verb. */
export function blockVerbOf(text: string): BlockVerb | undefined {
  const word = /^\s*([\w-]*)/.exec(text)?.[1].toUpperCase() ?? '';
  const fitting = VERBS.filter((verb) => verb.toUpperCase().startsWith(word));
  return BLOCK_VERBS.find((verb) => verb === word || (fitting.length === 1 && fitting[0] === verb));
}

function isOneOf<const K extends string>(verb: string, verbs: readonly K[]): verb is Uppercase<K> {
  return verbs.some((each) => each.toUpperCase() === verb);
}

function parse(s: CommandScanner, vocabulary: Vocabulary, depth: number): Command {
  const secondCommand = (): Command => {
    const { span } = s.peek();
    if (depth === MOST_CHAINED)
      throw fault('secondCommand', `IF and ON nest at most ${MOST_CHAINED} deep.`, span);
    const command = parse(s, vocabulary, depth + 1);
    if (isOneOf(command.verb, BLOCK_VERBS))
      throw fault('secondCommand', `${command.verb} needs a line of its own.`, span);
    return command;
  };
  const { value, span } = s.peek();
  if (/^PF\d+$/.test(value)) throw notBuilt('A PF key', span);
  if (value === ':') throw notBuilt('The description of a CLIST argument', span);
  if (SCROLLING.includes(value)) throw notBuilt(`Scrolling with ${value}`, span);
  // SET and SHOW may be left out.
  if (!VERBS.some((verb) => s.at(verb))) {
    if ([...OPTIONS, ...UNBUILT_OPTIONS].some((option) => s.at(option)))
      return { kind: 'local', ...parseOption(s) };
    if ([...LISTINGS, ...UNBUILT_LISTINGS].some((name) => s.at(name)))
      return { kind: 'local', ...parseListing(s) };
  }
  const verb = s.keyword(...VERBS);
  if (verb === undefined) throw s.unexpected('a command, such as OBTAIN or MOVE', VERBS);
  if (verb === 'BIND' && s.done) return { kind: 'local', verb: 'SHOW', listing: 'RECORDS' };
  if (isOneOf(verb, DML_VERBS))
    return { kind: 'dml', ...new DmlParser(s, vocabulary, secondCommand).parse(verb) };
  if (isOneOf(verb, LOCAL_VERBS)) return { kind: 'local', ...parseLocal(s, verb) };
  if (isOneOf(verb, FLOW_VERBS)) return { kind: 'flow', ...parseFlow(s, verb, secondCommand) };
  const object = verb === 'PUT' || verb === 'DELETE' ? s.needKeyword('SCRatch', 'QUEUE') : undefined;
  throw notBuilt(object === undefined ? verb : `${verb} ${object}`, span);
}

function parseLocal(s: CommandScanner, verb: Uppercase<(typeof LOCAL_VERBS)[number]>): Local {
  const targets = (): Reference[] => {
    const all = [s.target()];
    while (!s.done) {
      if (s.acceptOneOf('VERsion', 'HIGHEST', 'LOWEST', 'REPL', 'REPLACING'))
        throw notBuilt(`The ${s.previous.value} clause`, s.previous.span);
      all.push(s.target());
    }
    return all;
  };
  switch (verb) {
    case 'MOVE': {
      if (s.accept('CORResponding')) throw notBuilt('MOVE CORRESPONDING', s.previous.span);
      const source = s.operand('a literal or a field');
      s.expect('TO');
      return { verb, source, targets: targets() };
    }
    case 'INITIALIZE':
    case 'CINIT':
      return { verb: 'INITIALIZE', targets: targets() };
    case 'DISPLAY': {
      const formats = ['HEX', 'NATive', 'DUMP', 'NODUMP', 'CONTINUE'] as const;
      const item =
        s.done || formats.some((format) => s.at(format)) ? undefined : s.reference('a record or field name');
      const format = s.done ? undefined : s.needKeyword(...formats);
      if (format === undefined || format === 'HEX' || format === 'NATIVE') return { verb, item, format };
      throw notBuilt(`DISPLAY ${format}`, s.previous.span);
    }
    case 'SHOW':
      return parseListing(s);
    case 'READYLIST':
    case 'RL':
      return { verb: 'SHOW', listing: 'AREAS' };
    case 'SET':
      return parseOption(s);
  }
}

function parseListing(s: CommandScanner): Local {
  const unbuilt = s.acceptOneOf(...UNBUILT_LISTINGS);
  if (unbuilt !== undefined) throw notBuilt(`SHOW ${unbuilt}`, s.previous.span);
  const listings: readonly Listing[] = ['AREAS', 'RECORDS', 'SETS', 'KEYPADS', 'CURRENCY'];
  const word = s.acceptOneOf(...LISTINGS) ?? s.needKeyword(...listings);
  return { verb: 'SHOW', listing: listings.find((each) => each.startsWith(word.slice(0, 3))) ?? 'RECORDS' };
}

function parseOption(s: CommandScanner): Local {
  const unbuilt = s.acceptOneOf(...UNBUILT_OPTIONS);
  if (unbuilt !== undefined) throw notBuilt(`SET ${unbuilt}`, s.previous.span);
  if (/\s(HEX|NAT\w*|(NO)?DUMP)\W*$/i.test(s.source))
    throw notBuilt('SET of a display format', s.peek().span);
  const option = s.needKeyword(...OPTIONS);
  if (option === 'LIMIT') return { verb: 'SET LIMIT', passes: s.expectInteger('a number of passes') };
  const on = s.done ? undefined : s.needKeyword('ON', 'OFF') === 'ON';
  return { verb: 'SET', option: option === 'AHEX' ? 'AUTOHEX' : option, on };
}

function parseFlow(s: CommandScanner, verb: (typeof FLOW_VERBS)[number], secondCommand: () => Command): Flow {
  switch (verb) {
    case 'REPEAT':
      return { verb, times: s.keyword('UNTIL') ? Infinity : s.expectInteger('UNTIL or a number of passes') };
    case 'IFC': {
      const left = s.operand('a literal or a field');
      const relation = RELATIONS[s.expectOneOf(...keysOf(RELATIONS))];
      return { verb, left, relation, right: s.operand('a literal or a field') };
    }
    case 'ON': {
      if (s.peek().value.startsWith('LR-')) throw notBuilt('The status of a logical record', s.peek().span);
      if (s.peek().kind !== 'number')
        return { verb, status: MNEMONICS[s.needKeyword(...keysOf(MNEMONICS))], action: secondCommand() };
      if (!/^\d{4}$/.test(s.peek().text)) throw s.unexpected('a status of four digits');
      return { verb, status: s.next().text, action: secondCommand() };
    }
    case 'PRINT':
      s.take(/ALL(?!\S)/iy);
      s.take(/\.\s*$/y);
      return { verb, text: s.freeText() };
    case 'QUIT':
      s.take(/\.\s*$/y);
      return { verb, text: s.freeText() };
    case 'EXITC':
    case 'ENDC':
      return { verb: 'QUIT' };
    case 'PERFORM':
      s.expect('IDMS-STATUS');
      return { verb: 'PERFORM IDMS-STATUS' };
    default:
      return { verb };
  }
}

function keysOf<K extends string>(table: Record<K, unknown>): K[] {
  return Object.keys(table) as K[];
}
