// Spark's date patterns, such as `dd/MM/yyyy HH:mm`, in English and the Gregorian calendar.
import { describeValue, FoldsparError } from '../../base/errors.ts';
import { DAY_MILLIS } from '../data-types.ts';
import { microsPast, shifted, withMicros } from '../values/instants.ts';
import { midnightOf } from '../values/parse-dates.ts';
import { findZone, parseOffset, UTC, zoneNamed } from './zone.ts';

const MONTHS = 'January February March April May June July August September October November December';
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday';
const QUARTERS = '1st 2nd 3rd 4th';

/** How often each letter may stand in a row. */
const MOST_REPEATS: Readonly<Record<string, number>> = {
  ...{ y: 6, Q: 4, q: 4, M: 4, L: 4, D: 3, d: 2, E: 4, a: 1, H: 2, h: 2, K: 2, k: 2, m: 2, s: 2, S: 9 },
  ...{ X: 3, x: 3, Z: 3, V: 2 },
};

const ADVICE: Readonly<Record<string, string>> = {
  Y: ': the year is yyyy',
  z: ': use XXX for an offset, or VV for the name of a zone',
};

/** A run of one letter, plain text, or one end of an optional section. */
type Token = { readonly letter: string; readonly count: number } | { readonly text: string } | '[' | ']';

function tokensOf(operation: string, pattern: string): Token[] {
  const refuse = (problem: string): never => {
    const message = `${operation}: cannot use the date pattern ${describeValue(pattern)}: ${problem}`;
    throw new FoldsparError('INVALID_ARGUMENT', message);
  };
  let depth = 0;
  const tokens = [...pattern.matchAll(/([a-zA-Z])\1*|'((?:[^']|'')*)'|./gsu)].map(([run, letter, quoted]): Token => {
    if (quoted !== undefined) return { text: quoted === '' ? "'" : quoted.replaceAll("''", "'") };
    if (run === "'") refuse('a quote is not closed');
    if (run === '[' || run === ']') {
      depth += run === '[' ? 1 : -1;
      return depth < 0 ? refuse('a ] has no [') : run;
    }
    if (!letter) return { text: run };
    if (run.length <= MOST_REPEATS[letter] && run !== 'V') return { letter, count: run.length };
    return refuse(`${run} is not supported${ADVICE[letter] ?? '. Plain letters go in single quotes'}`);
  });
  return [...tokens, ...new Array<Token>(depth).fill(']')];
}

const namesIn = (names: string, count: number): string[] =>
  names.split(' ').map((name) => (count === 4 ? name : name.slice(0, 3)));
const padded = (value: number, count: number): string => String(value).padStart(count, '0');

export function dayOfYear(date: Date): number {
  // The calendar repeats every 400 years, and the first year of all has no first day.
  const year = 2000 + (date.getUTCFullYear() % 400);
  return (Date.UTC(year, date.getUTCMonth(), date.getUTCDate()) - Date.UTC(year, 0, 0)) / DAY_MILLIS;
}

const NUMBERS: Readonly<Record<string, (wall: Date) => number>> = {
  Q: (wall) => Math.floor(wall.getUTCMonth() / 3) + 1,
  M: (wall) => wall.getUTCMonth() + 1,
  D: dayOfYear,
  d: (wall) => wall.getUTCDate(),
  H: (wall) => wall.getUTCHours(),
  h: (wall) => wall.getUTCHours() % 12 || 12,
  K: (wall) => wall.getUTCHours() % 12,
  k: (wall) => wall.getUTCHours() || 24,
  m: (wall) => wall.getUTCMinutes(),
  s: (wall) => wall.getUTCSeconds(),
};

/** `L` and `q` are the same in English as `M` and `Q`. */
const usual = (letter: string): string => (letter === 'L' ? 'M' : letter === 'q' ? 'Q' : letter);

