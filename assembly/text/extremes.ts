// The least or greatest text of each group, in SQL's order: `compareCodePoints` of src/columns/keys/ordering.ts.
//
// A group's state is { start: i32, length: i32, room: i32 }, a place in a pool of bytes. It is zeros, with no room,
// until the group has a text.
import { get, set } from '../types';
import { codePointAt, firstUnitOf } from './characters';
import { copyBytes, entryAt } from './texts';

const STATE_BYTES = 12;
/** Characters from U+D000 on start with this byte or a higher one. Lone surrogates are among them. */
const FIRST_DISPUTED_LEAD = 0xed;

/** Orders characters from U+D000 on. Surrogates come last, and a lone one comes just before the pairs that it begins. */
function rankOf(point: u32): i32 {
  const unit = firstUnitOf(point);
  const rank = unit < 0xd800 ? unit : unit < 0xe000 ? unit + 0x2000 : unit - 0x800;
  return (rank << 11) + (point < 0x10000 ? 0 : 1 + (point & 0x3ff));
}

function compareTexts(a: usize, aLength: i32, b: usize, bLength: i32): i32 {
  const shared = min(aLength, bLength);
  let at = 0;
  for (; at < shared; at += 16) {
    const same = i8x16.bitmask(i8x16.eq(v128.load(a + at), v128.load(b + at)));
    if (same == 0xffff) continue;
    at += <i32>ctz(~same);
    break;
  }
  if (at >= shared) return aLength - bLength;
  let lead = at;
  while (lead > 0 && (load<u8>(a + lead) & 0xc0) == 0x80) lead--;
  if (min<i32>(load<u8>(a + lead), load<u8>(b + lead)) < FIRST_DISPUTED_LEAD)
    return <i32>load<u8>(a + at) - load<u8>(b + at);
  return rankOf(codePointAt(a + lead)) - rankOf(codePointAt(b + lead));
}

/**
 * Keeps each group's greatest text if `sign` is 1, and its least if that is -1. The pool's first word counts the bytes
 * in use after its first 16, of which it has `capacity`. Returns the rows that it took: fewer than `n` if it is full.
 */
export function extremeTextsBy(
  states: usize,
  pool: usize,
  capacity: i32,
  sign: i32,
  ids: usize,
  offsets: usize,
  bytes: usize,
  codes: usize,
  n: i32,
): i32 {
  const texts = pool + 16;
  for (let row = 0; row < n; row++) {
    const entry = inline.always(entryAt(codes, row));
    const text = bytes + get<i32>(offsets, entry);
    const length = get<i32>(offsets, entry + 1) - get<i32>(offsets, entry);
    const state = states + <usize>get<i32>(ids, row) * STATE_BYTES;
    const room = load<i32>(state, 8);
    if (
      room > 0 &&
      inline.always(compareTexts(text, length, texts + load<i32>(state), load<i32>(state, 4))) * sign <= 0
    )
      continue;
    if (length >= room) {
      // Doubling bounds what a group leaves behind by the size of its longest text.
      const larger = max((length + 16) & ~15, room * 2);
      const used = load<i32>(pool);
      if (larger > capacity - used) return row;
      store<i32>(pool, used + larger);
      store<i32>(state, used);
      store<i32>(state, larger, 8);
    }
    store<i32>(state, length, 4);
    inline.always(copyBytes(texts + load<i32>(state), text, length));
  }
  return n;
}

/** Copies `n` groups' texts end to end, and says which groups have one. With `bytes` 0 it writes all else. */
export function readExtremeTexts(states: usize, pool: usize, n: i32, offsets: usize, bytes: usize, valid: usize): i32 {
  let used = 0;
  set<i32>(offsets, 0, 0);
  for (let group = 0; group < n; group++) {
    const state = states + <usize>group * STATE_BYTES;
    if (bytes != 0) inline.always(copyBytes(bytes + used, pool + 16 + load<i32>(state), load<i32>(state, 4)));
    used += load<i32>(state, 4);
    set<i32>(offsets, group + 1, used);
    set<u8>(valid, group, <u8>(load<i32>(state, 8) > 0));
  }
  return used;
}
