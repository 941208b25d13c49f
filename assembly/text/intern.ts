// Gives texts dense codes, in order of first appearance. A table has four blocks, and the host makes room beforehand:
//   slots    2^bits words, zeros at first, with linear probing; then eight that stay empty. The top `bits` bits of a hash
//            choose the slot, which holds the rest of the hash above the code plus 1. A large table costs what it misses
//            in the processor's caches, so slots are kept this small.
//   hashes   each entry's hash, for when the table grows
//   offsets  where each entry starts in the pool, and where the last one ends
//   pool     the entries' bytes
import { at, get, set } from '../types';
import { copyBytes, entryAt, equalBytes, loadFirst } from './texts';

const BLOCK = 128;
/** As in src/kernels/text/table.ts. The secret is this many random bytes, and then 8 more. */
const SECRET_BYTES = 256;
const MIX: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

// For each row of the current block: its text, its hash, the code plus 1 that it most likely has, and the offsets
// of that entry.
const starts = memory.data(BLOCK * 4, 16);
const lengths = memory.data(BLOCK * 4, 16);
const hashes = memory.data(BLOCK * 4, 16);
const guesses = memory.data(BLOCK * 4, 16);
const spans = memory.data(BLOCK * 8, 16);

function products(words: v128, secret: usize): v128 {
  const keyed = i32x4.add(words, v128.load(secret));
  return i64x2.extmul_low_i32x4_u(keyed, i32x4.shuffle(keyed, keyed, 2, 3, 0, 1));
}

/** NH, the universal hash of UMAC. Which texts collide depends on the secret, so they cannot be chosen to. */
function hashOf(text: usize, length: i32, secret: usize): u32 {
  let sums = i64x2.splat(0);
  let i = 0;
  for (; i + 16 < length; i += 16) {
    sums = i64x2.add(sums, inline.always(products(v128.load(text + i), secret + (i & (SECRET_BYTES - 1)))));
    // The secret is about to repeat, and the order of the stretches has to count.
    if (((i + 16) & (SECRET_BYTES - 1)) == 0) sums = i64x2.mul(v128.xor(sums, i64x2.shr_u(sums, 29)), i64x2.splat(MIX));
  }
  const last = inline.always(loadFirst(text + i, length - i));
  sums = i64x2.add(sums, inline.always(products(last, secret + (i & (SECRET_BYTES - 1)))));
  const sum = <u64>(i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1));
  const hash = sum + <u64>length * (load<u64>(secret, SECRET_BYTES) | 1);
  return <u32>(((hash ^ (hash >> 32)) * MIX) >> 32);
}

function isEntry(offsets: usize, pool: usize, code: i32, text: usize, length: i32): bool {
  const start = get<i32>(offsets, code);
  return get<i32>(offsets, code + 1) - start == length && inline.always(equalBytes(pool + start, text, length));
}

/**
 * Writes each row's code to `out`, and returns the new count of entries. `hashMask` keeps only some bits of each hash,
 * which lets tests make them collide.
 *
 * A block of rows is visited five times: to hash them, to read their slots, to read their entries' offsets, to touch
 * those entries, and to settle them. No load of a middle pass waits for a branch or for memory, so their misses overlap.
 */
export function internTexts(
  textOffsets: usize,
  bytes: usize,
  codes: usize,
  n: i32,
  slots: usize,
  bits: i32,
  entryHashes: usize,
  offsets: usize,
  pool: usize,
  count: i32,
  secret: usize,
  hashMask: u32,
  out: usize,
): i32 {
  const slotsEnd = at<u32>(slots, 1 << bits);
  const codeMask = (1 << bits) - 1;
  // A row with no guess reads the offsets of entry 0.
  if (count == 0) set<i32>(offsets, 1, 0);
  for (let block = 0; block < n; block += BLOCK) {
    const rows = min(BLOCK, n - block);
    for (let i = 0; i < rows; i++) {
      const entry = inline.always(entryAt(codes, block + i));
      const start = get<i32>(textOffsets, entry);
      const length = get<i32>(textOffsets, entry + 1) - start;
      set<usize>(starts, i, bytes + start);
      set<i32>(lengths, i, length);
      set<u32>(hashes, i, inline.always(hashOf(bytes + start, length, secret)) & hashMask);
    }
    for (let i = 0; i < rows; i++) {
      const hash = get<u32>(hashes, i);
      const home = at<u32>(slots, hash >>> (32 - bits));
      const tag = i32x4.splat(hash << bits);
      const near = i32x4.sub(v128.xor(v128.load(home), tag), i32x4.splat(1));
      const next = i32x4.sub(v128.xor(v128.load(home, 16), tag), i32x4.splat(1));
      // What is left of a slot with this hash is its code. Any other is larger, or it is empty and leaves 0.
      let least = i32x4.min_u(i32x4.min_u(near, next), i32x4.splat(codeMask));
      least = i32x4.min_u(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
      least = i32x4.min_u(least, i32x4.shuffle(least, least, 1, 0, 3, 2));
      set<i32>(guesses, i, (i32x4.extract_lane(least, 0) + 1) & codeMask);
    }
    for (let i = 0; i < rows; i++) {
      const guess = get<i32>(guesses, i);
      set<u64>(spans, i, load<u64>(at<i32>(offsets, guess - <i32>(guess != 0))));
    }
    let touched = 0;
    for (let i = 0; i < rows; i++) {
      touched |= load<u8>(pool + load<u32>(at<u64>(spans, i))) | load<u8>(pool + load<u32>(at<u64>(spans, i), 4));
    }
    // Stored only so that the loads are not optimised away.
    set<i32>(out, block, touched);

    for (let i = 0; i < rows; i++) {
      const text = get<usize>(starts, i);
      const length = get<i32>(lengths, i);
      let found = get<i32>(guesses, i);
      if (found == 0 || !inline.always(isEntry(offsets, pool, found - 1, text, length))) {
        const hash = get<u32>(hashes, i);
        let slot = at<u32>(slots, hash >>> (32 - bits));
        while (load<u32>(slot) != 0) {
          found = load<u32>(slot) ^ (hash << bits);
          if (<u32>found <= <u32>codeMask && inline.always(isEntry(offsets, pool, found - 1, text, length))) break;
          slot += 4;
          if (slot == slotsEnd) slot = slots;
        }
        if (load<u32>(slot) == 0) {
          set<u32>(entryHashes, count, hash);
          const used = get<i32>(offsets, count);
          inline.always(copyBytes(pool + used, text, length));
          found = ++count;
          set<i32>(offsets, count, used + length);
          store<u32>(slot, (hash << bits) | found);
        }
      }
      set<i32>(out, block + i, found - 1);
    }
  }
  return count;
}

/** Enters `count` entries into 2^bits empty slots. */
export function fillTextSlots(slots: usize, bits: i32, entryHashes: usize, count: i32): void {
  const mask = (1 << bits) - 1;
  for (let block = 0; block < count; block += BLOCK) {
    const end = min(count, block + BLOCK);
    let touched = 0;
    for (let code = block; code < end; code++) touched |= get<i32>(slots, get<u32>(entryHashes, code) >>> (32 - bits));
    // Stored only so that the loads are not optimised away.
    set<i32>(guesses, 0, touched);
    for (let code = block; code < end; code++) {
      const hash = get<u32>(entryHashes, code);
      let index = <i32>(hash >>> (32 - bits));
      while (get<u32>(slots, index) != 0) index = (index + 1) & mask;
      set<u32>(slots, index, (hash << bits) | (code + 1));
    }
  }
}