function offsetText(offset: number, letter: string, count: number): string {
  const size = Math.floor(Math.abs(offset) / 60_000);
  if (size === 0 && letter === 'X') return 'Z';
  const hours = `${offset < 0 && size > 0 ? '-' : '+'}${padded(Math.floor(size / 60), 2)}`;
  if (letter !== 'Z' && count === 1 && size % 60 === 0) return hours;
  return `${hours}${letter !== 'Z' && count === 3 ? ':' : ''}${padded(size % 60, 2)}`;
}

type Printer = (wall: Date, instant: number, offset: number) => string;

function printerOf(token: Token, zone: string): Printer {
  if (typeof token === 'string') return () => '';
  if ('text' in token) return () => token.text;
  const [letter, { count }] = [usual(token.letter), token];
  if (letter === 'y') {
    return (wall) => {
      const year = wall.getUTCFullYear();
      if (count === 2) return padded(Math.abs(year) % 100, 2);
      return `${year < 0 ? '-' : count >= 4 && year >= 10 ** count ? '+' : ''}${padded(Math.abs(year), count)}`;
    };
  }
  if (letter === 'S') {
    return (wall, instant) =>
      `${padded(wall.getUTCMilliseconds(), 3)}${padded(microsPast(instant), 3)}000`.slice(0, count);
  }
  if (letter === 'a') return (wall) => (wall.getUTCHours() < 12 ? 'AM' : 'PM');
  if (letter === 'V') return () => zone;
  if ('XxZ'.includes(letter)) return (_wall, _instant, offset) => offsetText(offset, letter, count);
  if (letter === 'E') {
    const names = namesIn(WEEKDAYS, count);
    return (wall) => names[wall.getUTCDay()];
  }
  const numberOf = NUMBERS[letter];
  if (count < 3 || letter === 'D') return (wall) => padded(numberOf(wall), count);
  const quarters = QUARTERS.split(' ').map((nth, i) => (count === 3 ? `Q${i + 1}` : `${nth} quarter`));
  const names = letter === 'M' ? namesIn(MONTHS, count) : quarters;
  return (wall) => names[numberOf(wall) - 1];
}

/** Spells instants as the clocks of a zone show them. `operation` is for the error about a bad pattern. */
export function dateFormatter(pattern: string, zone = UTC, operation = 'dateFormat'): (millis: number) => string {
  const printers = tokensOf(operation, pattern).map((token) => printerOf(token, zone));
  const clocks = zoneNamed(zone);
  return (millis) => {
    const offset = clocks.offsetAt(millis);
    const wall = new Date(Math.floor(millis) + offset);
    let text = '';
    for (const print of printers) text += print(wall, millis, offset);
    return text;
  };
}

/** The milliseconds of wall time through which a pattern's text stays the same, if that is a minute or more. */
export function resolutionOf(pattern: string): number | undefined {
  const letters = tokensOf('', pattern).flatMap((token) => (Object(token).letter as string | undefined) ?? []);
  const has = (some: string): boolean => letters.some((letter) => some.includes(letter));
  return has('sSXxZ') ? undefined : has('m') ? 60_000 : has('aHhKk') ? 3_600_000 : DAY_MILLIS;
}

function sourceOf(token: Token): string {
  if (typeof token === 'string') return token === '[' ? '(?:' : ')?';
  if ('text' in token) return token.text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  const [letter, { count }] = [usual(token.letter), token];
  if (letter === 'y') return count === 2 ? '(\\d\\d)' : count < 4 ? `(\\d{${count},6})` : `(-?\\d{${count}})`;
  if (letter === 'S') return `(\\d{1,${count}})`;
  if (letter === 'D') return `(\\d{${count},3})`;
  if (letter === 'a') return '([ap]m)';
  if (letter === 'V') return '([\\w/+:-]+)';
  if (letter === 'E' || (letter === 'M' && count > 2))
    return `(${namesIn(letter === 'E' ? WEEKDAYS : MONTHS, count).join('|')})`;
  if (!'XxZ'.includes(letter)) return `(\\d{${count},2})`;
  const minutes = letter === 'Z' || count === 2 ? '\\d\\d' : count === 3 ? ':\\d\\d' : '(?:\\d\\d)?';
  return `(${letter === 'X' ? 'Z|' : ''}[+-]\\d\\d${minutes})`;
}

