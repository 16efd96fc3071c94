/** Times as the recovery statements take and print them. The Central Version keeps UTC. */
import type { Scanner } from '../../../base/scanner.js';

/** A time of day alone means today, so a time is known only once there is a clock. */
export type TimeClause = (now: number) => number;

const DATE = String.raw`(?:(?<y>\d{4})-(?<m>\d\d?)-(?<d>\d\d?)|(?<um>\d\d?)/(?<ud>\d\d?)/(?<uy>\d{4}))`;
const TIME = String.raw`(?<h>\d\d?)[.:](?<min>\d\d)(?:[.:](?<s>\d\d)(?<f>\.\d{1,6})?)?`;
const LITERAL = new RegExp(`^(?:${DATE}(?:[-T ](?=\\d)|$))?(?:${TIME}Z?)?$`, 'i');
const DAY = 86_400_000;

export function readTime(scanner: Scanner): TimeClause {
  const token =
    scanner.take(/\d[\d\-./:TZ]*(?: \d\d?[.:][\d.:]+)?/iy) ?? scanner.expectKind('string', 'a time');
  scanner.accept('UTC');
  const text = token.value.trim();
  const groups: Partial<Record<string, string>> | undefined = LITERAL.exec(text)?.groups;
  const {
    y = groups?.uy,
    m = groups?.um,
    d = groups?.ud,
    h = '0',
    min = '0',
    s = '0',
    f = '0',
  } = groups ?? {};
  const date = y === undefined ? undefined : new Date(Date.UTC(+y, Number(m) - 1, Number(d)));
  const isDate =
    date === undefined || (date.getUTCMonth() + 1 === Number(m) && date.getUTCDate() === Number(d));
  if (text === '' || groups === undefined || !isDate || +h > 23 || +min > 59 || +s > 59) {
    const hint = "Write it as '2026-03-02-09.15.00', as '2026-03-02', or as '09:15:00' for today.";
    throw scanner.error(`${token.text} is not a time.`, token, hint);
  }
  const ofDay = ((+h * 60 + +min) * 60 + +s) * 1000 + Math.round(+f * 1e6) / 1000;
  return (now) => (date?.getTime() ?? Math.floor(now / DAY) * DAY) + ofDay;
}
