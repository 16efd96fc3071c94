/**
 * What a field is about, judged by its name. The last word that means something decides, as in English: an
 * ORDER-DATE is a date, and a DATE-CODE a code. A name that says nothing takes after the group that holds it.
 */
import type { Field } from '../../../base/layout.js';
import type { Phase, Subject } from './subject.js';
import * as V from './vocabulary.js';
import { wordsOf } from './words.js';

/** All that is known of one occurrence of a field. */
export interface Clues {
  readonly field: Field;
  readonly record: string;
  readonly numeric: boolean;
  /** Its characters, or its digits before the point. */
  readonly width: number;
  /** Whether it is the part of a key that tells records apart. */
  readonly identifies: boolean;
  /** Tells the dates of a record apart: the parts of one date share it. */
  readonly group: number;
  /** How many earlier fields of the record asked about this topic. */
  count(topic: string): number;
}

export interface Theme {
  /** Text, a string of digits, or a number. The caller makes it fit. */
  readonly draw: (subject: Subject) => string | number;
  /** For values that must keep their form even in a unique key: about how many there are. */
  readonly variety?: number;
}

type Rule = (clues: Clues, words: string) => Theme | undefined;

export const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';

function padded(value: number, width: number): string {
  return String(value).padStart(width, '0');
}

/** One word from each list, leaving out the first lists where the field is too short for them. */
function phrase(...lists: (readonly string[])[]): Rule {
  return ({ numeric, width }) => {
    if (numeric) return undefined;
    const used = lists.slice(-Math.max(1, Math.floor(width / 7)));
    return { draw: ({ random }) => used.map((words) => random.pick(words)).join(' ') };
  };
}

/** From `least` to `most`, with small values the commoner. A short field narrows the range. */
function range(least: number, most: number, whole = true): Rule {
  return ({ width, field }) => {
    const high = Math.min(most, 10 ** width - 10 ** -Math.max(field.scale, 0));
    const low = least < high ? least : high / 10;
    const span = high - low + (whole ? 1 : 0);
    return {
      draw: ({ random }) => {
        const value = low + span * random.fraction() ** 2;
        return whole ? Math.floor(value) : value;
      },
    };
  };
}

/** A MINIMUM lies in the lowest third of the range, and a MAXIMUM in the highest. */
function measure(least: number, most: number, whole = false): Rule {
  return (clues, words) => {
    const high = Math.min(most, 10 ** clues.width - 1);
    const low = least < high ? least : high / 10;
    const third = (high - low) / 3;
    if (/\b(MINIMUM|LOW)\b/.test(words)) return range(low, low + third, whole)(clues, words);
    if (/\b(MAXIMUM|HIGH|LIMIT)\b/.test(words)) return range(high - third, high, whole)(clues, words);
    return range(least, most, whole)(clues, words);
  };
}

/** Text about the nth person or place of the record. */
function about(topic: string, tell: (subject: Subject, nth: number, width: number) => string): Rule {
  return (clues) => {
    const nth = clues.count(topic);
    return clues.numeric ? undefined : { draw: (subject) => tell(subject, nth, clues.width) };
  };
}

function phaseOf(words: string): Phase {
  if (/\b(BIRTH\w*|DOB|BORN)\b/.test(words)) return 'birth';
  if (/\b(END\w*|TERM\w*|FINISH\w*|TO|THRU|UNTIL|EXP\w*|CLOS\w+|DUE|STOP|CANCEL\w*)\b/.test(words))
    return 'end';
  if (/\b(SHIP\w*|DISCH\w*|RETURN\w*|PAID|DELIV\w*|UPDATE\w*|LU|LAST|PROM\w*|REQ\w*)\b/.test(words))
    return 'middle';
  return /\b(START\w*|BEG\w*|FROM|HIRE\w*|ORDER\w*|OPEN\w*|ISSUE\w*|EFF\w*|CREAT\w+|ADMI\w+|JOIN\w*|SELECT\w*)\b/.test(
    words,
  )
    ? 'start'
    : 'middle';
}

function datePart(from: number, to: number, variety: number): Rule {
  return ({ width, group }, words) => {
    const phase = phaseOf(words);
    const first = Math.max(from, to - width);
    return { draw: (subject) => subject.date(phase, group).slice(first, to), variety };
  };
}

function julian(date: string): string {
  const [year, month, day] = [+date.slice(0, 4), +date.slice(4, 6), +date.slice(6)];
  return `${year}${padded((Date.UTC(year, month - 1, day) - Date.UTC(year, 0, 0)) / 86_400_000, 3)}`;
}

