import type { Origin } from '../../platform/files.ts';
import type { RowReadOptions } from '../options.ts';
import { checkSignal, chunksOf, Fault } from '../source/bytes.ts';
import type { FileTuning, OpenHost } from '../table.ts';
import type { Dialect } from './dialect.ts';
import {
  ANY_PATTERN,
  amountEvidence,
  COMMA,
  COMMA_OR_GROUP,
  DATE,
  evidenceOf,
  isText,
  NUMBER,
  PATTERNS,
  POINT,
  patternEvidence,
  TEXT,
} from './evidence.ts';
import type { Irregularities } from './irregular.ts';
import { RowReader } from './rows.ts';
import { findSuspects } from './suspects.ts';

/**
 * How much a survey needs to learn of a column: its type; its type if amounts such as $9.50 are numbers; only its
 * spelling, because the type is given; or nothing.
 */
export type Interest = 'type' | 'amount' | 'spelling' | 'none';

/** A request to survey the rows that start from `start` and before `stop`. It is plain data. */
export interface SurveyItem {
  readonly origin: Origin;
  readonly dialect: Dialect;
  readonly interests: readonly Interest[];
  /** The options that give patterns, which are tried on every column of interest. */
  readonly patterns: Pick<RowReadOptions, 'dateFormat' | 'timestampFormat'>;
  readonly start: number;
  readonly stop: number;
  /** Whether a row is known to start at `start`. */
  readonly aligned: boolean;
  readonly kernels: boolean;
  readonly tuning: FileTuning | undefined;
}

/** A request to survey all the rows from `start` on, which is where one starts. */
export type FileSurvey = Omit<SurveyItem, 'stop' | 'aligned'>;

export interface RangeSurvey {
  /** Where the first row starts, and where the row after the last one does. */
  readonly from: number;
  readonly to: number;
  readonly rows: number;
  /** For each column. */
  readonly evidence: readonly number[];
  readonly irregularities: Irregularities;
}

const MAX_GUESSES = 32;
/** A fault this soon after a guessed start is likelier to be the guess's than the file's. */
const GUESS_BYTES = 1 << 16;

/** Surveys a file in ranges, in parallel if the host can. A range whose start was guessed wrongly is done again here. */
export async function surveyFile(file: FileSurvey, size: number, host: OpenHost): Promise<RangeSurvey[]> {
  const items: SurveyItem[] = [];
  for (let start = file.start; start < file.dialect.end; start += size) {
    items.push({ ...file, start, stop: start + size, aligned: start === file.start });
  }
  const guesses = items.length > 1 ? await host.map?.(items) : undefined;
  const surveys: RangeSurvey[] = [];
  let from = file.start;
  for (const [i, item] of items.entries()) {
    if (from >= item.stop) continue;
    const guess = guesses?.[i];
    const survey = guess?.from === from ? guess : await surveyFrom({ ...item, aligned: true }, from, host.signal);
    surveys.push(survey);
    from = survey.to;
  }
  return surveys;
}

/**
 * Surveys a range on the guess that its first newline is outside any quotes. It gives undefined and never fails,
 * because only a survey from a known start can tell whose fault an error is.
 */
export async function speculate(item: SurveyItem): Promise<RangeSurvey | undefined> {
  let from = item.start - 1;
  for (let guess = 0; guess < MAX_GUESSES; guess++) {
    try {
      from = item.aligned ? item.start : await afterNewline(item, from);
      return from < item.stop ? await surveyFrom(item, from) : undefined;
    } catch (error) {
      if (item.aligned || !(error instanceof Fault) || error.offset > from + GUESS_BYTES) break;
    }
  }
  return undefined;
}

async function afterNewline({ origin, dialect, stop }: SurveyItem, at: number): Promise<number> {
  for await (const chunk of chunksOf(origin, undefined, at, Math.min(stop, dialect.end))) {
    const found = chunk.indexOf(dialect.newline);
    if (found >= 0) return at + found + 1;
    at += chunk.length;
  }
  return stop;
}

async function surveyFrom(item: SurveyItem, from: number, signal?: AbortSignal): Promise<RangeSurvey> {
  const { origin, dialect, interests, stop, kernels, tuning } = item;
  const reader = new RowReader(origin, dialect, from, stop, { budget: { limit: Infinity, used: 0 }, kernels, tuning });
  const evidence = interests.map(() => 0);
  const patterns = PATTERNS.flatMap(({ option, misses }) => {
    const format = item.patterns[option];
    return format ? { misses, evidenceIn: patternEvidence(option, format) } : [];
  });
  let rows = 0;
  try {
    while (await reader.advance()) {
      checkSignal(signal);
      if (rows === 0 && !item.aligned && startsInsideQuotes(reader, from)) throw new Fault('MALFORMED_FILE', from, '');
      rows += reader.rows;
      interests.forEach((interest, column) => {
        if (interest === 'none') return;
        for (const { misses, evidenceIn } of patterns) {
          // A column that `schema` makes dates may start with a cell that is none.
          const isSettled = (row: number): boolean =>
            !!(evidence[column] & misses) && (interest !== 'spelling' || row > 8);
          for (let row = 0; row < reader.rows && !isSettled(row); row++)
            evidence[column] |= evidenceIn(reader.cell(row, column) ?? '');
        }
        evidence[column] = gather(reader, column, evidence[column], interest);
      });
      findSuspects(reader, evidence);
    }
    return { from, to: reader.next, rows, evidence, irregularities: reader.irregularities };
  } finally {
    reader.close();
  }
}

/** Whether the first line, which starts at `from`, was no row, and the next quote looks like a closing one. */
function startsInsideQuotes({ window, dialect, irregularities }: RowReader, from: number): boolean {
  const { text } = window.views;
  const { quote, delimiter, newline } = dialect;
  if (from !== window.base || !Object.values(irregularities).some(({ offset }) => offset === from)) return false;
  const at = text.indexOf(quote);
  return at >= 0 && (text[at + 1] === quote || (text[at - 1] !== delimiter && text[at - 1] !== newline));
}

function gather(reader: RowReader, column: number, evidence: number, interest: Interest): number {
  const scanner = reader.valueScanner;
  const isSettled = (): boolean => interest !== 'spelling' && isText(evidence);
  const evidenceIn = interest === 'type' ? evidenceOf : amountEvidence;
  for (let row = 0; row < reader.rows && !isSettled(); row++) {
    if (scanner) {
      const mark = evidence & (COMMA | COMMA_OR_GROUP) && !(evidence & POINT) ? ',' : '.';
      row = scanner.readEvidence(column, row, reader.rows, mark, evidence);
      evidence = scanner.views.word[0];
      if (row === reader.rows) break;
    }
    evidence |= evidenceIn(reader.cell(row, column) ?? '');
  }
  // How far a column was read once it was text is an accident, so little but that is kept.
  return isSettled() ? TEXT | (evidence & (ANY_PATTERN | NUMBER | DATE)) : evidence;
}
