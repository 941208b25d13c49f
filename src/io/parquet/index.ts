import type { SchemaTree } from 'hyparquet';
import { FoldsparError } from '../../base/errors.ts';
import { type Bounds, boundsOfConstant } from '../../columns/bounds.ts';
import type { Field, Schema } from '../../columns/schema.ts';
import { MOST_NARROW_SCALE, NARROW_DIGITS, NARROW_LIMIT } from '../../columns/values/decimals.ts';
import type { Origin } from '../../platform/files.ts';
import { distinctNames, mergeSchemas, narrowedSchema } from '../merge-schemas.ts';
import { cancelledBy, checkSignal, unreadable } from '../source/bytes.ts';
import { MAX_DEPTH, type OpenHost, type Split, type Table, tableOf } from '../table.ts';
import { hasUnsafeInteger } from '../values/physical.ts';
import { isFlatPart, leafOf, partAt, type WantedColumn } from './fields.ts';
import { type Footer, type RowGroup, readFooter, type Statistics } from './footer.ts';
import { read } from './read.ts';
import { fieldOf, isNested, leafPaths, leavesOf } from './schema.ts';
import type { ParquetSplit, StoredColumn } from './split.ts';
import { boundsOf, limitsOf } from './statistics.ts';
import { scalarOf, unscaled } from './types.ts';
import { settleUnits } from './units.ts';

export { read };
export const readsNested = true;

/** Footers that are awaited together, which matters when each takes a request. */
const FILES_AT_ONCE = 8;
/** A byte of an unpacked page takes about half as long to read as a byte of text. */
const EFFORT_PER_BYTE = 0.5;

interface OpenFile extends Footer {
  readonly origin: Origin;
  /** Of its columns, made distinct. */
  readonly names: readonly string[];
}

/** A row group, and the statistics that stay on this thread. */
interface Described {
  readonly split: ParquetSplit;
  /** For each leaf of a column. */
  statisticsOf(name: string): Statistics[];
}

/** Reads only the footers, unless a 64-bit column has no statistics to say whether its values are safe integers. */
export async function open(origins: readonly Origin[], _options: object, host: OpenHost): Promise<Table> {
  const files: OpenFile[] = [];
  for (let at = 0; at < origins.length; at += FILES_AT_ONCE) {
    checkSignal(host.signal);
    files.push(...(await Promise.all(origins.slice(at, at + FILES_AT_ONCE).map((origin) => openFile(origin, host)))));
  }
  const durations = settleUnits(files);
  const groups: Described[] = [];
  const schemas = files.map((file) => {
    const schema = file.columns.map((tree, i) => fieldOf(file.names[i], tree));
    const leaves = leafNumbersOf(file);
    for (const group of file.groups) groups.push(describe(file, schema, leaves, group, groups.length));
    return { file: file.origin.name, schema };
  });
  const wide = new Set<string>();
  for (const group of groups) {
    checkSignal(host.signal);
    for (const name of group.split.columns.keys())
      if (!wide.has(name) && !isProvenSafe(group, name) && (await hasUnsafeValue(group, name, host))) wide.add(name);
  }
  const schema = mergeSchemas(schemas.map(({ file, schema }) => ({ file, schema: narrowedSchema(schema, wide) }))).map(
    (field): Field => (durations.has(field.name) && mayOverflow(groups, field) ? { ...field, type: 'double' } : field),
  );
  const fields = new Map(schema.map((field) => [field.name, field]));
  const splits = groups.map(({ split }) => ({ ...split, schema, wide }));
  return {
    ...tableOf(schema, splits),
    boundsOf(split, name, inner) {
      const field = inner ? { name, type: inner.type, nullable: true } : fields.get(name);
      return field && boundsOfColumn(groups[(split as ParquetSplit).group], { field, path: inner?.path ?? [name] });
    },
    cutDown: (names) => cutter(names.flatMap((name) => fields.get(name) ?? [])),
  };
}

/** A row group with only these columns is quicker to send to another thread. */
function cutter(schema: Schema): (split: Split) => ParquetSplit {
  return (split) => {
    const { columns } = split as ParquetSplit;
    const kept = schema.flatMap(({ name }) =>
      columns.has(name) ? [[name, columns.get(name) as StoredColumn] as const] : [],
    );
    const chunks = kept.flatMap(([, column]) => column.chunks);
    const effort = chunks.reduce((total, { unpackedBytes }) => total + unpackedBytes * EFFORT_PER_BYTE, 0);
    return { ...(split as ParquetSplit), schema, columns: new Map(kept), effort };
  };
}

