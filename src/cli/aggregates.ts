import * as F from '../functions.ts';
import type { Column } from '../index.ts';
import { usageError } from './terminal.ts';

const AGGREGATES = new Map<string, (column: string) => Column>([
  ['count', F.count],
  ['distinct', F.countDistinct],
  ['approx-distinct', F.approxCountDistinct],
  ['sum', F.sum],
  ['avg', F.avg],
  ['mean', F.avg],
  ['min', F.min],
  ['max', F.max],
  ['median', F.median],
  ['stddev', F.stddev],
  ['variance', F.variance],
  ['first', F.first],
  ['last', F.last],
]);

export const AGGREGATE_NAMES = `${[...AGGREGATES.keys()].join(', ')}, and percentiles such as p95`;

/** `function:column`, or just `count`, after an optional `name=`. */
const SPEC = /^(?:([^=:,]+)=)?([^:,]*)(?::(.*))?$/s;

export function columnIn(spec: string): string | undefined {
  return SPEC.exec(spec)?.[3];
}

/** What the result calls an aggregate: its own name, or one such as `avg(delay)`. */
export function titleOf(spec: string): string {
  const [, title, name = spec, column] = SPEC.exec(spec) ?? [];
  return title ?? (column === undefined ? name : `${name}(${column})`);
}

export function aggregateOf(spec: string): Column {
  const [, , name = spec, column = name === 'count' ? '*' : undefined] = SPEC.exec(spec) ?? [];
  const percent = /^p(100|\d\d?(?:\.\d+)?)$/.exec(name)?.[1];
  const aggregate = percent ? (of: string) => F.percentile(of, Number(`${percent}e-2`)) : AGGREGATES.get(name);
  if (!aggregate) throw usageError(`--agg: there is no aggregate '${name}'. There are ${AGGREGATE_NAMES}`);
  if (column === undefined) throw usageError(`--agg: ${name} needs a column, as in ${name}:price`);
  return aggregate(column).as(titleOf(spec));
}
