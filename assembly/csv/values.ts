// The kernel here walks down one column, whose bounds are `stride` bytes apart, from `row` up to `rows`. It knows
// only the usual spellings, and returns the row of the first cell that has another, for JavaScript to read.

// The bits of src/io/csv/evidence.ts.
const NUMBER: u32 = 1;
const LONG: u32 = 2;
const FRACTION: u32 = 8;
const POINT: u32 = 16;
const COMMA: u32 = 32;
const POINT_OR_GROUP: u32 = 64;
const COMMA_OR_GROUP: u32 = 128;
const DATE: u32 = 256;
const TIME: u32 = 512;

const ZERO: u32 = 48;
const MINUS: u32 = 45;
const DOT: u32 = 46;
const COLON: u32 = 58;
/** 1 in each byte. */
const ONES: u64 = u64(-1) / 255;
const MAX_EXACT: u64 = 1 << 53;
const MAX_MANTISSA: u64 = 100_000_000_000_000_000;
const MAX_PLACES: u32 = 22;

// What the last cell scanned holds. These are globals of the instance, not memory.
let mantissa: u64 = 0;
let places: u32 = 0;
let negative = false;
let millis: f64 = 0;

function byteAt(at: usize): u32 {
  return u32(load<u8>(at));
}

/** The evidence of a number such as -12 or 3.25, or 0 for anything else. */
function scanNumber(at: usize, end: usize, mark: u32): u32 {
  negative = byteAt(at) == MINUS;
  at += usize(negative);
  const length = u32(end - at);
  const whole = length - 1 < 8 ? inline.always(scanWord(at, length, mark)) : scanDigits(at, end, mark);
  const leadingZero = byteAt(at) == ZERO;
  if (whole - 1 >= 15 || (leadingZero && whole > 1)) return 0;
  if (places == 0) return mantissa > 0x7fffffff ? NUMBER | LONG : NUMBER;
  if (places == 3 && whole <= 3 && !leadingZero) return NUMBER | (mark == DOT ? POINT_OR_GROUP : COMMA_OR_GROUP);
  return NUMBER | FRACTION | (mark == DOT ? POINT : COMMA);
}

/** Sets `mantissa` and `places`, and returns the count of digits before any mark, or 0 if this is no number. */
function scanDigits(at: usize, end: usize, mark: u32): u32 {
  const first = at;
  let value: u64 = 0;
  for (; at < end && byteAt(at) - ZERO < 10; at++) value = value * 10 + u64(byteAt(at) - ZERO);
  const whole = u32(at - first);
  places = at == end ? 0 : u32(end - at) - 1;
  if (at < end && (byteAt(at++) != mark || places - 1 >= MAX_PLACES)) return 0;
  for (; at < end; at++) {
    if (byteAt(at) - ZERO > 9 || value >= MAX_MANTISSA) return 0;
    value = value * 10 + u64(byteAt(at) - ZERO);
  }
  mantissa = value;
  return whole;
}

/** `scanDigits` for 1 to 8 bytes, in one word and with no loop whose end the processor would have to guess. */
function scanWord(at: usize, length: u32, mark: u32): u32 {
  // The last digit moves to the top byte, which leaves zeros before the first.
  let digits = (load<u64>(at) ^ (ONES * u64(ZERO))) << u64(64 - length * 8);
  const others = ((digits + ONES * 0x76) | digits) & (ONES * 0x80);
  let whole = length;
  places = 0;
  if (others) {
    const before = ctz(others) - 7;
    if (others & (others - 1) || before == 56 || u32((digits >> before) & 0xff) != (mark ^ ZERO)) return 0;
    digits = (digits & (u64(-256) << before)) | ((digits & ~(u64(-1) << before)) << 8);
    places = 7 - u32(before >> 3);
    whole = length - 1 - places;
  }
  // Neighbours join into pairs, then fours, then all eight.
  digits = (digits * 10 + (digits >> 8)) & (u64(-1) / 0x101);
  digits = (digits * 100 + (digits >> 16)) & (u64(-1) / 0x10001);
  mantissa = u64(u32(digits * 10000 + (digits >> 32)));
  return whole;
}

function highHalf(x: f64): f64 {
  const spread = x * 134217729.0;
  return spread - (spread - x);
}

/** The double nearest to the number last scanned, or NaN if it is too near a tie to tell. */
function nearestDouble(): f64 {
  let scale: f64 = 1;
  for (let i: u32 = 0; i < places; i++) scale *= 10;
  const rounded = f64(i64(mantissa));
  const quotient = rounded / scale;
  return mantissa <= MAX_EXACT ? quotient : corrected(quotient, rounded, scale);
}