const date: Rule = ({ width, numeric, field, group }, words) => {
  if (width < 5) return undefined;
  const phase = phaseOf(words);
  let form = (digits: string): string => digits.slice(width < 8 ? 2 : 0);
  // A packed field is often given an odd digit that it does not use.
  if (width === 5 || (width === 7 && field.kind !== 'packed'))
    form = (digits) => julian(digits).slice(-width);
  else if (width >= 10 && !numeric) form = (digits) => digits.replace(/(....)(..)/, '$1-$2-');
  return { draw: (subject) => form(subject.date(phase, group + field.offset)), variety: 3000 };
};

const time: Rule = ({ width, numeric }, words) => {
  const [from, to] = { birth: [0, 23], start: [7, 11], middle: [8, 17], end: [13, 18] }[phaseOf(words)];
  const colon = !numeric && (width === 5 || width >= 8) ? ':' : '';
  const parts = Math.min(3, Math.floor((width + colon.length) / (2 + colon.length)));
  return {
    draw: ({ random }) =>
      [random.between(from, to), random.between(0, 59), random.between(0, 59)]
        .slice(0, parts)
        .map((part) => padded(part, 2))
        .join(colon),
  };
};

/** Numbers from 555-0100 to 555-0199 are kept for fiction. */
const phone: Rule = ({ width, numeric }) => {
  const dash = !numeric && (width >= 12 || width === 8) ? '-' : '';
  return {
    draw: (subject) => {
      if (width === 3) return subject.town(0)[3];
      const local = `555${dash}01${padded(subject.random.between(0, 99), 2)}`;
      return width >= 10 ? subject.town(0)[3] + dash + local : local.slice(-width);
    },
  };
};

const zip: Rule = (clues) => {
  const { width } = clues;
  if (width < 5) return { draw: ({ random }) => padded(random.between(1, 10 ** width - 1), width) };
  const nth = clues.count('zip');
  const more = width >= 9 ? 6 : 2;
  return {
    draw: (subject) => subject.town(nth)[2] + padded(subject.random.between(1, 10 ** more - 1), more),
  };
};

/** No real social security number starts with a 9. */
const socialSecurity: Rule = () => ({ draw: ({ random }) => `9${padded(random.between(0, 49_999_999), 8)}` });

const code: Rule = ({ numeric, width }) => ({
  draw: ({ random }) => {
    const n = Math.floor(8 * random.fraction() ** 2);
    if (numeric) return width > 2 ? (n + 1) * 10 : n + 1;
    return LETTERS[n] + (width > 1 ? padded(n + 1, Math.min(width - 1, 3)) : '');
  },
});

const identifier: Rule = ({ numeric, width, identifies }, words) => {
  const prefix = numeric || width < 5 ? '' : words.slice(0, width < 8 ? 1 : 2);
  const digits = Math.min(width - prefix.length, 7);
  const first = digits >= 4 ? 10 ** (digits - 1) + 1 : 1;
  return {
    draw: ({ serial, random }) => {
      const n = first + (identifies ? serial : random.between(0, Math.min(10 ** digits - 2, 199)));
      return numeric ? n : prefix + padded(n % 10 ** digits, digits);
    },
  };
};

const sequence: Rule = ({ numeric, width }) => ({
  draw: ({ ordinal }) => (numeric ? ordinal + 1 : padded(ordinal + 1, Math.min(width, 4))),
});

/** A word where it fits, else its initial, or a small number. */
function category(words: readonly string[]): Rule {
  return ({ numeric, width }) => ({
    draw: ({ random }) => {
      const word = random.pick(words);
      return numeric ? [...new Set(words)].indexOf(word) + 1 : word.slice(0, width);
    },
  });
}

const firstName = about('first', (subject, nth) => subject.firstName(nth));
const surname = about('last', (subject, nth) => subject.surname(nth));
const person = about('person', (subject, nth, width) =>
  width < 14 ? subject.surname(nth) : `${subject.firstName(nth)} ${subject.surname(nth)}`,
);
const firm: Rule = (clues, words) =>
  (clues.width >= 24 ? phrase(V.STEMS, V.TRADES, V.FIRM_ENDINGS) : phrase(V.STEMS, V.TRADES))(clues, words);
const city = about('city', (subject, nth) => subject.town(nth)[0]);
const street = about(
  'street',
  ({ random }) => `${random.between(1, 980)} ${random.pick(V.STEMS)} ${random.pick(V.ROADS)}`,
);
const remark = about('remark', ({ random }, _, width) => {
  const task = `${random.pick(V.QUALITIES)} ${random.pick(V.TASKS)}`;
  return width < 40 ? task : `${task}, ${random.pick(V.REMARKS)}`;
});
const oneOf =
  (words: readonly string[]): Rule =>
  ({ numeric }) =>
    numeric ? undefined : { draw: ({ random }) => random.pick(words) };
