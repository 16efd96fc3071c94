/**
 * Larkspur Instruments, an invented maker of weather stations and river gauges: its offices, skills, jobs and
 * departments. Its people are in `staff.ts`.
 */
import type { Address } from './loader.js';

export interface Office extends Address {
  readonly code: string;
  readonly areaCode: string;
  /** Where its staff live: a town and its postal code. */
  readonly towns: readonly (readonly [string, string])[];
}

// prettier-ignore
export const OFFICES: readonly Office[] = [
  { code: '001', street: '40 BAROMETER ROW', city: 'PORTLAND', state: 'ME', zip: '04101', areaCode: '207',
    towns: [['PORTLAND', '04103'], ['FALMOUTH', '04105'], ['WESTBROOK', '04092'], ['YARMOUTH', '04096']] },
  { code: '002', street: '7 MILLRACE LANE', city: 'BURLINGTON', state: 'VT', zip: '05401', areaCode: '802',
    towns: [['BURLINGTON', '05408'], ['WINOOSKI', '05404'], ['SHELBURNE', '05482']] },
  { code: '005', street: '2200 FOUNDRY ROAD', city: 'DULUTH', state: 'MN', zip: '55806', areaCode: '218',
    towns: [['DULUTH', '55804'], ['PROCTOR', '55810'], ['CLOQUET', '55720']] },
  { code: '008', street: '915 CHINOOK WAY', city: 'BOULDER', state: 'CO', zip: '80301', areaCode: '303',
    towns: [['BOULDER', '80304'], ['LONGMONT', '80501'], ['LYONS', '80540']] },
  { code: '012', street: '63 TIDEWATER STREET', city: 'SAVANNAH', state: 'GA', zip: '31401', areaCode: '912',
    towns: [['SAVANNAH', '31405'], ['POOLER', '31322']] },
];

/** Name and description. A skill's id is 1010, 1020 and so on, in this order. */
export const SKILLS = {
  ACCOUNTING: 'LEDGERS, ACCRUALS AND THE MONTHLY CLOSE',
  ASSEMBLY: 'BUILDING INSTRUMENTS FROM DRAWINGS',
  AUDITING: 'CHECKING THAT WHAT WAS WRITTEN DOWN IS WHAT HAPPENED',
  BUDGETING: 'PLANNING A YEAR OF SPENDING, AND KEEPING TO IT',
  CALIBRATION: 'SETTING SENSORS AGAINST A REFERENCE STANDARD',
  CIRCUITS: 'ANALOG AND DIGITAL CIRCUIT DESIGN',
  CLIMBING: 'SAFE WORK ON MASTS AND TOWERS',
  COBOL: 'BATCH AND ONLINE PROGRAMMING IN COBOL',
  DRAFTING: 'MECHANICAL DRAWINGS AND TOLERANCES',
  FIRMWARE: 'SOFTWARE FOR DATA LOGGERS THAT RUN ON A BATTERY',
  'FIRST AID': 'CERTIFIED WORKPLACE FIRST AID',
  FORECASTING: 'READING THE MODELS, AND KNOWING WHEN NOT TO',
  FRENCH: 'BUSINESS FRENCH, SPOKEN AND WRITTEN',
  GLASSWORK: 'BLOWING AND SEALING THERMOMETER TUBES',
  HYDROLOGY: 'RIVER LEVELS, FLOW AND FLOOD WARNING',
  IDMS: 'DESIGN AND CARE OF NETWORK DATABASES',
  INTERVIEWING: 'FINDING AND CHOOSING NEW STAFF',
  JCL: 'JOB CONTROL AND BATCH SCHEDULING',
  LEADERSHIP: 'SETTING A COURSE AND BRINGING PEOPLE ALONG',
  MACHINING: 'LATHE AND MILL WORK IN BRASS AND STEEL',
  NEGOTIATION: 'REACHING TERMS THAT BOTH SIDES WILL KEEP',
  PAYROLL: 'WAGES, DEDUCTIONS AND FILINGS',
  PRESENTING: 'EXPLAINING A PRODUCT TO A FULL ROOM',
  RADIO: 'TELEMETRY BY VHF AND SATELLITE',
  SOLDERING: 'FINE HAND SOLDERING AND REWORK',
  SPANISH: 'BUSINESS SPANISH, SPOKEN AND WRITTEN',
  STATISTICS: 'SAMPLING, ERROR BARS AND TIME SERIES',
  WRITING: 'MANUALS AND REPORTS THAT PEOPLE FINISH READING',
} as const;