/** Dekker's exact product gives the remainder of the division, which corrects the quotient of a rounded mantissa. */
function corrected(quotient: f64, rounded: f64, scale: f64): f64 {
  const product = quotient * scale;
  const q = highHalf(quotient);
  const s = highHalf(scale);
  const error = q * s - product + q * (scale - s) + (quotient - q) * s + (quotient - q) * (scale - s);
  const correction = (rounded - product - error + f64(i64(mantissa) - i64(rounded))) / scale;
  const result = quotient + correction * 0.999999;
  return result == quotient + correction * 1.000001 ? result : NaN;
}

/** Two digits as a number, or a number above 9999 if they are not digits. */
function pair(at: usize): u32 {
  const tens = byteAt(at) - ZERO;
  const ones = byteAt(at + 1) - ZERO;
  return max(tens, ones) > 9 ? 10000 : tens * 10 + ones;
}

/** The evidence of 2024-01-31, with or without a time such as T12:00:00.000Z, or 0 for anything else. */
function scanDate(at: usize, end: usize): u32 {
  if (end - at < 10 || byteAt(at + 4) != MINUS || byteAt(at + 7) != MINUS) return 0;
  const year = inline.always(pair(at)) * 100 + inline.always(pair(at + 2));
  const month = inline.always(pair(at + 5));
  const day = inline.always(pair(at + 8));
  if (year - 1 >= 9999 || month - 1 >= 12 || day == 0) return 0;
  if (day > 28) {
    const leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (day > (month == 2 ? 28 + u32(leap) : 30 + ((month + (month >> 3)) & 1))) return 0;
  }
  // Years that start in March end with the leap day.
  const early = u32(month < 3);
  const years = year - early;
  const days = years * 365 + years / 4 - years / 100 + years / 400 + (153 * (month + early * 12 - 3) + 2) / 5 + day;
  millis = f64(i32(days) - 719469) * 86400000;
  if (end - at == 10) return DATE;
  if (byteAt(end - 1) == 90 /* Z */) end--;
  const between = byteAt(at + 10);
  if (end - at < 19 || (between != 84 /* T */ && between != 32)) return 0;
  const hour = inline.always(pair(at + 11));
  const minute = inline.always(pair(at + 14));
  const second = inline.always(pair(at + 17));
  if (byteAt(at + 13) != COLON || byteAt(at + 16) != COLON || hour > 23 || minute > 59 || second > 59) return 0;
  let time = ((hour * 60 + minute) * 60 + second) * 1000;
  at += 19;
  if (at < end && (byteAt(at++) != DOT || u32(end - at) - 1 >= 9)) return 0;
  for (let weight: u32 = 100; at < end; at++, weight /= 10) {
    if (byteAt(at) - ZERO > 9) return 0;
    time += (byteAt(at) - ZERO) * weight;
  }
  millis += f64(time);
  return DATE | TIME;
}

// The jobs of src/kernels/csv.ts. The last, timestamps, needs no name here.
const CLASSIFY: u32 = 0;
const INTEGERS: u32 = 1;
const DOUBLES: u32 = 2;
const DATES: u32 = 3;
const LONGS: u32 = 4;

/** Stores the cells' values at `out`, or for CLASSIFY the union of their evidence. */
export function readValues(
  text: usize,
  bounds: usize,
  stride: u32,
  row: u32,
  rows: u32,
  quote: u32,
  job: u32,
  mark: u32,
  out: usize,
  valid: usize,
): u32 {
  let seen: u32 = 0;
  for (bounds += row * stride; row < rows; row++, bounds += stride) {
    let at = text + load<u32>(bounds) + 1;
    let end = text + load<u32>(bounds, 4);
    if (end - at >= 2 && byteAt(at) == quote && byteAt(end - 1) == quote) {
      at++;
      end--;
    }
    if (job != CLASSIFY) store<u8>(valid + row, u8(at != end));
    if (at == end) continue;
    if (job == CLASSIFY) {
      const evidence = seen & DATE ? scanDate(at, end) : inline.always(scanNumber(at, end, mark)) || scanDate(at, end);
      if (!evidence) break;
      seen |= evidence;
    } else if (job == INTEGERS) {
      if (inline.always(scanNumber(at, end, mark)) != NUMBER) break;
      store<i32>(out + row * 4, negative ? -i32(mantissa) : i32(mantissa));
    } else if (job == LONGS) {
      if ((inline.always(scanNumber(at, end, mark)) & ~LONG) != NUMBER) break;
      store<f64>(out + row * 8, f64(negative ? -i64(mantissa) : i64(mantissa)));
    } else if (job == DOUBLES) {
      if (!inline.always(scanNumber(at, end, mark))) break;
      const value = inline.always(nearestDouble());
      if (value != value) break;
      store<f64>(out + row * 8, negative ? -value : value);
    } else {
      const evidence = scanDate(at, end);
      if (job == DATES ? evidence != DATE : !evidence) break;
      store<f64>(out + row * 8, millis);
    }
  }
  if (job == CLASSIFY) store<u32>(out, seen);
  return row;
}
