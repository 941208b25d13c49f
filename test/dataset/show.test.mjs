import { expect, test, vi } from 'vitest';
import { watched } from '../support.ts';

test('show and printSchema print nothing that a terminal obeys', async () => {
  const table = watched().sc.createDataFrame({ 'a\x1b': ['\x1b[2J\n\x9b\u202e'] });
  expect(await table.showString()).toContain('|      a␛|\n+--------+\n|␛[2J\\n\ufffd\ufffd|');
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  table.printSchema();
  expect(log.mock.calls).toEqual([['root\n |-- a␛: string (nullable = false)\n']]);
  log.mockRestore();
});
