import { MAIN, SMALL } from './data.mjs';
import { each, none } from './tables.mjs';

const AWKWARD = {
  'a header of more than twenty characters': ['string', ['twenty-one characters', 'exactly twenty chars', null]],
  '日\t本': ['string', ['line\nbreak\t\u0007', '한글 ｗｉｄｅ', '😀 é']],
  v: ['double', [1e7, 1e-4, 100.5]],
};

function printed(print) {
  const { log } = console;
  const lines = [];
  console.log = (line) => lines.push(line);
  try {
    print();
  } finally {
    console.log = log;
  }
  return lines.join('\n');
}

export const displayCases = [
  ...each(
    SMALL,
    {},
    {
      'show of every type': (t) => t.showString(),
      'show of one row': (t) => t.select('id').showString(1),
      'show of exactly all rows': (t) => t.select('id').showString(9),
      'show of zero rows': (t) => t.select('id').showString(0),
      'show of an empty table': (t, F) => none(t, F).select('id', 's').showString(),
      'show of an empty table, vertically': (t, F) => none(t, F).showString(20, { vertical: true }),
      'show of lists and dates': (t, F) =>
        t
          .agg(F.collectList('x'), F.collectList('s'), F.max('t').cast('date').as('day'))
          .showString(5, { truncate: false }),
      'show stops at 20 rows': (_t, _F, { sc }) => sc.range(21).showString(),
    },
  ),
  {
    title: 'printSchema',
    run: ({ table }) => printed(() => table(SMALL).drop('id').printSchema()),
    spark: ({ table }) => table(SMALL).drop('id').printSchema(),
  },
  ...each(
    AWKWARD,
    {},
    {
      'show of awkward text': (t) => t.showString(),
      'show without truncation': (t) => t.showString(20, { truncate: false }),
      'show truncated to 6': (t) => t.showString(20, { truncate: 6 }),
      'show truncated to 3': (t) => t.showString(20, { truncate: 3 }),
      'show vertically': (t) => t.showString(2, { vertical: true }),
      'show vertically without truncation': (t) => t.showString(3, { vertical: true, truncate: false }),
    },
  ),
  ...each(
    MAIN,
    { approximate: true },
    {
      'describe of numbers': (t) => t.describe('i', 'x', 'y'),
      'describe of special numbers': (t) => t.describe('z'),
      'describe picks its columns': (t) => t.select('g', 'b', 't').describe(),
      'describe of text': (t) => t.describe('s'),
      'describe of no rows': (t, F) => none(t, F).describe('i'),
    },
  ),
];
