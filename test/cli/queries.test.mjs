import { describe, expect, test } from 'vitest';
import { output, run, save } from './support.mjs';

const ORDERS = `id,City,price,qty,time
1,Oslo,0.1,3,2024-01-31T23:30:00Z
1,,10.05,1,2024-02-01T10:00:00Z
2,Oslo,0.2,1,2024-02-02T10:00:00Z
2,Lima,-5,1,2024-02-03T10:00:00Z
`;
save('orders.csv', ORDERS);
save('users.csv', 'id;name;zip\n1;Ada;0150\n2;Bo;7\n');
save('users.jsonl', '{"id":1,"name":"Ada"}\n');

const csv = (...args) => output([...args, '--format', 'csv']);

describe.concurrent('foldspar sql', () => {
  test('joins files, which go by their names, and gives each the flags that suit it', async () => {
    const query = `select u.zip, users.name, sum(QTY) as n from 'orders.csv' join 'users.csv' u using (id)
      left join 'users.jsonl' using (id) group by all order by n`;
    expect(await csv('sql', query, '--schema', 'zip:string', '--trim')).toBe('zip,name,n\n7,,2\n0150,Ada,4\n');
  });

  test('reads what is piped in, and types the columns of a star', async () => {
    const out = await output(['sql', "select * except (time) from stdin where city = 'Lima'", '-f', 'json'], ORDERS);
    expect(JSON.parse(out)).toEqual([{ id: 2, City: 'Lima', price: -5, qty: 1 }]);
  });

  test('needs no file', async () => {
    expect(await csv('sql', 'select 6 * 7 as answer')).toBe('answer\n42\n');
  });
});

test('foldspar head shows the first rows', async () => {
  expect(await output('head -n 1 -f csv', 'a,b\n1,x\n2,y\n')).toBe('a,b\n1,x\n');
});

describe.concurrent('foldspar agg', () => {
  test.each([
    [['-w', 'price > 0', '-w', 'city is not null', '-a', 'sum(id * qty),sum:qty'], 'sum(id * qty),sum(qty)\n5,4\n'],
    [['-b', 'month(time)', '--time-zone', 'Europe/Oslo'], 'month(time),count\n2,4\n'],
    [
      ['-b', 'start=substr(city, 1, 2),id = 1 as first', '-a', 'n=count_if(qty = 1)', '-n', '1'],
      'start,first,n\n,true,1\n',
    ],
    [
      ['-b', 'id', '-a', 'max:qty * 2,round(avg(qty), 1)', '-s', 'round(avg(qty), 1)'],
      'id,max(qty * 2),"round(avg(qty), 1)"\n2,2,1\n1,6,2\n',
    ],
  ])('%j', async (flags, expected) => {
    expect((await csv('agg', 'orders.csv', ...flags)).replaceAll('.0\n', '\n')).toBe(expected);
  });

  test('a table for reading has short numbers, marked subtotals and bars from one zero', async () => {
    const flags = ['agg', 'orders.csv', '--by', 'City', '--rollup', '--agg', 'total=sum:price'];
    const lines = (await output([...flags, '--chart'])).split('\n');
    expect(lines.slice(3, -2).map((line) => line.replace(/ *\|$/, ''))).toEqual([
      '|(all)| 5.35|',
      '| NULL|10.05|          ████████████████████',
      '| Lima|   -5|░░░░░░░░░░',
      '| Oslo|  0.3|          ▋',
    ]);
    expect(await output(flags)).toContain('|Oslo|0.30000000000000004|');
  });
});

test.concurrent.each([
  [['agg', 'orders.csv', '--by', 'town'], /^--by: there is no column 'town'/],
  [['agg', 'orders.csv', '--where', 'prise > 1'], /^--where: .*Did you mean 'price'/],
  [['agg', 'orders.csv', '--agg', 'sum(price *)'], /^--agg: line 1, column 12: expected an expression/],
  [['agg', 'orders.csv', '--agg', 'sum:prise'], /^--agg: there is no column 'prise'/],
  [['agg', 'orders.csv', '--sort', 'total'], /^--sort: there is no column 'total'/],
  [['agg', 'orders.csv', '--time-zone', 'Mars'], /--time-zone.*Europe\/Paris/],
  [['agg', 'orders.csv', '--chart', '-f', 'csv'], /^--chart draws in a table/],
  [['head', 'users.jsonl', '--skip-lines', '1'], /^--skip-lines does not apply to json input$/],
  [['sql', 'select * from orders.csv'], /put a path in single quotes/],
  [['sql', "select 1 from 'orders.csv', 'users.csv'", '--schema', 'zap:string'], /^--schema: .*'zap'/],
])('%j fails with one line', async (args, message) => {
  const { out, err, status } = await run(args);
  expect([out, status]).toEqual(['', 1]);
  expect(err.match(/^foldspar: (.*)\n$/)[1]).toMatch(message);
});
