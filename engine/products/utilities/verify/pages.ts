/**
 * Each page by itself: header, footer and line indexes must account for every byte. Then the space management
 * pages, whose entries follow from the pages that they describe.
 *
 * Offsets and rules are stated again here, on purpose: a check that shared them with the code that writes
 * pages would share its mistakes.
 */
import { LINE_INDEX, type Page, PAGE_HEADER, PAGE_OVERHEAD, SR1 } from '../../../storage/page.js';
import { IN_PAGE, type Survey, type SurveyedArea } from './survey.js';

const FOOTER = 16;
/** Line index 0: record id, displacement, length, prefix length. */
const SR1_INDEX = [SR1, 4, 12, 8];
/** A page's entry is exact once less than this share of it is free. */
const NEARLY_FULL = 0.3;

type Report = (message: string) => void;

export function checkPages(survey: Survey, area: SurveyedArea): void {
  const { store } = area;
  const extents = new Uint32Array(store.geometry.maxLines);
  for (const page of store.pages()) {
    survey.poll();
    survey.counts.pages++;
    const report: Report = (message) => survey.fault('page', area, page.number, message);
    const isSpacePage = store.isSpacePage(page.number);
    if (isSpacePage) checkUnwrittenEntries(survey, area, page);
    if (!checkFrame(page, isSpacePage ? 0 : store.geometry.maxLines, report)) continue;
    const end = checkLines(survey, survey.admit(area, page), page, extents, report);
    if (end === undefined) continue;
    const free = indexesAt(page) - end;
    if (page.free !== free) report(`The space available count is ${page.free}, but ${free} bytes are free.`);
    if (isSpacePage) continue;
    if (!isZero(page, end, end + free)) report('The free space is not all zeros.');
    expectEntry(survey, area, page.number, entryFor(page, free, store.geometry.maxLines));
  }
}

/** The displacement of the highest line index. */
function indexesAt(page: Page): number {
  return page.size - FOOTER - page.lastLine * LINE_INDEX;
}

function isZero({ bytes, base }: Page, from: number, to: number): boolean {
  for (let at = base + from; at < base + to; at++) if (bytes[at] !== 0) return false;
  return true;
}

/** Whether the line indexes can be found at all. */
function checkFrame(page: Page, maxLines: number, report: Report): boolean {
  const { view, base, size } = page;
  const [head, foot] = [view.getUint32(base), view.getUint32(base + size - 4)];
  if (head !== page.number) report(`The header has page number ${head}.`);
  if (foot !== page.number) report(`The footer has page number ${foot}.`);
  if (SR1_INDEX.some((value, i) => view.getUint16(base + size - FOOTER + i * 2) !== value))
    report('Line index 0 does not describe the SR1.');
  if (!isZero(page, PAGE_HEADER - 2, PAGE_HEADER) || !isZero(page, size - 6, size - 4))
    report('The spare bytes of the header or footer are not zeros.');
  const lineSpace = view.getUint16(base + size - 8);
  const lines = (lineSpace - FOOTER) / LINE_INDEX;
  if (Number.isInteger(lines) && lines >= 0 && lines <= maxLines && lineSpace <= size - PAGE_HEADER)
    return true;
  report(`The line space count is ${lineSpace}, which this page cannot have. Its records cannot be read.`);
  return false;
}

/** Returns where the records end, if they lie one after another from the header on. */
function checkLines(
  survey: Survey,
  first: number,
  page: Page,
  extents: Uint32Array,
  report: Report,
): number | undefined {
  let [used, astray] = [0, false];
  for (let line = 1; line <= page.lastLine; line++) {
    const [at, length, prefix] = [page.offset(line) - page.base, page.length(line), page.prefixLength(line)];
    if (page.recordId(line) === 0) {
      if (at + length + prefix > 0) report(`Line index ${line} has no record id, but is not empty.`);
      else if (line === page.lastLine) report(`Line index ${line} is unused, and was not given back.`);
    } else if (
      at < PAGE_HEADER ||
      at + length > indexesAt(page) ||
      prefix > length ||
      (at | length | prefix) & 3
    ) {
      report(
        `Line index ${line} is impossible: displacement ${at}, length ${length}, prefix length ${prefix}.`,
      );
      astray = true;
    } else {
      survey.flags[first + line] = IN_PAGE;
      extents[used++] = (at << 16) | length;
    }
  }
  if (astray) return undefined;
  let end = PAGE_HEADER;
  for (const extent of extents.subarray(0, used).sort()) {
    const at = extent >>> 16;
    if (at !== end) {
      report(
        at > end ? `No record has bytes ${end} to ${at - 1}.` : `Records overlap at displacement ${at}.`,
      );
      return undefined;
    }
    end += extent & 0xffff;
  }
  return end;
}

function entryFor(page: Page, free: number, maxLines: number): number {
  const empty = page.size - PAGE_OVERHEAD;
  let lineLeft = page.lastLine < maxLines;
  for (let line = 1; !lineLeft && line <= maxLines; line++) lineLeft = page.recordId(line) === 0;
  if (!lineLeft) return 0;
  return free < empty * NEARLY_FULL ? free : empty;
}

function checkUnwrittenEntries(survey: Survey, area: SurveyedArea, smp: Page): void {
  const { store } = area;
  expectEntry(survey, area, smp.number, 0);
  for (let number = smp.number + 1; number < smp.number + store.geometry.interval; number++) {
    if (store.page(number) === undefined) expectEntry(survey, area, number, smp.size - PAGE_OVERHEAD);
  }
}

function expectEntry(survey: Survey, area: SurveyedArea, number: number, expected: number): void {
  const entry = area.store.spaceEntry(number);
  if (entry !== expected)
    survey.fault('space', area, number, `Its space management entry is ${entry}; it should be ${expected}.`);
}
