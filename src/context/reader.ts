import { invalidArgument } from '../base/checks.ts';
import { isPlainObject } from '../base/values.ts';
import { concatValues } from '../columns/concat.ts';
import { Dataset } from '../dataset/dataset.ts';
import { scan } from '../dataset/sources.ts';
import type { Row } from '../dataset/types.ts';
import type {
  CsvReadOptions,
  FileTuning,
  Input,
  JsonReadOptions,
  RangeSurvey,
  ReadFormat,
  SurveyItem,
  Table,
} from '../io/index.ts';
import { file } from '../plan/build.ts';
import type { ActionOptions, Engine } from '../schedule/engine.ts';
import type { FileWork } from './read-split.ts';

/** `sc.read`. Each call resolves once the schema is known. The row type is for the compiler: it is not checked. */
export class Reader {
  readonly #engine: Engine;

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
  }

  csv<T extends object = Row>(input: Input, options?: CsvReadOptions & ActionOptions): Promise<Dataset<T>> {
    return this.#read('csv', input, options);
  }

  /** One object per line, or one array of objects. */
  json<T extends object = Row>(input: Input, options?: JsonReadOptions & ActionOptions): Promise<Dataset<T>> {
    return this.#read('json', input, options);
  }

  parquet<T extends object = Row>(input: Input, options?: ActionOptions): Promise<Dataset<T>> {
    return this.#read('parquet', input, options);
  }

  /** An Arrow file or stream, or a table of flechette or apache-arrow. */
  arrow<T extends object = Row>(input: Input, options?: ActionOptions): Promise<Dataset<T>> {
    return this.#read('arrow', input, options);
  }

  async #read<T>(format: ReadFormat, input: Input, options: CsvReadOptions & ActionOptions = {}): Promise<Dataset<T>> {
    const { schema, splits } = await openTable(this.#engine, format, input, options);
    // Every plan holds these very splits, and so keeps their temporary files open.
    const partitions = (await import('../io/index.ts')).partitionsOf(splits, this.#engine.tuning as FileTuning);
    const relation = scan(schema, (columns) => file(`read.${format}`, partitions, columns));
    return new Dataset(this.#engine, relation);
  }
}

/** Finds a table's schema and splits. A large CSV file is surveyed by a job, which can use every thread. */
export async function openTable(
  engine: Engine,
  format: ReadFormat,
  input: Input,
  options: CsvReadOptions & ActionOptions,
): Promise<Table> {
  const operation = `read.${format}`;
  if (!isPlainObject(options as unknown)) throw invalidArgument(operation, 'an object of options', options);
  const { signal, ...rest } = options;
  if (signal !== undefined && typeof signal?.addEventListener !== 'function')
    throw invalidArgument(operation, 'signal to be an AbortSignal', signal);
  const map = async (items: readonly SurveyItem[]): Promise<(RangeSurvey | undefined)[]> => {
    const work = items.map((survey): FileWork => ({ survey, bytes: survey.stop - survey.start }));
    const batches = await engine.collect(operation, file(operation, work, []), { signal });
    return concatValues(batches) as (RangeSurvey | undefined)[];
  };
  const host = { map, signal, kernels: engine.kernels, tuning: engine.tuning as FileTuning };
  return (await import('../io/index.ts')).openTable(format, input, rest, host);
}
