import { addAbortSignal } from 'node:stream';
import { type Command, Option } from 'commander';
import type { CsvReadOptions, DataFrame } from '../index.ts';
import { detect, FORMATS, type Format, peek } from './detect.ts';
import { itemsOf, repeated, wholeNumber } from './flags.ts';
import type { Session } from './session.ts';
import { usageError } from './terminal.ts';

export interface InputFlags extends Omit<CsvReadOptions, 'schema'> {
  readonly inputFormat?: Format;
  readonly schema?: readonly string[];
  readonly threads?: number;
}

export function addInputOptions(command: Command): Command {
  return command
    .argument('<file...>', 'files, folders, globs or URLs, or - for standard input')
    .optionsGroup('Reading:')
    .addOption(
      new Option('--input-format <format>', 'by default, what the name or the first bytes say').choices(FORMATS),
    )
    .option(
      '--schema <list>',
      'each is column:type, with string, integer, double, bigint, boolean, date or timestamp',
      repeated,
    )
    .option('--encoding <name>', 'if it is not UTF-8, UTF-16 or Windows-1252')
    .option('--threads <count>', 'by default, one per core', wholeNumber)
    .optionsGroup('Reading CSV:')
    .option('--sep <character>', 'between cells; by default, detected', (sep) => (sep === '\\t' ? '\t' : sep))
    .option('--quote <character>', `around cells; by default ", or '' for none`)
    .option('--no-header', 'the first row is data, and the columns are _c0, _c1...')
    .option('--skip-lines <count>', 'lines above the header; by default, detected', wholeNumber)
    .addOption(new Option('--decimal <mark>', 'settles what 1,234 means').choices(['.', ',']))
    .addOption(new Option('--date-order <order>', 'settles what 01/02/2024 means').choices(['dmy', 'mdy']))
    .option('--null-value <text>', 'text that means null')
    .option('--no-infer-schema', 'read every column that --schema does not name as text')
    .option('--trim', 'remove the spaces around unquoted text')
    .option('--keep-blank-rows', 'read a line such as ,,, as a row of nulls');
}

/** All the files as one table, in the format of the first. */
export async function open({ sc, signal, bar }: Session, names: string[], flags: InputFlags): Promise<DataFrame> {
  if (names.indexOf('-') !== names.lastIndexOf('-')) throw usageError('standard input can be read only once');
  const [first, ...others] = names.map((name) => (name === '-' ? addAbortSignal(signal, process.stdin) : name));
  // The bar would run over what is being typed.
  if (!names.includes('-') || !process.stdin.isTTY) bar.begin('Reading');
  const { format, input } = flags.inputFormat
    ? { format: flags.inputFormat, input: first }
    : await (typeof first === 'string' ? detect(first) : peek(first));
  return sc.read[format]([input, ...others], { ...readOptions(flags), signal });
}

/** Only the flags that were given, as a reader refuses the options of another format. */
function readOptions(flags: InputFlags): CsvReadOptions {
  const { encoding, sep, quote, skipLines, decimal, dateOrder, nullValue, trim, keepBlankRows } = flags;
  const pins = itemsOf(flags.schema, (list) => list.split(':').length === 2).map((pin) => {
    const [, name, type] = /^(.*):(\w+)$/s.exec(pin) ?? [];
    if (type === undefined) throw usageError(`--schema: expected column:type, but got '${pin}'`);
    return [name, type];
  });
  return {
    ...{ encoding, sep, quote, skipLines, decimal, dateOrder, nullValue, trim, keepBlankRows },
    schema: flags.schema && Object.fromEntries(pins),
    header: flags.header ? undefined : false,
    inferSchema: flags.inferSchema ? undefined : false,
  };
}
