// Builds the situations in which there is advice, each with a way to follow every clause of it.
import { expect } from 'vitest';
import { command, type Files, flagsIn, library, type Reading, runCommand } from './doors.ts';

export interface Situation {
  /** Brings about the one error or warning. */
  message(): Promise<string>;
  /** One for each clause of its advice, in order. Each follows that clause, and checks the answer. */
  readonly ways: readonly ((clause: string) => Promise<void>)[];
}

export type Situations = Record<string, Situation>;

/** What changes in a reading, besides what a clause spells out, and what must then come of it. */
export interface Way extends Partial<Reading> {
  /** What a clause of prose must say, for the change to be following it. */
  readonly says?: RegExp;
  /** The values of the last column. */
  readonly gives: readonly unknown[];
  /** The warning that stays. */
  readonly warns?: RegExp;
}

function only({ messages }: { messages: readonly string[] }): string {
  expect(messages).toHaveLength(1);
  return messages[0];
}

/** Each reading as two situations: through the library, and through the command. */
export function throughBothDoors(readings: Record<string, readonly [Reading, ...Way[]]>): Situations {
  const situations: Situations = {};
  for (const [name, [reading, ...ways]] of Object.entries(readings)) {
    for (const [doorName, door] of Object.entries({ library, command })) {
      const follow = async ({ says, gives, warns, ...change }: Way, clause: string): Promise<void> => {
        const isExact = door.isExact(clause);
        if (!isExact) expect(clause).toMatch(says ?? 'something to pass');
        const { messages, rows } = await (isExact ? door.read(reading, clause) : door.read({ ...reading, ...change }));
        expect(messages).toEqual(warns ? [expect.stringMatching(warns)] : []);
        const last = Object.keys(Object.assign({}, ...(rows ?? []))).at(-1) ?? '';
        expect(rows?.map((row) => row[last] ?? null)).toEqual(gives);
      };
      situations[`${name}, in the ${doorName}`] = {
        message: async () => only(await door.read(reading)),
        ways: ways.map((way) => (clause) => follow(way, clause)),
      };
    }
  }
  return situations;
}

interface Retry {
  readonly says: RegExp;
  /** By default, the same again with the flags that the clause spells out. */
  readonly args?: readonly string[];
  readonly piped?: string;
  readonly prints: string;
}

export function misuse(files: Files, args: readonly string[], ...retries: Retry[]): Situation {
  return {
    message: async () => only(await runCommand(files, args)),
    ways: retries.map((retry) => async (clause) => {
      expect(clause).toMatch(retry.says);
      const outcome = await runCommand(files, retry.args ?? [...args, ...flagsIn(clause)], retry.piped);
      expect(outcome).toEqual({ messages: [], out: expect.stringContaining(retry.prints) });
    }),
  };
}
