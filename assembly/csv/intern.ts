// A dictionary has three blocks:
//   slots    2 * capacity of { key: u64, code + 1: u32 }, open addressing, where code + 1 is 0 in a free slot
//   offsets  capacity + 1 of u32: entry i is the pool's bytes from offsets[i] up to offsets[i + 1]
//   pool     the entries' bytes, unquoted, with room for one vector more
import { SPACE } from './rows';

const MIX: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

const SLOT_BYTES: u32 = 12;

/** Up to 8 bytes from `at`, of which `left` belong to the text. */
function word(at: usize, left: u32): u64 {
  return load<u64>(at) & (u64(-1) >> u64(64 - min(left, 8) * 8));
}

/** A short text is its own key, so a match needs no look at the pool. A longer one has a hash, with the top bit set. */
function keyOf(at: usize, length: u32): u64 {
  if (length < 8) return length ? inline.always(word(at, length)) | (u64(length) << 56) : 0;
  let hash = u64(length);
  for (let i: u32 = 0; i < length; i += 8) {
    hash = (hash ^ inline.always(word(at + i, length - i))) * MIX;
    hash ^= hash >> 32;
  }
  return hash | (u64(1) << 63);
}

function firstSlot(key: u64): u32 {
  return u32(((key ^ (key >> 29)) * MIX) >> 36);
}

function equal(a: usize, b: usize, length: u32): bool {
  let i: u32 = 0;
  while (i < length && inline.always(word(a + i, length - i)) == inline.always(word(b + i, length - i))) i += 8;
  return i >= length;
}

/** Copies a quoted cell's contents with each doubled quote halved, and returns the end of the copy. */
function copyUnquoted(at: usize, end: usize, quote: u32, to: usize): usize {
  while (at < end) {
    const byte = load<u8>(at);
    store<u8>(to++, byte);
    at += u32(byte) == quote ? 2 : 1;
  }
  return to;
}

/**
 * Writes the code of each cell of a column, and keeps the count of entries at `counter`. Returns `rows`, or the row at
 * which the dictionary needs more room.
 */
export function intern(
  text: usize,
  bounds: usize,
  stride: u32,
  row: u32,
  rows: u32,
  quote: u32,
  trim: bool,
  emptyText: bool,
  slots: usize,
  offsets: usize,
  capacity: u32,
  pool: usize,
  poolBytes: u32,
  counter: usize,
  codes: usize,
  valid: usize,
): u32 {
  const mask = capacity * 2 - 1;
  let count = load<u32>(counter);
  let used = load<u32>(offsets + count * 4);
  for (bounds += row * stride; row < rows; row++, bounds += stride) {
    let at = text + load<u32>(bounds) + 1;
    let end = text + load<u32>(bounds, 4);
    if (count == capacity || used + u32(end - at) > poolBytes) break;
    let first = at;
    while (first < end && u32(load<u8>(first)) == SPACE) first++;
    const quoted = first < end && u32(load<u8>(first)) == quote;
    if (quoted) {
      while (u32(load<u8>(end - 1)) != quote) end--;
      at = pool + used;
      end = copyUnquoted(first + 1, end - 1, quote, at);
    } else if (trim) {
      at = first;
      while (end > at && u32(load<u8>(end - 1)) == SPACE) end--;
    }
    const length = u32(end - at);
    const present = length > 0 || (quoted && emptyText);
    store<u8>(valid + row, u8(present));
    let entry: u32 = 1;
    if (present) {
      const key = inline.always(keyOf(at, length));
      for (let slot = firstSlot(key) & mask; ; slot = (slot + 1) & mask) {
        const place = slots + slot * SLOT_BYTES;
        entry = load<u32>(place, 8);
        if (!entry) {
          for (let i: u32 = 0; i < length; i += 16) v128.store(pool + used + i, v128.load(at + i));
          used += length;
          entry = ++count;
          store<u32>(offsets + count * 4, used);
          store<u64>(place, key);
          store<u32>(place, entry, 8);
          break;
        }
        if (load<u64>(place) != key) continue;
        if (length < 8) break;
        const start = load<u32>(offsets + entry * 4 - 4);
        if (load<u32>(offsets + entry * 4) - start == length && inline.always(equal(pool + start, at, length))) break;
      }
    }
    store<u32>(codes + row * 4, entry - 1);
  }
  store<u32>(counter, count);
  return row;
}

/** Fills the slots of a dictionary of a new capacity from its `count` entries. */
export function rehash(slots: usize, offsets: usize, capacity: u32, pool: usize, count: u32): void {
  const mask = capacity * 2 - 1;
  memory.fill(slots, 0, capacity * 2 * SLOT_BYTES);
  for (let code: u32 = 0; code < count; code++) {
    const start = load<u32>(offsets + code * 4);
    const key = keyOf(pool + start, load<u32>(offsets + code * 4, 4) - start);
    let slot = firstSlot(key) & mask;
    while (load<u32>(slots + slot * SLOT_BYTES, 8)) slot = (slot + 1) & mask;
    store<u64>(slots + slot * SLOT_BYTES, key);
    store<u32>(slots + slot * SLOT_BYTES, code + 1, 8);
  }
}
