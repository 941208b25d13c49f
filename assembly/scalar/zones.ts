import { at, INTO_LOW_BITS, set } from '../types';

/** As in columns/values/instants.ts: beyond this, an instant has no fraction. */
const PRECISE_MILLIS: f64 = 8796093022208;
/** How often the quicker way is tried. It costs times that are out of order a wrong branch. */
const ROWS_PER_TRY = 64;

/** The entries for two times, as the low words. Where the table does not reach, they are its first, which is 0. */
function entriesFor(table: usize, reach: v128, span: v128, times: v128): v128 {
  const slots = f64x2.floor(f64x2.div(times, span));
  const known = v128.and(f64x2.add(slots, reach), f64x2.lt(f64x2.abs(slots), reach));
  const words = f64x2.add(known, f64x2.splat(INTO_LOW_BITS));
  const first = v128.load32_zero(at<i32>(table, i32x4.extract_lane(words, 0)));
  return v128.load32_lane(at<i32>(table, i32x4.extract_lane(words, 2)), first, 1);
}

/**
 * Adds `offset` to the times from `row` on, while they are whole and from `low` up to `high`, and returns the first row
 * that is left. Neighbouring times mostly lie in one span.
 */
function shiftWithin(out: usize, times: usize, row: i32, n: i32, low: f64, high: f64, offset: f64): i32 {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  const offsets = f64x2.splat(offset);
  for (; row < n; row += 2) {
    const time = v128.load(at<f64>(times, row));
    const isWithin = v128.and(f64x2.ge(time, lows), f64x2.lt(time, highs));
    if (!i64x2.all_true(v128.and(isWithin, f64x2.eq(time, f64x2.floor(time))))) break;
    v128.store(at<f64>(out, row), f64x2.add(time, offsets));
  }
  return row;
}

/**
 * Adds a zone's offset, times `sign`, to each time, and keeps its microseconds. `table` is that of columns/time/zone.ts.
 * It must give one offset for `margin` before a time and after it. The rows for which it does not are left to the
 * caller: they are listed in `missed`, and their number is returned.
 */
export function shiftTimes(
  out: usize,
  times: usize,
  n: i32,
  table: usize,
  reach: i32,
  span: f64,
  bias: i32,
  sign: f64,
  margin: f64,
  missed: usize,
): i32 {
  const reaches = f64x2.splat(reach);
  const spans = f64x2.splat(span);
  const margins = f64x2.splat(margin);
  const thousand = f64x2.splat(1000);
  let misses = 0;
  for (let row = 0; row < n; row += 2) {
    const time = v128.load(at<f64>(times, row));
    let entries = inline.always(entriesFor(table, reaches, spans, f64x2.sub(time, margins)));
    if (margin != 0) {
      const later = inline.always(entriesFor(table, reaches, spans, f64x2.add(time, margins)));
      entries = v128.and(entries, i32x4.eq(entries, later));
    }
    const whole = f64x2.floor(time);
    const offsets = f64x2.convert_low_i32x4_s(i32x4.sub(entries, i32x4.splat(bias)));
    const moved = f64x2.add(whole, f64x2.mul(offsets, f64x2.splat(sign)));
    const micros = f64x2.nearest(f64x2.mul(f64x2.sub(time, whole), thousand));
    const precise = f64x2.div(f64x2.add(f64x2.mul(moved, thousand), micros), thousand);
    v128.store(
      at<f64>(out, row),
      v128.bitselect(precise, moved, f64x2.lt(f64x2.abs(moved), f64x2.splat(PRECISE_MILLIS))),
    );
    const unknown = i32x4.bitmask(i32x4.eq(entries, i32x4.splat(0))) & 3;
    if (unknown == 0) {
      if (row % ROWS_PER_TRY != 0 || margin != 0) continue;
      const low = floor(f64x2.extract_lane(time, 0) / span) * span;
      row = shiftWithin(out, times, row + 2, n, low, low + span, sign * f64x2.extract_lane(offsets, 0)) - 2;
      continue;
    }
    if (unknown & 1) set<i32>(missed, misses++, row);
    if (unknown & 2 && row + 1 < n) set<i32>(missed, misses++, row + 1);
  }
  return misses;
}