const product = phrase(V.MATERIALS, V.PARTS);

/** What things of each kind are called. */
const NAMES: readonly (readonly [RegExp, Rule])[] = [
  [/\b(FIRST|GIVEN|MIDDLE)\b/, firstName],
  [/\b(LAST|FAMILY)\b/, surname],
  [/\b(CITY|TOWN|BRANCH|OFFICE|WAREHOUSE|STORE|SITE|LOCATION|PORT|AIRPORT|STATION)\b/, city],
  [/\bSTREET\b/, street],
  [/\b(REGION|DISTRICT|TERRITORY|ZONE)\b/, oneOf(V.REGIONS)],
  [/\bCOUNTRY\b/, oneOf(V.COUNTRIES)],
  [/\b(DEPARTMENT|DIVISION|TEAM)\b/, oneOf(V.DEPARTMENTS)],
  [/\b(JOB|POSITION|ROLE)\b/, phrase(V.RANKS, V.JOBS)],
  [/\b(COURSE|SKILL|SUBJECT|CLASS)\b/, phrase(V.LEVELS, V.SUBJECTS)],
  [/\b(PRODUCT|PART|ITEM|MATERIAL|COMPONENT|ASSEMBLY|STOCK)\b/, product],
  [/\b(BOOK|FILM|MOVIE|ALBUM|SONG|PROJECT|SHIP|VESSEL)\b/, phrase(V.MOODS, V.STEMS)],
  [/\b(COMPANY|CO|FIRM|CUSTOMER|SUPPLIER|VENDOR|CARRIER|BANK|PUBLISHER|INSURER|HOSPITAL|ORG\w*)\b/, firm],
  [
    /\b(EMPLOYEE|PERSON|STUDENT|PATIENT|DOCTOR|PHYSICIAN|DENTIST|TEACHER|INSTRUCTOR|AUTHOR|MEMBER|CONTACT|MANAGER|AGENT|DRIVER|OWNER|CLIENT|USER|PLAYER|HOLDER|BORROWER|PASSENGER|SALESMAN|REP|SPOUSE|FULL)\b/,
    person,
  ],
];

/** The name of whatever the field's own words speak of, or else of its record. */
function named(otherwise: Rule, only?: readonly Rule[]): Rule {
  return (clues, words) => {
    for (const text of [words, wordsOf(clues.record).join(' ')]) {
      const rule = NAMES.find(([pattern]) => pattern.test(text))?.[1];
      if (rule !== undefined) return (only?.includes(rule) === false ? otherwise : rule)(clues, words);
    }
    return otherwise(clues, words);
  };
}

