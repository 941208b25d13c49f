import { describe, expect, test, vi } from 'vitest';
import { warningPrinter } from '../../src/base/warnings.ts';
import { optionsAsFlags } from '../../src/cli/advice.ts';
import { createContext } from '../../src/index.ts';

describe('warnings', () => {
  test('are printed once by default, without control characters', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const print = warningPrinter();
    for (const message of ['a\x1b', 'b', 'a\x1b']) print({ code: 'SUSPECT_ROW', message });
    expect(warn.mock.calls.map((call) => call[1])).toEqual(['foldspar: warning: a\ufffd', 'foldspar: warning: b']);
    warn.mockRestore();
  });

  test.each([
    ['pass skipFooter: 1, or header: false', 'pass --skip-footer 1, or --no-header'],
    ["Pass nullValue: ['..', 'n a']", "Pass --null-value '..' --null-value 'n a'"],
    ["pass schema: { 'it\\'s': 'double', b: 'string' }", "pass --schema 'it'\\''s:double' --schema b:string"],
    ['"pass sep: 1" is odd', '"pass sep: 1" is odd'],
  ])('the command turns "%s" into flags', (message, expected) => expect(optionsAsFlags(message)).toBe(expected));
});

test('columns opens only those columns, in its order', async () => {
  const sc = createContext();
  const bytes = new TextEncoder().encode('day,k,v\n01/02/2031,a,1\n');
  expect(await (await sc.read.csv(bytes, { columns: ['v', 'k'] })).collect()).toEqual([{ v: 1, k: 'a' }]);
  await expect(sc.read.csv(bytes, { columns: ['w'] })).rejects.toThrow('the columns are: day, k, v');
});
