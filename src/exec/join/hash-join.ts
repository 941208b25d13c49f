import { platform } from '#platform';
import { FoldsparError } from '../../base/errors.ts';
import { type Column, numberColumn, pairColumn, type TupleColumn, tupleColumn } from '../../columns/column.ts';
import { concat } from '../../columns/concat.ts';
import { rowsWhere } from '../../columns/keys/buckets.ts';
import { retainForJob, take } from '../../columns/select.ts';
import { allocate } from '../../columns/values/arrays.ts';
import { splitPairs } from '../../columns/values/from-values.ts';
import type { JoinStep } from '../../plan/physical/join.ts';
import { recodeText } from '../recode-text.ts';
import { isColumn, memoryOf, type Segment } from '../spill/memory.ts';
import { SortedRuns } from '../spill/sorted-runs.ts';
import { TableSize } from '../spill/table-size.ts';
import { type Batches, javascript, kernel, type Method, type Settings, type TaskContext } from '../task-context.ts';
import { allAbsent } from './absent.ts';
import { JoinTable } from './join-table.ts';
import { Prober } from './prober.ts';
import { BUILD, PROBE, SpilledSides } from './spilled-sides.ts';

/** A row's place in the index and in its bucket. */
const INDEX_BYTES = 32;
/** WebAssembly memory ends at 4 GiB. */
const MAX_TABLE_BYTES = 2 ** 30;
const NO_ROWS = new Int32Array(0);

export const joinMethod = ({ noKernels }: Settings): Method =>
  noKernels ? javascript(noKernels) : kernel('hash join');

/** See JoinStep. */
export function hashJoin(probe: Batches, build: Batches, step: JoinStep, task: TaskContext): Batches {
  task.note(step, joinMethod(task.settings));
  return new HashJoin(step, task).run(probe, build);
}

/** The blocks that every task of a join will be given, as one that threads read without a copy. */
export function broadcastForm(segments: readonly Segment[]): readonly Segment[] {
  if (!platform.canShareMemory || segments.length === 0 || !segments.every(isColumn)) return segments;
  return [concat(segments, { shared: true })];
}

/**
 * A batch of either side is a tuple of keys and values. Once a join has spilled, a third item tags each row with its
 * place in the order of the results, which then come as [tag, result].
 */
class HashJoin {
  readonly #step: JoinStep;
  readonly #task: TaskContext;
  /** An empty column of each side's values. */
  readonly #forms: (Column | undefined)[] = [];

  constructor(step: JoinStep, task: TaskContext) {
    this.#step = step;
    this.#task = task;
  }

  run(probe: Batches, build: Batches): Batches {
    const shared = this.#task.stage.tables.ofSteps.get(this.#step) as JoinTable | undefined;
    const probing = this.#pairs(probe, PROBE);
    return shared ? this.#probe(probing, shared, []) : this.#join(probing, this.#pairs(build, BUILD), 0, true);
  }

  async *#pairs(input: Batches, side: number): AsyncIterable<TupleColumn> {
    for await (const batch of input) {
      const [keys, values] = splitPairs(batch, this.#step.operation);
      this.#forms[side] ??= take(values, NO_ROWS);
      yield pairColumn(keys, values);
    }
  }

  async *#join(
    probe: AsyncIterable<TupleColumn>,
    build: AsyncIterable<TupleColumn>,
    depth: number,
    mayDivide: boolean,
  ): Batches {
    const memory = memoryOf(this.#task);
    const { morselRows } = this.#task.settings.tuning;
    const held: TupleColumn[] = [];
    let [rows, bytes] = [0, 0];
    let spilled: SpilledSides | undefined;
    try {
      for await (const batch of build) {
        held.push(retainForJob(batch) as TupleColumn);
        rows += batch.length;
        if (memory.canSpill) bytes += 2 * memory.bytesOf(batch) + INDEX_BYTES * batch.length;
        const isTooLarge = bytes > Math.min(2 * memory.spillThreshold, MAX_TABLE_BYTES) && rows > morselRows;
        if (isTooLarge && mayDivide) {
          spilled ??= new SpilledSides((await memory.spillStore()).child(), this.#step, this.#task, depth);
          for (const pairs of held.splice(0)) await spilled.add(BUILD, pairs);
        } else if (bytes > 2 * memory.limit) {
          const remedy = 'raise memoryLimit, or join on more columns';
          throw new FoldsparError('OUT_OF_MEMORY', `the rows of a single key are too large for memory: ${remedy}`);
        }
      }
      if (!spilled) return yield* this.#inMemory(probe, held, depth);
      for await (const batch of probe) await spilled.add(PROBE, batch);
      const runs = new SortedRuns(
        spilled.newFolder(),
        this.#step.operation,
        { kind: 'rdd', descending: false },
        this.#task,
      );
      for await (const part of spilled.parts())
        await runs.add(this.#join(part.probe, part.build, depth + 1, part.mayDivide));
      for await (const batch of runs.drain()) yield depth > 0 ? batch : (batch as TupleColumn).items[1];
    } finally {
      await spilled?.release();
    }
  }

  async *#inMemory(probe: AsyncIterable<TupleColumn>, build: readonly TupleColumn[], depth: number): Batches {
    const [step, task] = [this.#step, this.#task];
    const { settings, stage } = task;
    const isShared = step.isBroadcast && depth === 0;
    const keys = build.map(({ items }) => items[0]);
    let values = build.length > 0 ? build.map(({ items }) => items[1]) : [tupleColumn([], 0)];
    // Many rows will take each of these, and whatever groups them can then go by the codes.
    if (isShared && !settings.noKernels) {
      const { tuning } = settings;
      values = await recodeText(values, {
        tuning,
        pause: stage.pause,
        allocate: (Type, { length }) => allocate(Type, length),
      });
    }
    const { arena } = new TableSize(memoryOf(task));
    try {
      const table = new JoinTable(keys, values, step, settings, arena);
      if (isShared) stage.tables.ofSteps.set(step, table);
      yield* this.#probe(probe, table, build);
    } finally {
      if (!isShared || !stage.tables.ofSteps.has(step)) arena.release();
    }
  }

  async *#probe(probe: AsyncIterable<TupleColumn>, table: JoinTable, build: readonly TupleColumn[]): Batches {
    const task = this.#task;
    const arena = task.newArena();
    try {
      const prober = new Prober(table, this.#forms[BUILD], this.#step, task, arena);
      for await (const { items } of probe) {
        const [keys, values, tags] = items;
        let steps = 0;
        for (const { results, rows } of prober.probe(keys, values)) {
          if (steps++ > 0) await task.stage.pause();
          if (results.length > 0)
            yield tags ? pairColumn(rows ? take(tags, rows.values as Int32Array) : tags, results) : results;
        }
      }
      if (prober.matched) yield* this.#unmatched(build, table, prober.matched);
    } finally {
      arena.release();
    }
  }

  async *#unmatched(build: readonly TupleColumn[], table: JoinTable, matched: Uint8Array): Batches {
    const step = this.#step;
    let start = 0;
    for (const { items, length } of build) {
      const [keys, , tags] = items;
      const rows = rowsWhere(length, (row) => matched[start + row] === 0);
      if (rows.length > 0) {
        await this.#task.stage.pause();
        const values = table.values.take(numberColumn(rows.map((row) => start + row)));
        const joined = pairColumn(allAbsent(rows.length, this.#forms[PROBE], step), values);
        const results = step.semantics === 'rdd' ? pairColumn(take(keys, rows), joined) : joined;
        yield tags ? pairColumn(take(tags, rows), results) : results;
      }
      start += length;
    }
  }
}
