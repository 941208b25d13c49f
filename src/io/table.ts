import type { Warning } from '../base/warnings.ts';
import type { Bounds } from '../columns/bounds.ts';
import type { DataType, Schema } from '../columns/schema.ts';
import type { Scalar } from '../jit/expression/scalar.ts';
import type { Budget } from '../kernels/memory/arena.ts';
import type { Origin } from '../platform/files.ts';
import type { SurveyItem as CsvSurveyItem, RangeSurvey } from './csv/survey.ts';
import type { Constant } from './folder-keys.ts';
import type { JsonSurvey, JsonSurveyItem } from './json/survey.ts';

export type ReadFormat = 'csv' | 'json' | 'parquet' | 'arrow' | 'xlsx' | 'text';
export type WriteFormat = Exclude<ReadFormat, 'xlsx' | 'text'>;

/** A part of a table that any thread can read on its own. It is plain data, and each format adds to it. */
export interface Split {
  readonly format: ReadFormat;
  readonly origin: Origin;
  /** The columns of the whole table. */
  readonly schema: Schema;
  readonly bytes: number;
  readonly rows: number;
  /** Set by `cutDown`: how many bytes of text would take as long to read. */
  readonly effort?: number;
  /** Set when the rows have not been counted, and `rows` is a guess. */
  readonly isUncounted?: boolean;
  /** Columns that come from the names of folders. `schema` does not have them. */
  readonly constants?: ReadonlyMap<string, Constant>;
  /** A reader may leave out rows that do not meet this, which reads columns by name. */
  readonly filter?: Scalar;
}

/** Keep the table or its splits reachable while a copy of a split is being read: they own any temporary file. */
export interface Table {
  readonly schema: Schema;
  /** In order. None is empty. */
  readonly splits: Split[];
  readonly rows: number;
  /** What the file's statistics say of a column in one of the splits. */
  boundsOf?(split: Split, column: string, inner?: NestedColumn): Bounds | undefined;
  /** Gives a function that drops what a split says of any other columns than these. */
  cutDown?(columns: readonly string[]): (split: Split) => Split;
}

/** Thresholds that are settable so that tiny tests reach every path. */
export interface FileTuning {
  /** The size of a split, which otherwise follows from the size of the input. */
  readonly splitBytes?: number;
  /** Bytes of text that are read at a time. */
  readonly windowBytes?: number;
  /** The size at which a part of a folder ends, and the next begins. */
  readonly partBytes?: number;
  /** The most rows in a batch. */
  readonly batchRows?: number;
  /** A column with more distinct strings than this is read as plain text. */
  readonly dictionarySize?: number;
}

/** What a caller knows of its query before it opens a file. Names that no column has are ignored. */
export interface QueryHints {
  /** The only columns that will be read, in whatever case. The others may be left as text. */
  readonly used?: readonly string[];
  /** Those that are wanted as numbers, so that an amount such as $9.50 is one. */
  readonly numeric: readonly string[];
}

/** The key under which the command passes `QueryHints` among a reader's options. */
export const HINTS = Symbol('query hints');

/** A range of a text to go through while its file is opened, and what that finds. */
export type SurveyItem = CsvSurveyItem | JsonSurveyItem;
export type SurveyOf<Item> = Item extends JsonSurveyItem ? JsonSurvey : RangeSurvey;

export interface OpenHost {
  readonly hints?: QueryHints;
  /** The zone of a timestamp that names none. By default, UTC. */
  readonly timeZone?: string;
  /** Gives `surveyRange(item)` for each item, in order, on whichever threads it likes. */
  map?<Item extends SurveyItem>(items: readonly Item[]): Promise<readonly (SurveyOf<Item> | undefined)[]>;
  /** Tells the user of a reading that may be wrong. `warnAt` adds the file and the line. */
  warn?(warning: Warning): void;
  /** Hears the size of the input as soon as that is known. */
  expect?(bytes: number): void;
  /** False keeps the survey in plain JavaScript. */
  readonly kernels?: boolean;
  readonly signal?: AbortSignal;
  readonly tuning?: FileTuning;
}

export interface NestedColumn {
  readonly path: readonly string[];
  readonly type: DataType;
}

export interface ReadContext {
  readonly budget: Budget;
  readonly kernels: boolean;
  /** Those of the columns asked for that are fields inside a struct. `path[0]` is the file's column. */
  readonly nested?: ReadonlyMap<string, NestedColumn>;
  /** Told of the rows that a filter spared the reader. */
  skip?(rows: number): void;
  /** Aborts when the job is cancelled, on the thread that started it. */
  readonly signal?: AbortSignal;
  readonly tuning?: FileTuning;
}

export const WINDOW_BYTES = 1 << 18;
export const DICTIONARY_SIZE = 1 << 12;
export const MAX_RECORD_BYTES = 64 << 20;
export const MAX_COLUMNS = 32_768;
export const MAX_DEPTH = 256;

/** Enough splits to keep the threads busy, and few enough that their dictionaries and partial results stay cheap. */
export function splitBytesOf(total: number, tuning?: FileTuning): number {
  return tuning?.splitBytes ?? Math.min(Math.max(Math.ceil(total / 8), 4 << 20), 64 << 20);
}

export function totalBytes(origins: readonly Origin[]): number {
  return origins.reduce((total, origin) => total + origin.size, 0);
}

export function splitBytesFor(origins: readonly Origin[], { tuning }: OpenHost): number {
  return splitBytesOf(totalBytes(origins), tuning);
}

export function tableOf(schema: Schema, splits: readonly Split[]): Table {
  const rows = splits.reduce((total, split) => total + split.rows, 0);
  return { schema, splits: splits.filter((split) => split.rows > 0), rows };
}
