import { describeValue, FoldsparError } from '../base/errors.ts';
import { isPlainObject } from '../base/values.ts';
import { isDecimal, parseType } from '../columns/data-types.ts';
import type { DecimalName } from '../columns/schema.ts';
import type { DecimalType } from '../columns/values/decimals.ts';

/** The types that `schema` can give a column. */
export const PINNABLE = ['string', 'integer', 'double', 'bigint', 'boolean', 'date', 'timestamp'] as const;
export type PinnedType = (typeof PINNABLE)[number];

export interface TextReadOptions {
  /** Any label that `TextDecoder` knows. UTF-8, UTF-16 and Windows-1252 are detected without it. */
  readonly encoding?: string;
}

export interface TableReadOptions {
  /** The only columns to open, in this order. The cells of the others are not looked at. */
  readonly columns?: readonly string[];
}

/** What the readers of CSV and JSON share. */
export interface RowReadOptions extends TableReadOptions, TextReadOptions {
  /** 'failFast' makes an error of every warning about a row. 'dropMalformed' leaves out rows that cannot be read. */
  readonly mode?: 'failFast' | 'dropMalformed';
  /** How dates are spelled, as a Spark pattern such as 'yyyyMMdd'. */
  readonly dateFormat?: string;
  /** How timestamps are spelled, as a Spark pattern such as 'dd.MM.yyyy HH:mm'. */
  readonly timestampFormat?: string;
  /** Types for some or all of the columns, by name. The rest are inferred. */
  readonly schema?: Readonly<Record<string, PinnedType | DecimalName>>;
}

export interface JsonReadOptions extends RowReadOptions {
  /** The field whose array holds the rows, such as 'data' or 'result.items', in a text that wraps them in an object. */
  readonly path?: string;
}

export interface CsvReadOptions extends RowReadOptions {
  /** False when the first row is data. The columns are then `_c0`, `_c1` and so on. */
  readonly header?: boolean;
  /** What is between cells. A comma, semicolon, tab, bar or run of spaces is detected without it. */
  readonly sep?: string;
  /** The character that quotes a cell, or '' for none. */
  readonly quote?: string;
  /** The character that makes text of a quote inside quotes. A doubled quote and a backslash are detected without it. */
  readonly escape?: string;
  /** Lines that start with this are left out. */
  readonly comment?: string;
  /** Lines between the header and the rows, such as one of units. */
  readonly skipAfterHeader?: number;
  /** Lines at the end of each file. */
  readonly skipFooter?: number;
  /** Lines above the header. A title is detected without it. */
  readonly skipLines?: number;
  /** False reads every column that `schema` does not name as text. */
  readonly inferSchema?: boolean;
  /** Text that means null in any column, as an empty cell does. */
  readonly nullValue?: string | readonly string[];
  /** The decimal mark, which settles what 1,234 means. */
  readonly decimal?: '.' | ',';
  /** Settles what 01/02/2024 means. */
  readonly dateOrder?: 'dmy' | 'mdy';
  /** Removes the spaces around unquoted text. It is on when the header is padded. */
  readonly trim?: boolean;
  /** Reads a line of nothing but separators as a row of nulls, and not as a blank line. */
  readonly keepBlankRows?: boolean;
}

export interface XlsxReadOptions extends Omit<CsvReadOptions, 'sep' | 'quote' | 'escape' | 'encoding'> {
  /** The name of a sheet, or its position from 1. By default, the first. */
  readonly sheet?: string | number;
}

export interface WriteOptions {
  /** What to do when the file or folder exists. The default is 'error'. 'append' adds parts to a folder. */
  readonly mode?: 'error' | 'overwrite' | 'append';
  /** Writes a folder with a `column=value` folder for each value of these columns, which the files leave out. */
  readonly partitionBy?: string | readonly string[];
  /** CSV and JSON take 'gzip'. Parquet takes that too, and its default is 'snappy'. */
  readonly compression?: 'none' | 'gzip' | 'snappy';
  readonly signal?: AbortSignal;
}

export interface CsvWriteOptions extends WriteOptions {
  readonly header?: boolean;
  readonly sep?: string;
  /** False writes text that a spreadsheet would run as a formula without the apostrophe that stops it. */
  readonly escapeFormulas?: boolean;
}

export interface JsonWriteOptions extends WriteOptions {
  /** True writes one array, and not one object per line. */
  readonly array?: boolean;
}

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];
type Rules = Readonly<Record<string, Rule>>;

const oneOf = (...choices: unknown[]): Rule => [
  choices.map(describeValue).join(' or '),
  (value) => choices.includes(value),
];
const matching = (expected: string, pattern: RegExp): Rule => [
  expected,
  (value) => typeof value === 'string' && pattern.test(value),
];

