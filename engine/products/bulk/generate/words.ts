/** A COBOL name as evidence: its words, with the usual short forms written out. */

const SHORT_FORMS: Readonly<Record<string, string>> = {
  ID: 'NO NUM NBR NR NUMB NUMBER IDENT KEY',
  CODE: 'CD CDE',
  NAME: 'NM NAM NME',
  DATE: 'DT DTE',
  YEAR: 'YR YY YYYY CCYY',
  MONTH: 'MO MM MTH',
  DAY: 'DD DY',
  CENTURY: 'CC',
  AMOUNT: 'AMT',
  QUANTITY: 'QTY',
  COUNT: 'CNT',
  ADDRESS: 'ADDR ADR',
  DESCRIPTION: 'DESC DESCR DSC',
  STATUS: 'STAT STS',
  SEQUENCE: 'SEQ',
  PERCENT: 'PCT',
  PHONE: 'TEL TELEPHONE FAX MOBILE',
  FLAG: 'FLG IND INDICATOR SW SWITCH',
  ZIP: 'ZIPCODE POSTAL POSTCODE',
  CUSTOMER: 'CUST',
  EMPLOYEE: 'EMP EMPL',
  DEPARTMENT: 'DEPT',
  PRODUCT: 'PROD',
  ORDER: 'ORD',
  ACCOUNT: 'ACCT',
  BALANCE: 'BAL',
  SUPPLIER: 'SUPP',
  VENDOR: 'VEND',
  MINIMUM: 'MIN',
  MAXIMUM: 'MAX',
};

const LONG_FORMS = new Map(
  Object.entries(SHORT_FORMS).flatMap(([long, shorts]) => shorts.split(' ').map((short) => [short, long])),
);

/** `CUST-NO-0611` gives CUSTOMER and ID. Numbers, such as a record's suffix, say nothing. */
export function wordsOf(name: string): string[] {
  return name
    .split(/[^A-Z]+/)
    .filter((word) => word !== '')
    .map((word) => LONG_FORMS.get(word) ?? word);
}

/** Whether a word could stand for a name: WHSE for WAREHOUSE, or INS for INSURANCE-PLAN. */
export function standsFor(word: string, name: string): boolean {
  const letters = new RegExp(`^${word.replace(/\B/g, '.*')}`);
  const words = wordsOf(name);
  return word.length > 1 && [...words, words.join('')].some((each) => letters.test(each));
}
