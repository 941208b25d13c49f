import { MAIN, SMALL } from './data.mjs';
import { each, none } from './tables.mjs';

const over =
  (name, columns, ...rest) =>
  (F) =>
    [...columns].map((column) => F[name](column, ...rest));
const MOMENTS = ['variance', 'varSamp', 'varPop', 'stddev', 'stddevSamp', 'stddevPop', 'skewness', 'kurtosis'];

/** Each gives the aggregates of one case, with any options for comparing them. */
const AGGREGATES = {
  count: [(F) => [F.count('*'), ...over('count', 'izs')(F)]],
  sum: [over('sum', 'ixz')],
  avg: [over('avg', 'ixz')],
  'sum and avg of inexact fractions': [(F) => [F.sum('y'), F.avg('y')], { approximate: true }],
  min: [over('min', 'ixsbt')],
  max: [over('max', 'ixsbt')],
  'min and max of special numbers': [(F) => [F.min('z'), F.max('z')]],
  countDistinct: [(F) => [...over('countDistinct', 'izst')(F), F.countDistinct('g', 'b')]],
  approxCountDistinct: [(F) => [...over('approxCountDistinct', 'is')(F), F.approxCountDistinct('x', 0.02)]],
  collectSet: [over('collectSet', 'isb'), { anyListOrder: true }],
  'collectSet of special numbers': [over('collectSet', 'z'), { anyListOrder: true }],
  collectList: [over('collectList', 'zs')],
  'first and last': [(F) => [...over('first', 'xs')(F), ...over('last', 'xs')(F)]],
  'first and last ignoring nulls': [(F) => [...over('first', 'xb', true)(F), ...over('last', 'xb', true)(F)]],
  'minBy and maxBy': [(F) => [F.minBy('x', 'id'), F.maxBy('s', 'id')]],
  'minBy and maxBy with ties and nulls': [(F) => [...'gzs'].flatMap((by) => [F.minBy('id', by), F.maxBy('id', by)])],
  ...Object.fromEntries(MOMENTS.map((name) => [name, [over(name, 'iyz'), { approximate: true }]])),
  corr: [(F) => [F.corr('id', 'y'), F.corr('id', 'z')], { approximate: true }],
  median: [over('median', 'ixyz')],
  percentile: [(F) => [0, 0.3, 1].map((fraction) => F.percentile('y', fraction))],
  'several percentiles': [(F) => [F.percentile('i', [0.25, 0.9])]],
  'expressions over aggregates': [
    (F) => [F.max('i').minus(F.min('x')), F.sum(F.col('i').multiply(2)), F.round(F.avg('x'), 1), F.count(F.lit(1))],
  ],
};

const GROUPINGS = {
  'of a whole table': (table) => table(MAIN),
  'by text': (table) => table(MAIN).groupBy('k'),
  'of single rows': (table, F) => table(SMALL).filter(F.col('id').lt(5)).groupBy('id'),
  'of no rows': (table, F) => none(table(MAIN), F),
};

const everyAggregate = Object.entries(AGGREGATES).flatMap(([name, [aggregates, options]]) =>
  Object.entries(GROUPINGS).map(([grouping, group]) => ({
    title: `${name} ${grouping}`,
    run: ({ table, F }) => group(table, F).agg(...aggregates(F)),
    anyOrder: true,
    ...options,
  })),
);

const byKeys = ['s', 'i', 'z', 'b', 't', 'gb', 'kz'].map((keys) => ({
  title: `groupBy ${[...keys].join(' and ')}`,
  run: ({ table, F }) =>
    table(MAIN)
      .groupBy(...keys)
      .agg(F.count('*'), F.sum('x')),
  anyOrder: true,
}));

const shortcuts = ['count', 'sum', 'avg', 'mean', 'min', 'max'].map((name) => ({
  title: `the ${name} shortcut without arguments`,
  run: ({ table }) => table(MAIN).select('g', 's', 'i', 'x', 'b').groupBy('g')[name](),
  anyOrder: true,
}));

const subtotals = ['rollup', 'cube'].flatMap((name) =>
  each(
    MAIN,
    { anyOrder: true },
    {
      [`${name} of one key`]: (t) => t[name]('k').count(),
      [`${name} with grouping markers`]: (t, F) => t[name]('g', 'b').agg(F.sum('x'), F.grouping('g'), F.groupingId()),
      [`${name} of three keys`]: (t, F) =>
        t
          .limit(5)
          [name]('g', 'b', 'z')
          .agg(F.groupingId('g', 'b', 'z'), F.avg('i')),
      [`${name} that aggregates its own key`]: (t, F) =>
        t[name]('g').agg(F.sum('g'), F.countDistinct('s'), F.median('x')),
      [`${name} keeps input order in first, last and collectList`]: (t, F) =>
        t[name]('g').agg(F.first('id'), F.last('id'), F.collectList('id')),
      [`${name} of an expression`]: (t, F) => t[name](F.col('id').mod(2).as('odd')).max('x'),
      [`${name} of no rows`]: (t, F) => none(t, F)[name]('g').count(),
      [`${name} with groupingId out of order`]: (t, F) => t[name]('g', 'b').agg(F.groupingId('b', 'g')),
      [`pivot after ${name}`]: (t) => t[name]('g').pivot('k', ['a']).count(),
    },
  ),
);