export type Skill = keyof typeof SKILLS;

/** What anyone might know, whatever their job. */
export const COMMON_SKILLS: readonly Skill[] = ['FIRST AID', 'FRENCH', 'SPANISH', 'WRITING', 'PRESENTING'];

/** Id, title, least and greatest salary in thousands, what the holder does, and the skills that it takes. */
export type Job = readonly [
  id: number,
  title: string,
  least: number,
  most: number,
  duty: string,
  skills: readonly Skill[],
];

export interface Department {
  readonly id: number;
  readonly name: string;
  /** Codes of the offices that it works from. Its head sits in the first. */
  readonly offices: readonly string[];
  /** Its jobs from the top down, each with how many hold it. The first is the head's. */
  readonly ladder: readonly (readonly [count: number, job: Job])[];
}

// prettier-ignore
export const DEPARTMENTS: readonly Department[] = [
  { id: 100, name: 'EXECUTIVE OFFICE', offices: ['001'], ladder: [
    [1, [9001, 'PRESIDENT', 210, 260, 'LEADS THE COMPANY AND ANSWERS TO ITS BOARD', ['LEADERSHIP', 'NEGOTIATION', 'BUDGETING']]],
    [2, [9011, 'EXECUTIVE ASSISTANT', 58, 78, 'KEEPS THE CALENDAR, THE MINUTES AND THE PEACE', ['WRITING', 'BUDGETING']]]] },
  { id: 1000, name: 'PEOPLE AND PAYROLL', offices: ['001'], ladder: [
    [1, [1001, 'PERSONNEL DIRECTOR', 118, 148, 'SETS POLICY ON HIRING, PAY AND BENEFITS', ['LEADERSHIP', 'INTERVIEWING']]],
    [2, [1011, 'RECRUITER', 60, 82, 'FINDS AND INTERVIEWS CANDIDATES', ['INTERVIEWING', 'NEGOTIATION']]],
    [3, [1021, 'PAYROLL CLERK', 42, 56, 'RUNS THE PAYROLL AND HANDLES CLAIMS', ['PAYROLL', 'ACCOUNTING']]]] },
  { id: 2000, name: 'FINANCE', offices: ['001'], ladder: [
    [1, [2001, 'CONTROLLER', 135, 170, 'ANSWERS FOR THE BOOKS AND THE BUDGET', ['LEADERSHIP', 'ACCOUNTING', 'BUDGETING']]],
    [2, [2011, 'ACCOUNTANT', 68, 94, 'CLOSES THE MONTH AND PREPARES THE AUDIT', ['ACCOUNTING', 'AUDITING']]],
    [5, [2021, 'BOOKKEEPER', 44, 60, 'POSTS INVOICES AND CHASES PAYMENTS', ['ACCOUNTING', 'PAYROLL']]]] },
  { id: 3100, name: 'DATA PROCESSING', offices: ['002', '001'], ladder: [
    [1, [3001, 'SYSTEMS DIRECTOR', 140, 175, 'RUNS THE COMPUTER ROOM AND ITS PROJECTS', ['LEADERSHIP', 'IDMS', 'BUDGETING']]],
    [2, [3011, 'DATABASE ADMIN', 102, 134, 'DESIGNS, TUNES AND RECOVERS THE DATABASES', ['IDMS', 'JCL', 'COBOL']]],
    [7, [3021, 'PROGRAMMER', 72, 100, 'WRITES AND MAINTAINS BUSINESS PROGRAMS', ['COBOL', 'IDMS', 'JCL']]],
    [3, [3031, 'COMPUTER OPERATOR', 44, 60, 'SEES THE NIGHT BATCH THROUGH TO MORNING', ['JCL']]]] },
  { id: 4000, name: 'SALES', offices: ['001', '008', '012'], ladder: [
    [1, [4001, 'SALES DIRECTOR', 130, 165, 'SETS PRICES, TARGETS AND TERRITORIES', ['LEADERSHIP', 'NEGOTIATION', 'PRESENTING']]],
    [3, [4011, 'REGIONAL MANAGER', 88, 115, 'LEADS THE SELLING IN ONE REGION', ['NEGOTIATION', 'LEADERSHIP']]],
    [11, [4021, 'SALES REPRESENTATIVE', 52, 76, 'SELLS TO AIRPORTS, FARMS AND WATER BOARDS', ['NEGOTIATION', 'PRESENTING']]]] },
  { id: 5100, name: 'INSTRUMENT DESIGN', offices: ['002', '008'], ladder: [
    [1, [5001, 'CHIEF ENGINEER', 150, 190, 'DECIDES WHAT IS BUILT, AND SIGNS THE DRAWINGS', ['LEADERSHIP', 'CIRCUITS', 'CALIBRATION']]],
    [3, [5011, 'SENIOR ENGINEER', 112, 142, 'TAKES AN INSTRUMENT FROM SKETCH TO PRODUCTION', ['CIRCUITS', 'FIRMWARE', 'RADIO']]],
    [7, [5021, 'DESIGN ENGINEER', 80, 108, 'DESIGNS SENSORS, BOARDS AND HOUSINGS', ['CIRCUITS', 'FIRMWARE', 'DRAFTING']]],
    [3, [5031, 'DRAFTER', 50, 68, 'TURNS DESIGNS INTO SHOP DRAWINGS', ['DRAFTING']]]] },
  { id: 5200, name: 'ATMOSPHERIC RESEARCH', offices: ['008'], ladder: [
    [1, [5101, 'CHIEF SCIENTIST', 145, 185, 'CHOOSES THE QUESTIONS WORTH MEASURING', ['LEADERSHIP', 'FORECASTING', 'STATISTICS']]],
    [3, [5111, 'METEOROLOGIST', 86, 118, 'TESTS INSTRUMENTS AGAINST REAL WEATHER', ['FORECASTING', 'STATISTICS']]],
    [5, [5121, 'RESEARCH ASSISTANT', 50, 68, 'LAUNCHES BALLOONS AND TENDS THE RIVER GAUGES', ['HYDROLOGY', 'STATISTICS']]]] },
  { id: 6200, name: 'MANUFACTURING', offices: ['005'], ladder: [
    [1, [6001, 'PLANT MANAGER', 120, 152, 'RUNS THE PLANT, SAFELY AND ON TIME', ['LEADERSHIP', 'BUDGETING', 'MACHINING']]],
    [3, [6011, 'SHIFT SUPERVISOR', 72, 92, 'PLANS AND CHECKS THE WORK OF ONE SHIFT', ['LEADERSHIP', 'ASSEMBLY', 'AUDITING']]],
    [6, [6021, 'INSTRUMENT MAKER', 54, 72, 'MAKES THE PARTS THAT CANNOT BE BOUGHT', ['MACHINING', 'GLASSWORK', 'CALIBRATION']]],
    [18, [6031, 'ASSEMBLER', 38, 52, 'BUILDS, TESTS AND PACKS INSTRUMENTS', ['ASSEMBLY', 'SOLDERING']]]] },
  { id: 7300, name: 'FIELD SERVICE', offices: ['012', '005', '008'], ladder: [
    [1, [7001, 'SERVICE DIRECTOR', 112, 142, 'KEEPS EVERY STATION IN THE FIELD REPORTING', ['LEADERSHIP', 'RADIO']]],
    [3, [7011, 'CREW CHIEF', 72, 94, 'LEADS A CREW THAT INSTALLS STATIONS', ['CLIMBING', 'CALIBRATION', 'LEADERSHIP']]],
    [13, [7021, 'FIELD TECHNICIAN', 48, 70, 'REPAIRS STATIONS, OFTEN IN THE WEATHER THEY MEASURE', ['CALIBRATION', 'CLIMBING', 'RADIO']]]] },
  // Approved, but not yet staffed.
  { id: 8000, name: 'POLAR PROGRAMS', offices: ['005'], ladder: [
    [0, [8001, 'EXPEDITION LEADER', 105, 135, 'WILL TAKE THE FIRST STATIONS ONTO THE ICE', ['LEADERSHIP', 'FORECASTING', 'FIRST AID']]]] },
];
