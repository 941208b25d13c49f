// Looks over a table that has been surveyed, and warns of each reading that may be wrong. A clean table costs it only
// a look at the last lines of each file.
import { describeValue } from '../../../base/errors.ts';
import type { DataType } from '../../../columns/schema.ts';
import type { CsvReadOptions } from '../../options.ts';
import { positionOf } from '../../source/bytes.ts';
import type { OpenHost } from '../../table.ts';
import { type Doubt, warnAt } from '../../warnings.ts';
import type { CsvFile } from '../file.ts';
import { compactDateFormat } from './advice.ts';
import { explainText, sampleOf } from './text.ts';
import { doubtOfValues } from './values.ts';

/** What the survey found of a column. */
export interface ColumnFacts {
  readonly name: string;
  readonly evidence: number;
  readonly type: DataType;
  readonly isPinned: boolean;
  /** If not, only what it shows of the rows matters. */
  readonly isUsed: boolean;
}

export interface Finding extends Doubt {
  readonly file: CsvFile;
  /** Where the row starts. A row is warned of once, however many columns it spoils. */
  readonly rowOffset: number;
}

/** Each may take another pass over a part of the file. */
const MOST_EXPLAINED_COLUMNS = 32;

/** Gives, for some columns, a note for the error that refuses their type. */
export async function review(
  files: readonly CsvFile[],
  columns: readonly ColumnFacts[],
  options: CsvReadOptions,
  host: OpenHost,
): Promise<Map<string, string>> {
  const findings: Finding[] = [];
  for (const file of files) for (const doubt of file.doubts) findings.push({ ...doubt, file, rowOffset: doubt.offset });
  findings.push(...renamedColumn(files));

  const notes = new Map<string, string>();
  for (const facts of columns) {
    const { name, type, isPinned } = facts;
    const doubt = facts.isUsed ? await doubtOfValues(files, facts, options, host) : undefined;
    if (doubt) findings.push(doubt);
    if (type === 'integer' && !isPinned) {
      const format = compactDateFormat(sampleOf(files, name)[0] ?? '');
      if (format) notes.set(name, `if it holds dates, pass ${format}`);
    }
    const cause =
      type === 'string' && notes.size < MOST_EXPLAINED_COLUMNS && (await explainText(files, facts, options, host));
    if (!cause) continue;
    const { file, offset, rowOffset, column, problem } = cause;
    notes.set(name, `${file.origin.name}, line ${(await positionOf(file.origin, offset)).line}, ${column}: ${problem}`);
    const isTold = (other: Finding): boolean => other.file === file && other.rowOffset === rowOffset;
    if (cause.isSurprise && (facts.isUsed || cause.code !== 'SUSPECT_VALUE') && !findings.some(isTold))
      findings.push(cause);
  }
  await warnOnceEach([...findings, ...repeatedHeaders(files, findings)], options, host);
  return notes;
}

/** Where a repeated header has made a column text, that has been told, with advice that covers every file. */
function repeatedHeaders(files: readonly CsvFile[], told: readonly Finding[]): Finding[] {
  if (told.some(({ file, rowOffset }) => file.irregularities.header?.offset === rowOffset)) return [];
  return files.flatMap((file): Finding[] => {
    const { header } = file.irregularities;
    if (!header) return [];
    return [
      { ...header, file, code: 'SUSPECT_ROW', rowOffset: header.offset, problem: `${header.problem}. Filter it out` },
    ];
  });
}

/** The files of a folder mostly share their flaws, so one warning stands for those that differ only in their place. */
async function warnOnceEach(findings: readonly Finding[], options: CsvReadOptions, host: OpenHost): Promise<void> {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) {
    const key = `${finding.code} ${finding.problem.replace(/"(?:[^"\\]|\\.)*"|\d+|, as w[^.]*/g, '')}`;
    const group = groups.get(key) ?? [];
    if (group[0]?.file === finding.file || finding.code === 'SUSPECT_VALUE' || finding.code === 'ROWS_DROPPED')
      groups.set(`${groups.size}`, [finding]);
    else groups.set(key, [...group, finding]);
  }
  for (const [first, ...rest] of groups.values()) {
    const others = rest.length > 0 ? `. The same holds for ${rest.length} more of the files` : '';
    await warnAt(first.file.origin, { ...first, problem: first.problem + others }, options, host);
  }
}

/** Files may gain or lose columns. One that does both has more likely renamed one, whose values are then split in two. */
function renamedColumn(files: readonly CsvFile[]): Finding[] {
  const namesOf = ({ dialect, unnamed }: CsvFile): string[] => dialect.names.filter((_, i) => !unnamed.includes(i));
  for (let i = 1; i < files.length; i++) {
    const [before, after] = [namesOf(files[i - 1]), namesOf(files[i])];
    const [lost, gained] = [before.find((name) => !after.includes(name)), after.find((name) => !before.includes(name))];
    if (lost === undefined || gained === undefined) continue;
    const problem = `the file has ${describeValue(gained)} where ${files[i - 1].origin.name} has ${describeValue(lost)}`;
    const advice = 'Each is null where a file lacks it. If they are one column, join them with coalesce';
    const offset = files[i].start - 2;
    return [
      {
        file: files[i],
        code: 'SUSPECT_LAYOUT',
        offset,
        rowOffset: offset,
        column: '',
        problem: `${problem}. ${advice}`,
      },
    ];
  }
  return [];
}
