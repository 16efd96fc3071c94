/** PROFILE: the options of a whole run. */
import { notBuilt } from '../../../base/errors.js';
import { ignoring } from './input-cards.js';
import type { ErrorRule, Profile, Program, Stage } from './syntax.js';
import type { Token, Tokens } from './tokens.js';

export function defaultProfile(): Profile {
  const goOn: ErrorRule = { limit: 25, action: 'IGNORE' };
  return {
    lineSize: 132,
    pageLines: 55,
    dateStyle: 'A',
    timeStamps: [],
    european: false,
    execute: true,
    errors: { SE: goOn, ME: goOn, EE: goOn, OE: { limit: 0, action: 'ABEND' } },
  };
}

export function profileCard(tokens: Tokens, program: Program): void {
  const { profile } = program;
  const ignore = ignoring(tokens, program);
  /** One of the choices, of which the first is not built. */
  const built = ({ text, span }: Token, ...choices: string[]): string => {
    const choice = tokens.expect(...choices);
    if (choice === choices[0]) throw notBuilt(`${text}=${choice}`, span);
    return choice;
  };
  const errorRule = ({ text, span }: Token): void => {
    const limit = tokens.integer('a number of errors', 0, 32_767);
    const action = tokens.accept('IGNORE', 'STOP', 'ABEND', 'CANCEL')?.text;
    if (tokens.peek().kind === 'number') program.ignored.add(`return code ${tokens.next().text}`);
    if (tokens.is(['DUMP', 'NODUMP'])) program.ignored.add(tokens.next().text);
    if (!(text in profile.errors)) throw notBuilt(`${text}=, which is for user modules,`, span);
    const usual = profile.errors[text as Stage].action;
    const chosen = action === undefined ? usual : action === 'IGNORE' || action === 'STOP' ? action : 'ABEND';
    profile.errors[text as Stage] = { limit, action: chosen };
  };
  tokens.operands({
    'LS=': () => (profile.lineSize = tokens.integer('the line size', 1, 150)),
    'LP=': () => (profile.pageLines = tokens.integer('the lines on a page', 1, 32_767)),
    'DS=': (word) => (profile.dateStyle = built(word, 'H', 'A', 'E', 'C')),
    'TS=': () => {
      do profile.timeStamps = [...profile.timeStamps, tokens.expect('Y', 'N') === 'Y'];
      while (profile.timeStamps.length < 3 && tokens.is(['Y', 'N']));
    },
    'MONEYED=': () => (profile.european = tokens.expect('A', 'E') === 'E'),
    'SSN=': () => (profile.ssnStyle = tokens.expect('D', 'A', 'C').replace('D', '') || undefined),
    'RELEASE=': (word) => built(word, '5', '6'),
    'EX=': (word) => (profile.execute = built(word, 'E', 'W', 'NO') === 'W'),
    'RC=': ({ span }) => {
      throw notBuilt('RC=', span);
    },
    ...Object.fromEntries(['SE=', 'ME=', 'EE=', 'OE=', 'IE=', 'PE='].map((key) => [key, errorRule])),
    ...Object.fromEntries(
      ['HD=', 'USER=', 'PW=', 'PARMLIB=', 'LIBR-PW=', 'SR=', 'SF='].map((key) => [key, ignore]),
    ),
  });
}
