import { type RecordColumn, recordColumn } from '../columns/column.ts';
import { concatValues } from '../columns/concat.ts';
import { itemsOf } from '../columns/from-values.ts';
import type { CsvWriteOptions, JsonWriteOptions, Target, WriteFormat, WriteOptions } from '../io/index.ts';
import { isOpen, namesOf } from '../plan/expression-scope.ts';
import type { Engine } from '../schedule/engine.ts';
import type { Relation } from './relation.ts';
import { elementsOf, tuplesOf } from './results.ts';
import { inMemory, tableOfValues } from './sources.ts';

/** `ds.write`. Rows are written as they are computed. Afterwards a path holds all of them, or is as it was. */
export class Writer {
  readonly #engine: Engine;
  readonly #relation: Relation;

  /** @internal */
  constructor(engine: Engine, relation: Relation) {
    this.#engine = engine;
    this.#relation = relation;
  }

  csv(target: Target, options?: CsvWriteOptions): Promise<void> {
    return this.#write('csv', target, options);
  }

  /** One object per line, or with `array` one array of objects. */
  json(target: Target, options?: JsonWriteOptions): Promise<void> {
    return this.#write('json', target, options);
  }

  parquet(target: Target, options?: WriteOptions): Promise<void> {
    return this.#write('parquet', target, options);
  }

  arrow(target: Target, options?: WriteOptions): Promise<void> {
    return this.#write('arrow', target, options);
  }

  async #write(format: WriteFormat, target: Target, options: WriteOptions = {}): Promise<void> {
    const [engine, action, signal] = [this.#engine, `write.${format}`, options?.signal];
    let relation = this.#relation;
    if (isOpen(relation)) {
      // The columns follow from all the elements, and a file starts with its columns.
      const elements = concatValues(await engine.collect(action, elementsOf(action, relation), { signal }));
      relation = inMemory(action, tableOfValues(action, elements));
    }
    const [node, names] = [tuplesOf(action, relation), namesOf(relation)];
    async function* batches(): AsyncGenerator<RecordColumn> {
      for await (const batch of engine.stream(action, node, { signal }))
        yield recordColumn(names, itemsOf(batch), batch.length);
    }
    await (await import('../io/index.ts')).writeTable(format, target, relation.fields, batches(), options);
  }
}
