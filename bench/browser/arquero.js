import { op, table } from 'arquero';

const MAKE = { sum: op.sum, avg: op.mean, max: op.max, count: () => op.count() };

export function load(columns) {
  const { text, ...numbers } = columns;
  const texts = Array.from({ length: 1000 }, (_, code) => `id${code}`);
  const data = table(text ? { ...numbers, text: Array.from(text, (code) => texts[code]) } : numbers);
  return ({ keys, aggregates }) => {
    const result = data.groupby(keys).rollup(Object.fromEntries(aggregates.map((name) => [name, MAKE[name]('value')])));
    return () => [...keys, ...aggregates].map((name) => result.array(name));
  };
}
