// Opens one CSV file: finds its dialect, and surveys all of its rows.
import type { Origin } from '../../platform/files.ts';
import type { CsvReadOptions } from '../options.ts';
import { Fault, located, readBytes } from '../source/bytes.ts';
import { type Text, withText } from '../source/encoding.ts';
import type { OpenHost } from '../table.ts';
import { earlyRanges } from './early.ts';
import { addIrregularity, type Irregularities, type Irregularity } from './irregular.ts';
import type { Head } from './layout/head.ts';
import { sniff } from './layout/sniff.ts';
import { hasEscapedQuote } from './layout/syntaxes.ts';
import { RowFault } from './lines.ts';
import { type Interests, requestFor } from './request.ts';
import { adviceForRow } from './review/advice.ts';
import { type RangeSurvey, surveyFile } from './survey.ts';
import { NO_BYTE } from './tokenize.ts';

export interface CsvFile extends Head {
  readonly origin: Origin;
  readonly ranges: readonly RangeSurvey[];
  readonly irregularities: Irregularities;
}

export interface Opening {
  readonly options: CsvReadOptions;
  readonly host: OpenHost;
  readonly splitBytes: number;
  readonly interestIn: Interests;
}

/** How far from a fault its cause is looked for. */
const NEARBY_BYTES = 1 << 12;

/** Undefined if the file is blank. */
export function openFile(input: Origin, opening: Opening): Promise<CsvFile | undefined> {
  return withText(input, opening.options.encoding, opening.host.signal, async (text) => {
    const first = await attempt(text, opening);
    // The first quote with a backslash before it may come long after the sample.
    const rival = (await mayHaveEscapes(text.origin, first, opening.options))
      ? await attempt(text, { ...opening, options: { ...opening.options, escape: '\\' } })
      : first;
    const { file, fault, head } = isBetter(rival, first) ? rival : first;
    if (!fault) return file;
    if (!(fault instanceof RowFault && head)) throw await located(fault, text.origin);
    const advice = await adviceForRow(fault, head, text.origin, opening.options);
    throw await located(new Fault(fault.code, fault.offset, `${fault.message}. ${advice}`, fault.column), text.origin);
  });
}

/** A file, or else the fault that stopped it. */
interface Attempt {
  readonly head?: Head;
  readonly file?: CsvFile;
  readonly fault?: Fault;
}

async function attempt(text: Text, { options, host, splitBytes, interestIn }: Opening): Promise<Attempt> {
  const { origin } = text;
  let head: Head | undefined;
  try {
    head = await sniff(text, options);
    if (!head) return {};
    const request = requestFor(origin, head, options, host, interestIn);
    const early = earlyRanges(request, splitBytes);
    const rest = await surveyFile({ ...request, start: early.at(-1)?.to ?? request.start }, splitBytes, host);
    const [{ dialect }, ranges] = [request, [...early, ...rest]];
    const irregularities: Irregularities = {};
    for (const [kind, occurrence] of ranges.flatMap((range) => Object.entries(range.irregularities)))
      addIrregularity(irregularities, kind as Irregularity, occurrence);
    return { head, file: { ...head, dialect, origin, ranges, irregularities } };
  } catch (fault) {
    if (fault instanceof Fault) return { head, fault };
    throw fault;
  }
}

async function mayHaveEscapes(origin: Origin, { head, file, fault }: Attempt, options: CsvReadOptions) {
  const offset = (fault ?? file?.irregularities.malformed ?? file?.irregularities.short)?.offset;
  if (offset === undefined || options.escape !== undefined || head?.dialect.escape !== NO_BYTE) return false;
  return hasEscapedQuote(await readBytes(origin, offset, offset + NEARBY_BYTES), head.dialect.quote);
}

function isBetter(a: Attempt, b: Attempt): boolean {
  if (a.fault || b.fault) return (a.fault?.offset ?? Infinity) > (b.fault?.offset ?? Infinity);
  const misfits = ({ file }: Attempt): number =>
    Object.values(file?.irregularities ?? {}).reduce((total, { count }) => total + count, 0);
  return misfits(a) < misfits(b);
}
