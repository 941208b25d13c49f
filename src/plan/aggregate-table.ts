import { aggregate, aggregateByKey, narrow } from './build.ts';
import { type Aggregation, builtin, type FoldPart } from './folds.ts';
import type { PlanNode } from './nodes.ts';
import type { AggregateCall, AggregateName, BuiltinCall, TableAggregation } from './table-aggregate.ts';

/** A state that aggregates are computed from. Calls that need the same one share it. */
export interface Component {
  readonly reduce: FoldPart;
  readonly merge: Omit<FoldPart, 'input'>;
}

type Needs = (call: BuiltinCall) => readonly Component[];

interface Options extends Pick<FoldPart, 'nullIfEmpty' | 'skipNulls'> {
  readonly parameter?: number;
}

function component({ inputs }: BuiltinCall, reduce: string, merge: string, options: Options = {}): Component {
  const { parameter, nullIfEmpty, skipNulls = true } = options;
  const input = inputs.length === 1 ? inputs[0] : inputs;
  return {
    reduce: { fold: builtin(reduce, parameter), input, skipNulls, nullIfEmpty },
    merge: { fold: builtin(merge, parameter), skipNulls: nullIfEmpty, nullIfEmpty },
  };
}

const needs =
  (reduce: string, merge: string, options?: Options): Needs =>
  (call) => [component(call, reduce, merge, options)];

/** A fold that is its own merge, chosen by the type of the argument. */
const byType =
  (integer: string, double: string, other: string): Needs =>
  (call) => {
    const name = call.types[0] === 'integer' ? integer : call.types[0] === 'double' ? double : other;
    return [component(call, name, name, { nullIfEmpty: true })];
  };

const count = (call: BuiltinCall): Component => component(call, 'count', 'sum');
const spread = /* @__PURE__ */ needs('spread', 'mergeSpreads');
const moments = /* @__PURE__ */ needs('moments', 'mergeMoments');
const distinct = /* @__PURE__ */ needs('distinct', 'mergeDistinct');
const list = /* @__PURE__ */ needs('list', 'mergeLists');

/** Registers enough for this relative standard error. */
export function sketchPrecision(relativeError: number): number {
  return Math.max(4, Math.ceil(2 * Math.log2(1.106 / relativeError)));
}

/** The states behind each aggregate. operators/folds/finishers.ts turns them into its result. */
const NEEDS: Readonly<Record<AggregateName, Needs>> = {
  count: (call) => [count(call)],
  sum: byType('integerSum', 'floatSum', 'sum'),
  avg: (call) => [component(call, 'floatSum', 'floatSum', { nullIfEmpty: true }), count(call)],
  min: byType('mathMin', 'minNumber', 'minValue'),
  max: byType('mathMax', 'mathMax', 'maxValue'),
  countDistinct: distinct,
  approxCountDistinct: (call) => [
    component(call, 'sketch', 'mergeSketches', { parameter: sketchPrecision((call.parameter as number) ?? 0.05) }),
  ],
  collectSet: distinct,
  collectList: list,
  first: (call) => [component(call, 'first', 'mergeFirst', { skipNulls: call.parameter === 1 })],
  last: (call) => [component(call, 'last', 'mergeLast', { skipNulls: call.parameter === 1 })],
  minBy: needs('minBy', 'minBy', { skipNulls: false }),
  maxBy: needs('maxBy', 'maxBy', { skipNulls: false }),
  varSamp: spread,
  varPop: spread,
  stddevSamp: spread,
  stddevPop: spread,
  skewness: moments,
  kurtosis: moments,
  corr: needs('comoments', 'mergeComoments'),
  percentile: list,
  topK: (call) => [component(call, 'greatest', 'mergeGreatest', { parameter: call.parameter as number })],
};

export function componentsOf(call: AggregateCall): readonly Component[] {
  if (call.name !== 'custom') return NEEDS[call.name](call);
  const seed = { kind: 'make', fn: call.zero } as const;
  const input = call.inputs.length === 1 ? call.inputs[0] : call.inputs;
  return [
    {
      reduce: { fold: { kind: 'function', seed, step: call.reduce }, input },
      merge: { fold: { kind: 'function', seed, step: call.merge } },
    },
  ];
}

/** Record batches of the keys, the aggregates and, with levels, the grouping id. All share one grouping pass. */
export function aggregateTable(parent: PlanNode, spec: TableAggregation): PlanNode {
  const { operation, keys, calls, levels, names } = spec;
  const shared = new Map<unknown, Component>();
  const states = calls.map((call) =>
    componentsOf(call).map((needed) => {
      const identity = call.name === 'custom' ? needed : JSON.stringify(needed);
      if (!shared.has(identity)) shared.set(identity, needed);
      return [...shared.keys()].indexOf(identity);
    }),
  );
  const components = [...shared.values()];
  const aggregation: Aggregation = {
    reduce: { kind: 'product', parts: components.map(({ reduce }) => reduce) },
    merge: { kind: 'product', parts: components.map(({ merge }, input) => ({ ...merge, input })) },
  };
  const picked = narrow(parent, { kind: 'pick', operation, keys });
  let merged = (keys.length > 0 ? aggregateByKey : aggregate)(operation, picked, aggregation);
  if (levels && keys.length > 0) {
    const expanded = narrow(merged, { kind: 'levels', operation, levels });
    merged = aggregateByKey(operation, expanded, { reduce: aggregation.merge, merge: aggregation.merge });
  }
  return narrow(merged, { kind: 'finish', operation, keys: keys.length, calls, states, names });
}
