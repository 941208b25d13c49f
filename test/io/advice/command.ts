// Advice that only the command gives.
import { parquetOf } from './formats.ts';
import { misuse, type Situations } from './ways.ts';

const TEXT = 'count,v\na,3\n';
const FILES = { 'sales.csv': TEXT, 'old.csv': '' };
const TABLE = '|    1|';

const agg = (...flags: string[]): string[] => ['agg', 'sales.csv', ...flags];
const select = (what: string, from = "'sales.csv'"): string[] => ['sql', `select ${what} from ${from}`, '-f', 'csv'];

export const COMMAND: Situations = {
  'no input': misuse(
    FILES,
    ['agg'],
    { says: /name a file/, args: agg(), prints: TABLE },
    { says: /pipe one in/, piped: TEXT, prints: TABLE },
  ),
  'a chart as CSV': misuse(FILES, agg('--chart', '-f', 'csv'), {
    says: /leave out --format/,
    args: agg('--chart'),
    prints: '█',
  }),
  'a workbook as output': misuse(FILES, agg('-o', 'r.xlsx'), {
    says: /name a \.csv/,
    args: agg('-o', 'r.csv'),
    prints: '',
  }),
  'a table as output': misuse(FILES, agg('-o', 'r.txt', '-f', 'table'), {
    says: /use >/,
    args: agg('-f', 'table'),
    prints: TABLE,
  }),
  'output that exists': misuse(FILES, agg('-o', 'old.csv'), { says: /--overwrite/, prints: '' }),
  'two columns of one name': misuse(
    FILES,
    agg('--by', 'count,count'),
    { says: /name each key once/, args: agg('--by', 'v', '-f', 'csv'), prints: 'v,count\n3,1\n' },
    {
      says: /--agg rows=count/,
      args: agg('--by', 'count', '--agg', 'rows=count', '-f', 'csv'),
      prints: 'count,rows\na,1\n',
    },
  ),
  'a table with a log': misuse(
    {
      'a.lake/_delta_log/0.json': '{}',
      'a.lake/gone.parquet': parquetOf([1]),
      'a.lake/kept.parquet': parquetOf([3]),
      'plain.parquet': parquetOf([3]),
    },
    ['agg', 'a.lake'],
    { says: /export it as plain Parquet/, args: ['agg', 'plain.parquet'], prints: TABLE },
    { says: /name its current files/, args: ['agg', 'a.lake/kept.parquet'], prints: TABLE },
  ),
  'a division by zero': misuse(FILES, select('v / 0'), {
    says: /try_divide/,
    args: select('ifnull(try_divide(v, 0), 7)'),
    prints: '\n7',
  }),
  'a position beyond an array': misuse(FILES, select('element_at(array(1), v)'), {
    says: /CASE WHEN and size/,
    args: select('case when v <= size(array(1)) then element_at(array(1), v) else 7 end'),
    prints: '\n7\n',
  }),
  'a path without quotes': misuse(FILES, select('v', 'sales.csv'), {
    says: /FROM 'sales\.csv'/,
    args: select('v'),
    prints: 'v\n3\n',
  }),
};
