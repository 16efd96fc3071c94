/** The cards that say what is read: DATABASE, INPUT, REC, SELECT and BYPASS, PATH and KEY. */
import { notBuilt, type Span } from '../../../base/errors.js';
import { fault } from '../faults.js';
import type { Card } from './cards.js';
import { condition, headings, literal, newName, reference, subscriptOf } from './operands.js';
import type { InputCard, KeyCard, Name, PathCard, PathStep, Program, RecCard, SelectCard } from './syntax.js';
import { type Token, Tokens } from './tokens.js';

const LARGEST = 32_767;

/** A handler for an operand that has one word as its value, and no meaning here. */
export function ignoring(tokens: Tokens, program: Program): (word: Token) => void {
  return (word) => {
    if (tokens.done) tokens.fail('a value');
    tokens.next();
    program.ignored.add(`${word.text}=`);
  };
}

export function databaseCard(tokens: Tokens, program: Program): void {
  const ignore = ignoring(tokens, program);
  tokens.operands({
    'DBNAME=': () => (program.databaseName = tokens.take('word', 'the name of a segment')),
    'DICTNAME=': ignore,
    'DICTNODE=': ignore,
    'DBNODE=': ignore,
    'SYSCTL=': ignore,
    'CVMACH=': ignore,
    LOCAL: () => program.ignored.add('LOCAL'),
  });
}

export function inputCard(tokens: Tokens, span: Span, program: Program): InputCard {
  const input: InputCard = { format: 'F', matchKeys: [], recs: [], groups: [], selects: [], span };
  let db: Token | undefined;
  const atValue = (): boolean => tokens.peek().kind === 'word' && !tokens.is('=', 1);
  const device = (word: Token): void => {
    program.ignored.add(`file type ${word.text}`);
    if (!tokens.accept('(')) return;
    tokens.next();
    tokens.expect(')');
  };
  const unbuilt = (what: string) => (word: Token) => {
    throw notBuilt(what, word.span);
  };
  if (tokens.peek().kind === 'number') input.size = tokens.integer('the record size', 1, LARGEST);
  tokens.operands(
    {
      F: () => (input.format = 'F'),
      U: () => (input.format = 'F'),
      V: () => (input.format = 'V'),
      PS: device,
      IS: device,
      VS: device,
      CARD: () => (input.size ??= 80),
      DB: (word) => {
        db = word;
        if (!tokens.accept('(')) return;
        const type = tokens.expect('D', 'Q', 'I', 'R', 'T');
        if (type !== 'D') throw notBuilt(type === 'Q' ? 'SQL input' : `Input from DB(${type})`, word.span);
        tokens.expect(')');
      },
      'SS=': () => {
        const subschema = tokens.take('word', 'the name of a subschema');
        const schema = atValue() && !tokens.is('DB') ? tokens.next() : undefined;
        const versioned = schema !== undefined && tokens.peek().kind === 'number';
        input.database = {
          subschema,
          schema,
          version: versioned ? tokens.integer('a version', 1, 9999) : undefined,
        };
      },
      'DD=': () => (input.dd = tokens.take('word', 'a DD name').text),
      'MK=': () => {
        do input.matchKeys.push(reference(tokens));
        while (atValue());
        if (input.matchKeys.length > 4) fault('A file has at most four match keys.', input.matchKeys[4].span);
      },
      'MB=': () => (input.unmatched = tokens.expect('Keep', 'Dummy') === 'KEEP' ? 'KEEP' : 'DUMMY'),
      'LT=': ignoring(tokens, program),
      'PW=': ignoring(tokens, program),
      'DD2=': unbuilt('A second volume (DD2=)'),
      'FN=': unbuilt('A file definition from the dictionary (FN=)'),
      'TABLE=': unbuilt('Input from a table (TABLE=)'),
      UM: unbuilt('Input through a module (UM)'),
    },
    () => tokens.peek().kind === 'number' && Boolean(program.ignored.add(`block size ${tokens.next().text}`)),
  );
  if ((db === undefined) !== (input.database === undefined))
    fault('Database input needs both DB and a subschema.', span, 'For example: IN DB SS=EMPSS01');
  if (db !== undefined && (input.dd ?? input.unmatched ?? input.matchKeys.at(0)) !== undefined)
    fault('DD=, MK= and MB= are for files, not for a database.', span);
  if (db === undefined && input.size === undefined)
    fault('INPUT needs the size of a record, or DB.', span, 'For example: IN 80');
  return input;
}

function groupId(tokens: Tokens): Token {
  return /^\w\w$/.test(tokens.peek().text) ? tokens.next() : tokens.fail('a group id of two characters');
}

