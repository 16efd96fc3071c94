/** What `run --check` does: finds the first place where a cell's new outputs differ from its stored ones. */
import { isDeepStrictEqual, stripVTControlCharacters } from 'node:util';
import type { JsonObject } from '../../protocol/fields.js';
import { plainText, type Output } from './notebook.js';
import { settled } from './output-area.js';

const MONTH = '(?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]*';

/** The ways in which reports print a date or a time of day. */
const DATE_OR_TIME = new RegExp(
  [
    String.raw`\d{4}-\d\d-\d\d(?:[-T ]\d\d[.:]\d\d[.:]\d\d(?:\.\d+)?)?`,
    String.raw`\d{1,4}/\d\d/\d{2,4}`,
    String.raw`\d\d?:\d\d(?::\d\d(?:\.\d+)?)?`,
    String.raw`\d\d\.\d\d\.\d\d(?:\.?\d+)?`,
    String.raw`\d\d?[ -]?${MONTH}[ -]?\d{2,4}`,
    String.raw`${MONTH} +\d\d?, +\d{4}`,
    String.raw`(?<=\b(?:DATE|TIME)\b[ :=.]*)\d[\d.]{4,}`,
  ].join('|'),
  'gi',
);

const CLOCK_HINT =
  'A date or a time differs. Fix the clock in the first cell, as in %config clock=2025-01-31T09:00, and store the outputs again.';

/** The longest stretch of a line that is quoted, and how much of that comes before the difference. */
const EXCERPT = 140;
const LEAD = 40;

/** Lines that describe the difference, or none. Execution counts and metadata are not compared. */
export function differences(storedOutputs: readonly Output[], fresh: readonly Output[]): string[] {
  const stored = settled(storedOutputs);
  for (let index = 0; index < Math.min(stored.length, fresh.length); index++) {
    const found = compare(stored[index], fresh[index]);
    if (found) return [`output ${index + 1} ${found[0]}`, ...found.slice(1)];
  }
  if (stored.length === fresh.length) return [];
  return [`the number of outputs differs: ${stored.length} stored, ${fresh.length} now.`];
}

function compare(stored: Output, fresh: Output): string[] | undefined {
  if (kindOf(stored) !== kindOf(fresh))
    return [`was stored as ${kindOf(stored)} and is now ${kindOf(fresh)}.`];
  const [before, after] = [formsOf(stored), formsOf(fresh)];
  for (const form of new Set(['text/plain', ...Object.keys(before), ...Object.keys(after)])) {
    const [was, now] = [before[form], after[form]];
    if (isDeepStrictEqual(was, now)) continue;
    if (was === undefined || now === undefined)
      return [`has ${was === undefined ? 'gained' : 'lost'} its ${form}.`];
    if (typeof was !== 'string' || typeof now !== 'string') return [`differs in its ${form}.`];
    return compareText(form, was.split('\n'), now.split('\n'));
  }
  return undefined;
}

function compareText(form: string, was: readonly string[], now: readonly string[]): string[] {
  const line = firstDifference(was, now);
  const [wasLine, nowLine] = [was.at(line), now.at(line)];
  const column = firstDifference(wasLine ?? '', nowLine ?? '');
  const from = column < EXCERPT ? 0 : column - LEAD;
  const excerpt = (text: string | undefined): string => text?.slice(from, from + EXCERPT) ?? '(no such line)';
  const undated = (text: string | undefined): string | undefined =>
    text?.replace(DATE_OR_TIME, '#').replace(/ +/g, ' ');
  const dates = (text: string | undefined): string => String(text?.match(DATE_OR_TIME));
  const isClock = undated(wasLine) === undated(nowLine) && dates(wasLine) !== dates(nowLine);
  return [
    `differs at line ${line + 1}, column ${column + 1}${form === 'text/plain' ? '' : ` of its ${form}`}.`,
    `stored: ${excerpt(wasLine)}`,
    `now:    ${excerpt(nowLine)}`,
    ...(isClock ? [CLOCK_HINT] : []),
  ];
}

function firstDifference(a: ArrayLike<string>, b: ArrayLike<string>): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return index;
}

function kindOf(output: Output): string {
  return output.output_type === 'stream' ? output.name : output.output_type;
}

function formsOf(output: Output): JsonObject {
  if ('data' in output) return output.data;
  if (output.output_type === 'stream') return { 'text/plain': output.text };
  return {
    'text/plain': stripVTControlCharacters(plainText(output)),
    ename: output.ename,
    evalue: output.evalue,
  };
}