const isTexts = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === 'string');
const isDistinct = (items: readonly string[]): boolean => new Set(items).size === items.length;

function rulesFor(operation: string): Rules {
  const flag = oneOf(true, false);
  const sep = matching('one ASCII character that is not a quote or a line break', /^[^"\r\n\u0080-\uffff]$/);
  const text: Rules = { encoding: matching('the name of an encoding', /./) };
  const pins = (value: unknown): boolean =>
    isPlainObject(value) &&
    Object.values(value).every((name) => PINNABLE.includes(parseType(name)?.type as PinnedType));
  const lines: Rule = ['a count of lines', (value) => Number.isSafeInteger(value) && (value as number) >= 0];
  const table: Rules = { columns: ['a list of different names', (value) => isTexts(value) && isDistinct(value)] };
  const pattern = matching("a pattern such as 'yyyyMMdd'", /./);
  const rows: Rules = {
    ...table,
    ...text,
    schema: [`an object that gives columns one of ${PINNABLE.join(', ')}, decimal(12,2)`, pins],
    mode: oneOf('failFast', 'dropMalformed'),
    dateFormat: pattern,
    timestampFormat: pattern,
  };
  const cells: Rules = {
    ...rows,
    header: flag,
    comment: matching('text without a line break', /^[^\r\n]+$/),
    skipLines: lines,
    skipAfterHeader: lines,
    skipFooter: lines,
    inferSchema: flag,
    nullValue: ['text, or a list of texts', (value) => isTexts([value].flat())],
    decimal: oneOf('.', ','),
    dateOrder: oneOf('dmy', 'mdy'),
    trim: flag,
    keepBlankRows: flag,
  };
  const { encoding, ...sheets } = cells;
  const write: Rules = {
    mode: oneOf('error', 'overwrite', 'append'),
    partitionBy: [
      'a name, or a list of different names',
      (value) => typeof value === 'string' || (isTexts(value) && isDistinct(value)),
    ],
    compression: oneOf('none', 'gzip'),
    signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
  };
  const rules: Record<string, Rules> = {
    'read.text': text,
    'read.json': { ...rows, path: matching("the name of a field, such as 'data'", /./s) },
    'read.csv': {
      ...cells,
      sep: matching('text without a quote or a line break', /^[^"\r\n]+$/),
      quote: oneOf('"', "'", ''),
      escape: matching("one ASCII character, or ''", /^[!-~]?$/),
    },
    'read.xlsx': {
      ...sheets,
      sheet: ['a name, or a position from 1', (value) => typeof value === 'string' || (lines[1](value) && value !== 0)],
    },
    'write.csv': { ...write, header: flag, sep, escapeFormulas: flag },
    'write.json': { ...write, array: flag },
    'write.parquet': { ...write, compression: oneOf('snappy', 'gzip', 'none') },
    'write.arrow': { ...write, compression: oneOf('none') },
  };
  return rules[operation] ?? table;
}

export const optionNamesOf = (operation: string): string[] => Object.keys(rulesFor(operation));

/** A misspelt option would otherwise change an answer without a word. */
export function checkOptions(operation: string, options: unknown): void {
  const refuse = (problem: string): never => {
    throw new FoldsparError('INVALID_ARGUMENT', `${operation}: ${problem}`);
  };
  if (!isPlainObject(options)) refuse(`options must be an object, but got ${describeValue(options)}`);
  const rules = rulesFor(operation);
  for (const [name, value] of Object.entries(options as object)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name)) {
      refuse(`unknown option ${describeValue(name)}. Its options are: ${Object.keys(rules).join(', ') || 'none'}`);
    }
    const [expected, accepts] = rules[name];
    if (!accepts(value)) refuse(`${name} must be ${expected}, but got ${describeValue(value)}`);
  }
}

/** The `schema` option as a Map, once every name in it is known to be one of `names`. */
export function pinsOf({ schema = {} }: RowReadOptions, names?: readonly string[]): Map<string, PinnedType> {
  const unknown = names && Object.keys(schema).find((name) => !names.includes(name));
  if (names && unknown !== undefined) {
    const message = `schema names the column ${describeValue(unknown)}, but the columns are: ${names.join(', ')}`;
    throw new FoldsparError('UNKNOWN_COLUMN', message);
  }
  return new Map(Object.entries(schema).map(([name, type]) => [name, parseType(type)?.type as PinnedType]));
}

/** The precision and scale of a column that `schema` makes a decimal. To `pinsOf`, it is a double. */
export function pinnedDecimal({ schema = {} }: RowReadOptions, name: string): DecimalType | undefined {
  const type = Object.hasOwn(schema, name) ? parseType(schema[name]) : undefined;
  return type && isDecimal(type) ? { precision: type.precision, scale: type.scale } : undefined;
}
