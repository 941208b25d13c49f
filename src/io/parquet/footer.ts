// The footer, by the field numbers of parquet.thrift. hyparquet's own reading of it rounds statistics, and leaves out
// what tells whether they can be trusted.
import type { CompressionCodec, Encoding, LogicalType, SchemaElement, SchemaTree } from 'hyparquet';
import {
  CompressionCodecs,
  ConvertedTypes,
  Encodings,
  FieldRepetitionTypes,
  ParquetTypes,
} from 'hyparquet/src/constants.js';
import { getSchemaPath } from 'hyparquet/src/schema.js';
import type { Origin } from '../../platform/files.ts';
import { readBytes, startsWith } from '../source/bytes.ts';
import { notThisFormat, unsupported } from '../values/physical.ts';
import { parseStruct, type Struct } from './thrift.ts';

export type ByteRange = readonly [start: number, end: number];

/** One leaf column of one row group. */
export interface Chunk {
  readonly range: ByteRange;
  readonly unpackedBytes: number;
  /** Nulls count too. */
  readonly values: number;
  readonly codec: CompressionCodec;
  readonly encodings: readonly Encoding[];
  /** Where its pages start, and their statistics. */
  readonly offsetIndex?: ByteRange;
  readonly columnIndex?: ByteRange;
}

/** Of a chunk or a page. Bounds are physical values, in the order of the column's type unless `isSigned`. */
export interface Statistics {
  readonly min?: Uint8Array;
  readonly max?: Uint8Array;
  readonly isSigned?: boolean;
  readonly isMaxExact?: boolean;
  readonly nulls?: number;
  readonly nans?: number;
}

export interface RowGroup {
  readonly rows: number;
  /** For each leaf, in the order of the schema. */
  readonly chunks: readonly Chunk[];
  statisticsOf(leaf: number): Statistics;
}

export interface Footer {
  readonly columns: readonly SchemaTree[];
  readonly groups: readonly RowGroup[];
  /** The schema as Arrow's writers add it, in Base64. */
  readonly arrowSchema: string | undefined;
}

const TRAILER_BYTES = 8;
const LOGICAL_TYPES =
  'STRING MAP LIST ENUM DECIMAL DATE TIME TIMESTAMP INTERVAL INTEGER NULL JSON BSON UUID FLOAT16 VARIANT';

export const countOf = (value: number | undefined): number | undefined =>
  value !== undefined && value >= 0 ? value : undefined;

export async function readFooter(origin: Origin): Promise<Footer> {
  const { size, name } = origin;
  const trailer = await readBytes(origin, Math.max(0, size - TRAILER_BYTES), size);
  if (startsWith(trailer.subarray(4), 'PARE')) unsupported('an encrypted file');
  if (!startsWith(trailer.subarray(4), 'PAR1')) throw notThisFormat(name, 'a Parquet file');
  const start = size - TRAILER_BYTES - new DataView(trailer.buffer).getUint32(0, true);
  if (start < 0) throw notThisFormat(name, 'a Parquet file');
  const file = parseStruct(await readBytes(origin, start, size - TRAILER_BYTES));
  const decoder = new TextDecoder();
  const text = (bytes: Uint8Array | undefined): string => decoder.decode(bytes);
  const elements: SchemaElement[] = file[2].map((element: Struct) => elementOf(element, text(element[4])));
  const leaves = elements.slice(1).filter((element) => !element.num_children);
  // Until it became parquet-cpp-arrow, this writer ordered the bytes of decimals wrongly.
  const misordersDecimals = text(file[6]).startsWith('parquet-cpp version');
  const isOrdered = leaves.map(({ type, converted_type }, leaf) => {
    const order: Struct | undefined = file[7]?.[leaf];
    if (misordersDecimals && converted_type === 'DECIMAL' && type?.endsWith('ARRAY')) return false;
    return !order || 1 in order || 2 in order;
  });
  const arrowSchema = file[5]?.find((pair: Struct) => text(pair[1]) === 'ARROW:schema')?.[2];
  return {
    columns: getSchemaPath(elements, [])[0].children,
    groups: file[4].map((group: Struct) => rowGroupOf(group, isOrdered, size)),
    arrowSchema: arrowSchema && text(arrowSchema),
  };
}

function elementOf(element: Struct, name: string): SchemaElement {
  return {
    name,
    type: ParquetTypes[element[1]],
    type_length: element[2],
    repetition_type: FieldRepetitionTypes[element[3]],
    num_children: element[5],
    converted_type: ConvertedTypes[element[6]],
    scale: element[7],
    precision: element[8],
    logical_type: element[10] && logicalTypeOf(element[10]),
  };
}

function logicalTypeOf(union: Struct): LogicalType | undefined {
  const [type, details] = [LOGICAL_TYPES.split(' ')[union.length - 2], union.at(-1)];
  if (type === 'DECIMAL') return { type, scale: details[1], precision: details[2] };
  if (type === 'INTEGER') return { type, bitWidth: details[1], isSigned: details[2] };
  if (type !== 'TIME' && type !== 'TIMESTAMP') return type ? ({ type } as LogicalType) : undefined;
  const unit = (['MILLIS', 'MICROS', 'NANOS'] as const).find((_, i) => details[2][i + 1]);
  return { type, isAdjustedToUTC: details[1], unit: unit ?? unsupported('a unit of time') };
}

function rowGroupOf(group: Struct, isOrdered: readonly boolean[], size: number): RowGroup {
  const columns: Struct[] = group[1];
  const rows = countOf(group[3]);
  if (rows === undefined || columns.length !== isOrdered.length)
    throw new Error('a row group does not match the schema');
  const stored: (Struct | undefined)[] = columns.map((column) => column[3]?.[12]);
  return {
    rows,
    chunks: columns.map((column, leaf) => chunkOf(column, isOrdered[leaf], size)),
    statisticsOf(leaf) {
      const own = stored[leaf] ?? [];
      const counts = { nulls: countOf(own[3]), nans: countOf(own[9]) };
      if (!isOrdered[leaf]) return counts;
      if (!own[5] && !own[6]) return { ...counts, min: own[2], max: own[1], isSigned: true };
      return { ...counts, min: own[6], max: own[5], isMaxExact: own[7] };
    },
  };
}

function chunkOf(column: Struct, isOrdered: boolean, size: number): Chunk {
  const meta: Struct = column[3] && !column[1]?.length ? column[3] : unsupported('an encrypted or external column');
  const rangeOf = (start: number | undefined, length: number): ByteRange | undefined =>
    start && start > 0 && start < size && length > 0 ? [start, Math.min(size, start + length)] : undefined;
  return {
    // Some writers give 0 as the offset of a dictionary that is not there.
    range: rangeOf(meta[11] || meta[9], meta[7]) ?? [0, 0],
    unpackedBytes: countOf(meta[6]) ?? 0,
    values: meta[5],
    codec: CompressionCodecs[meta[4]],
    encodings: meta[2]?.map((encoding: number) => Encodings[encoding]) ?? [],
    offsetIndex: rangeOf(column[4], column[5]),
    columnIndex: isOrdered ? rangeOf(column[6], column[7]) : undefined,
  };
}
