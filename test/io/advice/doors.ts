// The two ways in which a user meets a reader: the library and the command.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { Command } from 'commander';
import { vi } from 'vitest';
import { addAggCommand } from '../../../src/cli/agg.ts';
import type { Format } from '../../../src/cli/detect.ts';
import { addSqlCommand } from '../../../src/cli/sql.ts';
import { fail } from '../../../src/cli/terminal.ts';
import { type CsvReadOptions, createContext, type JsonReadOptions } from '../../../src/index.ts';
import { adviceIn } from '../csv-cases.ts';
import { scratchFolders } from '../tables.ts';

export type Files = Readonly<Record<string, string | Uint8Array>>;

export interface Reading {
  /** Several are read as one table. */
  readonly files: Files;
  /** By default, CSV. */
  readonly format?: Format;
  readonly options?: CsvReadOptions & JsonReadOptions;
  /** Of the table `t`. By default, it selects everything. */
  readonly query?: string;
}

export interface Outcome {
  /** The warnings, and then any error. */
  readonly messages: readonly string[];
  /** As JSON has them. Absent after an error. */
  readonly rows?: readonly Record<string, unknown>[];
}

export interface Door {
  /** Whether a clause of advice spells out what to pass. */
  isExact(clause: string): boolean;
  /** Reads, with what such a clause says to pass. */
  read(reading: Reading, clause?: string): Promise<Outcome>;
}

const newFolder = scratchFolders();
const EVERYTHING = 'select * from t';

async function among<T>(files: Files, run: () => Promise<T>): Promise<T> {
  const [before, folder] = [process.cwd(), newFolder()];
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  process.chdir(folder);
  try {
    return await run();
  } finally {
    process.chdir(before);
  }
}

const pathOf = (files: Files): string => (Object.keys(files).length > 1 ? '.' : Object.keys(files)[0]);

export const asJson = <T>(value: T): T => JSON.parse(JSON.stringify(value).replaceAll('T00:00:00.000Z', ''));

export const library: Door = {
  isExact: (clause) => /^(?:pass )?\w+: /i.test(clause),
  read: ({ files, format = 'csv', options, query = EVERYTHING }, clause) =>
    among(files, async () => {
      const messages: string[] = [];
      const sc = createContext({ onWarning: ({ message }) => messages.push(message) });
      const advised = clause === undefined ? {} : adviceIn(clause.replace(/^(?:pass )?/i, 'pass '));
      try {
        const t = await sc.read[format](pathOf(files), { ...options, ...advised });
        return { messages, rows: asJson(await sc.sql(query, { t }).collect()) };
      } catch (error) {
        return { messages: [...messages, (error as Error).message] };
      }
    }),
};

/** Runs the command in this process, which is many times quicker than starting one. Without `piped`, stdin is a terminal. */
export async function runCommand(files: Files, args: readonly string[], piped?: string) {
  const printed = { stdout: '', stderr: '' };
  const stdin = Object.assign(Readable.from([Buffer.from(piped ?? '')]), { isTTY: piped === undefined });
  const spies = [
    vi.spyOn(process, 'stdin', 'get').mockReturnValue(stdin as typeof process.stdin),
    ...(['stdout', 'stderr'] as const).map((name) =>
      vi.spyOn(process[name], 'write').mockImplementation((data, done) => {
        printed[name] += Buffer.from(data);
        if (typeof done === 'function') (done as () => void)();
        return true;
      }),
    ),
  ];
  const program = new Command().exitOverride();
  addSqlCommand(program);
  addAggCommand(program);
  await among(files, () => program.parseAsync(args, { from: 'user' }).catch(fail));
  for (const spy of spies) spy.mockRestore();
  const hasFailed = process.exitCode === 1;
  process.exitCode = undefined;
  const messages = printed.stderr.split('\n').flatMap((line) => line.replace(/^foldspar: (?:warning: )?/, '') || []);
  return { messages, out: hasFailed ? undefined : printed.stdout };
}

const FLAG = `--(?:no-header|header|overwrite|[a-z-]+ (?:(?:'[^']*'|\\\\')+|[^\\s']*\\w))`;
const FLAGS = new RegExp(`^(?:[Pp]ass )?((?:${FLAG}(?: and | |$|(?=,)))+)`);

/** The flags with which a clause starts, as a shell would split them. */
export function flagsIn(clause: string): string[] {
  const words = FLAGS.exec(clause)?.[1].match(/(?:'[^']*'|\S)+/g) ?? [];
  return words.filter((word) => word !== 'and').map((word) => word.replace(/'([^']*)'|\\(')/g, '$1$2'));
}

function flagsOf(options: Reading['options'] = {}): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (typeof value === 'boolean') return `--${value ? '' : 'no-'}${flag}`;
    const values = name === 'schema' ? Object.entries(value).map((pin) => pin.join(':')) : [value].flat();
    return values.flatMap((each) => [`--${flag}`, String(each)]);
  });
}

export const command: Door = {
  isExact: (clause) => FLAGS.test(clause),
  async read({ files, format = 'csv', options, query = EVERYTHING }, clause) {
    const sql = query.replace('from t', `from '${pathOf(files)}' t`);
    const flags = ['--input-format', format, ...flagsOf(options), ...flagsIn(clause ?? '')];
    const { messages, out } = await runCommand(files, ['sql', sql, '--format', 'json', ...flags]);
    return { messages, rows: out === undefined ? undefined : JSON.parse(out) };
  },
};