export function recCard(tokens: Tokens, span: Span, input: InputCard): void {
  const name = newName(tokens);
  if (name.subscript !== undefined) fault('A field repeats as an ELMNT of a GROUP.', name.span);
  const start = tokens.integer('the start position', 1, LARGEST);
  if (tokens.accept('GROUP')) {
    const id = groupId(tokens).text;
    if (tokens.peek(1).kind !== 'end') throw notBuilt('A floating group', tokens.peek().span);
    const [, size, count] = /^([1-9]\d{0,4}|0+[1-9]\d*)(?:\.(.+))?$/.exec(tokens.peek().text) ?? [];
    if (size === undefined) tokens.fail('the size of one occurrence and their count, such as 10.3');
    const repeats = count === undefined ? undefined : subscriptOf(count, tokens.peek().span);
    input.groups.push({ name, start, id, size: Number(size), count: repeats, span });
    return;
  }
  const size = tokens.peek();
  tokens.integer('the size', 1, LARGEST);
  const rec: RecCard = { name, start, size, headers: [], span };
  if (tokens.peek().kind === 'number') rec.type = tokens.integer('the data type', 1, 5);
  tokens.operands(
    {
      'DP=': () => (rec.decimals = tokens.integer('the decimal places', 0, 31)),
      ELMNT: () => (rec.element = groupId(tokens)),
    },
    () => tokens.peek().kind === 'text' && rec.headers.push(...headings(tokens)) > 0,
  );
  input.recs.push(rec);
}

export function selectCard(tokens: Tokens, span: Span, bypass: boolean): SelectCard {
  const buffer = tokens.accept('BUFFER') !== undefined;
  const levelled = tokens.peek(1).kind === 'number';
  const named = !buffer && !tokens.is('WHEN') && tokens.is(['WHEN', 'IN'], levelled ? 2 : 1);
  const record = named ? tokens.take('word', 'a record name') : undefined;
  const level = named && levelled ? tokens.integer('a level', 1, 255) : undefined;
  const inPath = named && tokens.accept('IN') !== undefined;
  if (inPath) tokens.expect('PATH');
  const path = inPath ? tokens.next() : undefined;
  tokens.accept('WHEN');
  const card = { bypass, buffer, record, level, path, condition: condition(tokens), span };
  tokens.end();
  return card;
}

export function pathCard(card: Card): PathCard {
  const { span } = card;
  const given = /^PATH(\S*)/i.exec(card.pieces[0].text)?.[1].toUpperCase() ?? '';
  if (given === '--') throw notBuilt('A dummy path, which is for DB-EXIT,', span);
  if (given.length > 2) fault('A path id has two characters, and then a blank: PATHAA DEPARTMENT.', span);
  const tokens = new Tokens(card, 4 + given.length);
  const id = given === '' ? '**' : given;
  const steps: PathStep[] = [];
  do {
    if (steps.length > 0 && tokens.accept('ALL-MEMBERS')) {
      const enclosed = tokens.accept('(');
      const allMembers = tokens.take('word', 'a set name');
      if (enclosed) tokens.expect(')');
      tokens.end();
      return { id, steps, allMembers, span };
    }
    if (tokens.is('RETURN')) throw notBuilt('RETURN KEY ONLY', tokens.peek().span);
    if (tokens.is(['WHERE', 'WHEN']))
      throw notBuilt('Reading a logical record with WHERE', tokens.peek().span);
    if (steps.push(pathStep(tokens)) > 100) fault('A path has at most 100 records.', span);
  } while (!tokens.done);
  return { id, steps, span };
}

/** In the parentheses, two characters are an alternate id, unless the planner finds that they name a set. */
function pathStep(tokens: Tokens): PathStep {
  const record = tokens.take('word', 'a record name');
  let alternate: Name | undefined;
  let set: Name | undefined;
  if (tokens.accept('(')) {
    if (/^\w\w$/.test(tokens.peek().text)) alternate = tokens.next();
    if (alternate === undefined || !tokens.is(')')) set = tokens.take('word', 'a path id or a set name');
    tokens.expect(')');
  }
  return { record, alternate, set };
}

export function keyCard(tokens: Tokens, span: Span): KeyCard {
  const { text: name, span: at } = tokens.take('word', 'a key field');
  if (name === 'DBKEY') throw notBuilt('KEY DBKEY', at);
  const ranges: KeyCard['ranges'][number][] = [];
  const enclosed = tokens.accept('(');
  do {
    const from = tokens.accept('FIRST') ? undefined : literal(tokens);
    const ranged = from === undefined ? tokens.expect('TO') : tokens.accept('TO');
    ranges.push({
      from,
      to: ranged === undefined ? from : tokens.accept('LAST') ? undefined : literal(tokens),
    });
  } while (enclosed && !tokens.accept(')'));
  tokens.end();
  return { field: { kind: 'reference', name, span: at }, ranges, span };
}
