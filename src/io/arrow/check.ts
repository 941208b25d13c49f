import { type Batch, Type } from '@uwdata/flechette';

const FIXED_WIDTH: readonly number[] = [
  Type.Int,
  Type.Float,
  Type.Date,
  Type.Time,
  Type.Timestamp,
  Type.Duration,
  Type.Dictionary,
];

/** flechette trusts the lengths and offsets in a file, and would make up values for those that lead past its buffers. */
export function checkBatch(batch: Batch<unknown>, length = batch.length): void {
  const { type, nullCount, validity, values, children } = batch;
  const sound =
    batch.length === length &&
    (!nullCount || !validity || validity.length * 8 >= length) &&
    (!FIXED_WIDTH.includes(type.typeId) || values.length >= length) &&
    (type.typeId !== Type.Bool || values.length * 8 >= length) &&
    offsetsAscend(batch);
  if (!sound) throw new Error('its lengths or offsets do not match its buffers');
  for (const child of children ?? []) checkBatch(child);
}

function offsetsAscend({ type, length, offsets, sizes, values, children }: Batch<unknown>): boolean {
  if (!offsets || sizes || length === 0 || type.typeId === Type.Union) return true;
  for (let i = 0; i < length; i++) if (!(offsets[i] <= offsets[i + 1])) return false;
  return offsets[0] >= 0 && offsets[length] <= (children?.[0] ?? values).length;
}