async function openFile(origin: Origin, { signal }: OpenHost): Promise<OpenFile> {
  try {
    const footer = await readFooter(cancelledBy(signal, origin));
    // A list takes two levels of the schema.
    if (footer.columns.flatMap(leafPaths).some((path) => path.length > MAX_DEPTH * 2)) {
      throw new FoldsparError('LIMIT_EXCEEDED', `${origin.name} is nested deeper than the limit of ${MAX_DEPTH}`);
    }
    const names = footer.columns.map(({ element }) => element.name);
    return { ...footer, origin, names: distinctNames(names, origin.name) };
  } catch (error) {
    throw unreadable(error, origin.name, 'Parquet');
  }
}

/** For each column, the positions of its leaves among the file's. */
function leafNumbersOf({ columns, names }: OpenFile): Map<string, number[]> {
  let next = 0;
  return new Map(columns.map((tree, i) => [names[i], leavesOf(tree).map(() => next++)]));
}

/** In a file's own `schema`, every 64-bit integer is still a bigint. */
function describe(
  { origin, names, columns: trees }: OpenFile,
  schema: Schema,
  leaves: ReadonlyMap<string, readonly number[]>,
  group: RowGroup,
  position: number,
): Described {
  const columns = new Map<string, StoredColumn>();
  names.forEach((name, i) => {
    const own = leaves.get(name) as number[];
    const isNarrow =
      schema[i].scale !== undefined && hasNarrowDecimals(schema[i], trees[i], group.statisticsOf(own[0]));
    columns.set(name, { tree: trees[i], chunks: own.map((leaf) => group.chunks[leaf]), isNarrow });
  });
  const bytes = group.chunks.reduce((total, { range }) => total + range[1] - range[0], 0);
  return {
    split: { format: 'parquet', origin, schema, bytes, rows: group.rows, group: position, columns, wide: new Set() },
    statisticsOf: (name) => leaves.get(name)?.map(group.statisticsOf) ?? [],
  };
}

function hasNarrowDecimals(
  { precision = 0, scale = 0 }: Field,
  { element }: SchemaTree,
  statistics: Statistics,
): boolean {
  if (scale > MOST_NARROW_SCALE) return false;
  const isNarrow = (bound: unknown): boolean => Math.abs(Number(bound)) < NARROW_LIMIT;
  return precision <= NARROW_DIGITS || limitsOf(statistics, element, unscaled).every(isNarrow);
}

function boundsOfColumn({ split, statisticsOf }: Described, { field, path }: WantedColumn): Bounds | undefined {
  const part = partAt(split.columns, path);
  if (!part) return boundsOfConstant(null);
  return isFlatPart(part)
    ? boundsOf(statisticsOf(path[0])[part.firstLeaf], split.rows, leafOf(part), field)
    : undefined;
}

const isSafeBound = (bound: unknown): boolean => Number.isSafeInteger(Number(bound));

function isProvenSafe({ split, statisticsOf }: Described, name: string): boolean {
  const { tree, chunks } = split.columns.get(name) as StoredColumn;
  return leavesOf(tree).every(({ element }, i) => {
    if (scalarOf(element).type !== 'bigint' || (element.precision ?? Infinity) <= NARROW_DIGITS) return true;
    const statistics = statisticsOf(name)[i];
    return statistics.nulls === chunks[i].values || limitsOf(statistics, element).every(isSafeBound);
  });
}

/** Bounds may be loose, so unless one is said to be exact, only the values themselves can show that one is unsafe. */
async function hasUnsafeValue({ split, statisticsOf }: Described, name: string, host: OpenHost): Promise<boolean> {
  const { tree } = split.columns.get(name) as StoredColumn;
  const [statistics] = statisticsOf(name);
  const max = isNested(tree) ? undefined : limitsOf(statistics, tree.element)[1];
  if (max !== undefined && statistics.isMaxExact && !isSafeBound(max)) return true;
  const batches = read({ ...split, wide: new Set([name]) }, [name], {
    kernels: host.kernels ?? true,
    signal: host.signal,
  });
  for await (const batch of batches) if (hasUnsafeInteger(batch.items[0])) return true;
  return false;
}

/** Whether the sum of a column of integers could be unsafe. */
function mayOverflow(groups: readonly Described[], field: Field): boolean {
  const most = groups.reduce((total, group) => {
    const { min, max, mayHaveValue } = boundsOfColumn(group, { field, path: [field.name] }) ?? { mayHaveValue: true };
    return mayHaveValue ? total + group.split.rows * Math.max(-Number(min), Number(max)) : total;
  }, 0);
  return field.type === 'integer' && !Number.isSafeInteger(most);
}