const RULES: Readonly<Record<string, Rule>> = {
  'DATE DOB BIRTHDATE BIRTHDAY YYMMDD YYYYMMDD CCYYMMDD TIMESTAMP': date,
  YEAR: datePart(0, 4, 10),
  CENTURY: datePart(0, 2, 1),
  MONTH: datePart(4, 6, 12),
  DAY: datePart(6, 8, 28),
  'TIME HHMM HHMMSS': time,
  NAME: named(phrase(V.MOODS, V.STEMS)),
  TITLE: named(phrase(V.MOODS, V.STEMS)),
  'FNAME FIRSTNAME FORENAME': firstName,
  'LNAME LASTNAME SURNAME': surname,
  'AUTHOR CONTACT MANAGER BY': person,
  'COMPANY EMPLOYER PUBLISHER': firm,
  'INITIAL MI': about('initial', ({ random }) => random.pick(V.MEN)[0]),
  'SEX GENDER': about('sex', (subject, nth, width) =>
    (subject.isWoman(nth) ? 'FEMALE' : 'MALE').slice(0, width < 6 ? 1 : 6),
  ),
  'EMAIL MAIL': about('email', (subject, nth, width) => {
    const first = subject.firstName(nth);
    const user = `${width < 30 ? first[0] : `${first}.`}${subject.surname(nth)}`;
    return `${user.slice(0, Math.max(width - 12, 1))}@example.com`.toLowerCase();
  }),
  'STREET ADDRESS': street,
  'CITY TOWN LOCATION': city,
  'STATE PROVINCE': about('state', (subject, nth) => subject.town(nth)[1]),
  COUNTRY: (clues, words) => oneOf(clues.width < 6 ? V.COUNTRY_CODES : V.COUNTRIES)(clues, words),
  ZIP: zip,
  PHONE: phone,
  'SSN SS': socialSecurity,
  REGION: category(V.REGIONS),
  CURRENCY: oneOf(V.CURRENCIES),
  'COLOR COLOUR': category(V.COLORS),
  'UOM UNIT MEASURE': oneOf(V.UNITS),
  'RELATION RELATIONSHIP': category(V.RELATIONS),
  STATUS: category(V.STATUSES),
  'TYPE KIND CATEGORY CLASS': category(V.KINDS),
  'FLAG ACTIVE': ({ numeric }) => ({ draw: ({ random }) => (numeric ? '10' : 'YN')[random.between(0, 1)] }),
  GRADE: (clues, words) => (clues.numeric ? range(1, 12) : oneOf(['A', 'B', 'B', 'C', 'D']))(clues, words),
  DESCRIPTION: named(remark, [product]),
  'TEXT COMMENT COMMENTS REMARK REMARKS NOTE NOTES REASON MESSAGE': remark,
  'ID ISBN SKU': identifier,
  CODE: (clues, words) => (clues.identifies ? identifier : code)(clues, words),
  'SEQUENCE LINE': (clues, words) => (clues.width > 9 && !clues.numeric ? remark : sequence)(clues, words),
  'SALARY INCOME WAGE PAY': measure(28_000, 160_000, true),
  'BUDGET REVENUE SALES CREDIT LIMIT': measure(5000, 250_000, true),
  'AMOUNT TOTAL BALANCE VALUE PAYMENT PREMIUM CHARGE CHARGES': measure(20, 9000),
  'PRICE COST FEE FARE TAX FINE': measure(2, 400),
  'PERCENT RATE DISCOUNT': (clues, words) =>
    (clues.width === 0 ? range(0, 0.25, false) : measure(0, 25))(clues, words),
  'QUANTITY COUNT UNITS STOCK HAND SIZE CAPACITY SEATS PAGES': measure(1, 120, true),
  'WEIGHT LENGTH WIDTH HEIGHT DISTANCE VOLUME': measure(1, 250),
  'HOURS DAYS MONTHS YEARS DURATION': measure(1, 40, true),
  'LEVEL PRIORITY RANK RATING CREDITS VERSION VER': range(1, 5),
  'SCORE MARK': range(40, 100),
  AGE: range(18, 80),
};

const BY_WORD = new Map(
  Object.entries(RULES).flatMap(([words, rule]) => words.split(' ').map((word) => [word, rule])),
);

/** Words that only say what form a value has: a PHONE-NUMBER is a phone, and a ZIP-CODE a ZIP. */
const FORMS = new Set(['ID', 'CODE', 'AMOUNT']);
const OUTRANK_FORM =
  /^(PHONE|ZIP|SSN?|STATE|COUNTRY|CURRENCY|SEX|SEQUENCE|LINE|STATUS|VERSION|SALARY|BUDGET)$/;

function ownTheme(clues: Clues, own: readonly string[], all: string): Theme | undefined {
  if (clues.width === 3 && !clues.identifies && own.join(' ').endsWith('AREA CODE')) return phone(clues, all);
  if (own[0] === 'ID' && own[1] === 'OF') return range(1, 12)(clues, all);
  // In DATE-OF-SALE, what comes before OF is the noun.
  const words = own.slice(0, own.includes('OF') ? own.indexOf('OF') : own.length).reverse();
  if (FORMS.has(words[0]) && OUTRANK_FORM.test(words[1] ?? '')) words.shift();
  for (const word of words) {
    const theme = BY_WORD.get(word)?.(clues, all);
    if (theme !== undefined) return theme;
  }
  return undefined;
}

export function themeOf(clues: Clues): Theme {
  const own = wordsOf(clues.field.name);
  const outer = wordsOf(clues.field.parent?.name ?? '');
  const all = [...own, ...outer].join(' ');
  const isName = outer.includes('NAME') && /\b(FIRST|MIDDLE|LAST)$/.test(own.join(' '));
  const theme =
    ownTheme(clues, isName ? ['NAME'] : own, all) ??
    (outer.includes('DATE') ? undefined : ownTheme(clues, outer, all)) ??
    (clues.width >= 6 && phaseOf(all) !== 'middle' && /ED( ON)?$/.test(all) ? date(clues, all) : undefined);
  if (theme !== undefined) return theme;
  let rule = clues.width < 6 ? code : clues.width < 24 ? phrase(V.MOODS, V.STEMS) : remark;
  if (clues.numeric) rule = range(1, 1000, clues.field.scale === 0 && clues.field.kind !== 'float');
  return (clues.identifies ? identifier : rule)(clues, all) ?? { draw: () => '' };
}