/** The text that was read for each letter. */
type Fields = Partial<Record<string, string>>;

function dayOf({ y, M, d, D, E }: Fields, hasShortYear: boolean, months: readonly string[]): number | undefined {
  const year = y === undefined ? 1970 : Number(y) + (hasShortYear ? 2000 : 0);
  const month = M === undefined ? 1 : M.length > 2 ? months.indexOf(M.slice(0, 3).toLowerCase()) + 1 : Number(M);
  const isOrdinal = D !== undefined && d === undefined;
  const midnight = isOrdinal ? new Date(0).setUTCFullYear(year, 0, Number(D)) : midnightOf(year, month, Number(d ?? 1));
  if (midnight === undefined || (D === undefined && E === undefined)) return midnight;
  const date = new Date(midnight);
  if (D !== undefined && (dayOfYear(date) !== Number(D) || (M && date.getUTCMonth() + 1 !== month))) return undefined;
  const weekday = WEEKDAYS.toLowerCase().split(' ')[date.getUTCDay()];
  return E === undefined || weekday.startsWith(E.toLowerCase()) ? midnight : undefined;
}

function timeOf({ H, k, h, K, a, m = '0', s = '0', S = '' }: Fields): number | undefined {
  const exceeds = (text: string | undefined, most: number): boolean => text !== undefined && Number(text) > most;
  if (exceeds(H, 23) || exceeds(k, 24) || exceeds(h, 12) || exceeds(K, 11) || exceeds(m, 59) || exceeds(s, 59))
    return undefined;
  const isLate = a?.toLowerCase() === 'pm';
  const hour = (H ?? k) ? Number(H ?? k) % 24 : (Number(h ?? K ?? 0) % 12) + (isLate ? 12 : 0);
  if (Number(k ?? h) === 0 || (a !== undefined && hour >= 12 !== isLate)) return undefined;
  const whole = ((hour * 60 + Number(m)) * 60 + Number(s)) * 1000;
  const digits = S.padEnd(6, '0');
  return S ? withMicros(whole + Number(digits.slice(0, 3)), Number(digits.slice(3, 6))) : whole;
}

/**
 * Reads text that has just that pattern, in either case, and gives undefined for any other. Text without an offset is in
 * `zone`. What the pattern lacks is taken from the start of 1970.
 */
export function dateParser(
  pattern: string,
  zone = UTC,
  operation = 'dateFormat',
): (text: string) => number | undefined {
  const tokens = tokensOf(operation, pattern);
  const runs = tokens.filter((token) => typeof token === 'object' && 'letter' in token);
  const letters = runs.map(({ letter }) => usual(letter));
  if (letters.includes('Q'))
    throw new FoldsparError('INVALID_ARGUMENT', `${operation}: a quarter can be written, but not read`);
  const regex = new RegExp(`^${tokens.map(sourceOf).join('')}$`, 'i');
  const hasShortYear = runs.some(({ letter, count }) => letter === 'y' && count === 2);
  const [clocks, months] = [zoneNamed(zone), namesIn(MONTHS.toLowerCase(), 3)];
  return (text) => {
    const match = regex.exec(text);
    if (!match) return undefined;
    const fields: Fields = {};
    for (let i = 0; i < letters.length; i++) fields[letters[i]] ??= match[i + 1];
    const [day, time] = [dayOf(fields, hasShortYear, months), timeOf(fields)];
    if (day === undefined || time === undefined || Number.isNaN(day)) return undefined;
    const [wall, written] = [shifted(time, day), fields.X ?? fields.x ?? fields.Z];
    if (written === undefined) return (fields.V ? findZone(fields.V) : clocks)?.toInstant(wall);
    const offset = parseOffset(written.toUpperCase());
    return offset === undefined ? undefined : shifted(wall, -offset);
  };
}