const pivots = each(
  MAIN,
  { anyOrder: true },
  {
    ...Object.fromEntries(
      [...'sizb'].map((column) => [
        `pivot finds the values of ${column}`,
        async (t) => (await t.groupBy('g').pivot(column)).sum('x'),
      ]),
    ),
    'pivot with listed values': (t) => t.groupBy('g').pivot('k', ['😀', 'never', 'a']).avg('x'),
    'pivot counts an empty cell': (t) => t.groupBy('k').pivot('g', [2, 1, 9]).count(),
    'pivot with countDistinct': (t, F) => t.groupBy('k').pivot('g', [2, 9]).agg(F.countDistinct('s')),
    'pivot drops a lone alias': (t, F) => t.groupBy('b').pivot('g', [1, 2]).agg(F.max('i').as('most')),
    'pivot with several aggregates': (t, F) => t.groupBy('b').pivot('g', [1, 2]).agg(F.max('i').as('most'), F.avg('x')),
    'pivot with an expression over aggregates': (t, F) =>
      t
        .groupBy('k')
        .pivot('g', [1, 9])
        .agg(F.coalesce(F.sum('i'), F.lit(0))),
    'pivot to lists': (t, F) => t.groupBy('b').pivot('g', [1, 9]).agg(F.collectList('i'), F.count('i')),
    'pivot to text': (t, F) => t.groupBy('k').pivot('g', [1, 2]).agg(F.max('s')),
    'pivot with first': (t, F) => t.groupBy('k').pivot('g', [1, 2]).agg(F.first('x')),
    'pivot without keys': (t) => t.groupBy().pivot('g', [1, 2]).sum('i'),
    'pivot of no rows': async (t, F) => (await none(t, F).groupBy('g').pivot('k')).count(),
    'pivot twice': (t) => t.groupBy('b').pivot('g', [1]).pivot('k', ['a']).count(),
  },
);

const others = each(
  MAIN,
  { anyOrder: true },
  {
    'groupBy of no rows': (t, F) => none(t, F).groupBy('k').count(),
    'groupBy a constant over no rows': (t, F) => none(t, F).groupBy(F.lit(1).as('one')).count(),
    'groupBy nothing': (t) => t.groupBy().count(),
    'groupBy an expression': (t, F) => t.groupBy(F.col('i').mod(3), F.year('t')).sum('x', 'id'),
    'agg from a map': (t) => t.groupBy('g').agg({ x: 'avg' }),
    'agg from a map that counts rows': (t) => t.groupBy('g').agg({ '*': 'count' }),
    'agg from a map that says mean': (t) => t.agg({ i: 'mean' }),
    'agg that uses a key': (t, F) => t.groupBy('g').agg(F.sum('i').plus(F.col('g'))),
    'select of aggregates': (t, F) => t.select(F.sum('i'), F.max('s').as('last')),
    'aggregates of only nulls': (t, F) =>
      t
        .filter(F.col('x').isNull())
        .agg(...['count', 'sum', 'avg', 'min', 'median', 'collectList'].map((f) => F[f]('x'))),
    'moments of equal values': (t, F) => t.filter(F.col('g').eq(2)).agg(...MOMENTS.map((name) => F[name]('g'))),
    'corr with a constant': (t, F) => t.filter(F.col('g').eq(2)).agg(F.corr('g', 'id')),
    'an unknown key': (t) => t.groupBy('nope').count(),
    'a key in the wrong case': (t) => t.groupBy('G').count(),
    'a sum of text': (t, F) => t.agg(F.sum('s')),
    'the max shortcut on text': (t) => t.groupBy('g').max('s'),
    'a column that is neither key nor aggregate': (t, F) => t.groupBy('g').agg(F.col('x')),
    'an aggregate of an aggregate': (t, F) => t.agg(F.sum(F.max('x'))),
    'an aggregate in a filter': (t, F) => t.filter(F.sum('x').gt(0)),
    'grouping under groupBy': (t, F) => t.groupBy('g').agg(F.grouping('g')),
    'percentiles beside infinities': (t, F) => t.groupBy('k').agg(F.percentile('z', [0.1, 0.4, 0.9])),
    'a percentile above 1': (t, F) => t.agg(F.percentile('x', 1.5)),
  },
);

const bigints = (values) => ({ n: ['long', values] });

const topK = {
  title: 'topK, which in Spark is the start of a sorted list',
  run: ({ table, F }) =>
    table(MAIN)
      .groupBy('g')
      .agg(...[...'izs'].map((name) => F.topK(name, 2).as(name))),
  spark: ({ table, F }) =>
    table(MAIN)
      .groupBy('g')
      .agg(...[...'izs'].map((name) => F.slice(F.sortArray(F.collectList(name), false), 1, 2).as(name))),
  anyOrder: true,
};

export const aggregateCases = [
  topK,
  ...everyAggregate,
  ...byKeys,
  ...shortcuts,
  ...subtotals,
  ...pivots,
  ...others,
  ...each(
    bigints([2n ** 62n, 3n, null, -(2n ** 60n)]),
    {},
    {
      'aggregates of 64-bit integers': (t, F) =>
        t.agg(F.sum('n'), F.min('n'), F.max('n'), F.avg('n'), F.countDistinct('n')),
    },
  ),
  ...each(
    { v: ['double', [-1.5e308, 1.5e308]] },
    {},
    { 'the median of numbers far apart': (t, F) => t.agg(F.median('v')) },
  ),
  ...each(bigints([2n ** 62n, 2n ** 62n]), {}, { 'a sum beyond 64 bits': (t, F) => t.agg(F.sum('n')) }),
  ...each(bigints([2 ** 53 - 1, 2]), {}, { 'a sum beyond the safe integers': (t, F) => t.agg(F.sum('n')) }),
];
