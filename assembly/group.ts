// Turns keys into dense group ids, numbered in order of first appearance.
//
// Both kernels write an id per row to `ids`, list the rows that opened a group in `openers`, and return the new number
// of groups. A table stores id + 1, so that zeroed memory is an empty table. The host makes room beforehand.
//
// Each block of rows is visited twice. The first pass has no branch, so its cache misses overlap: it settles the rows
// whose key is where it is first looked for, and marks the rest with -1. The second pass handles those, in order.
import { at, get, set } from './types';

const BLOCK = 256;
const MASK_ROWS = 32;

/** A bit for each of the rows from `start`, up to 32 and before `end`, whose id is -1. */
function unsettled(ids: usize, start: i32, end: i32): u32 {
  const rows = min(MASK_ROWS, end - start);
  let mask: u32 = 0;
  for (let i = 0; i < rows; i += 4) mask |= i32x4.bitmask(v128.load(at<i32>(ids, start + i))) << i;
  return mask & (u32.MAX_VALUE >>> (MASK_ROWS - rows));
}

/** The table is an i32 per possible key, indexed by key - base. */
export function groupDirect(
  keys: usize,
  base: i32,
  n: i32,
  table: usize,
  ids: usize,
  openers: usize,
  groups: i32,
): i32 {
  const before = groups;
  for (let block = 0; block < n; block += BLOCK) {
    const end = min(n, block + BLOCK);
    let signs = 0;
    for (let i = block; i < end; i++) {
      const id = get<i32>(table, get<i32>(keys, i) - base) - 1;
      set<i32>(ids, i, id);
      signs |= id;
    }
    if (signs >= 0) continue;
    for (let start = block; start < end; start += MASK_ROWS) {
      for (let mask = unsettled(ids, start, end); mask != 0; mask &= mask - 1) {
        const row = start + ctz(mask);
        const slot = at<i32>(table, get<i32>(keys, row) - base);
        if (load<i32>(slot) == 0) {
          set<i32>(openers, groups - before, row);
          store<i32>(slot, ++groups);
        }
        set<i32>(ids, row, load<i32>(slot) - 1);
      }
    }
  }
  return groups;
}

/** The top bits are the well-mixed ones. */
function hashOf(key: usize, stride: usize, width: i32): u32 {
  let hash = load<u32>(key) * 0x9e3779b1;
  if (width > 1) hash = (rotl<u32>(hash, 15) ^ load<u32>(key + stride)) * 0xcc9e2d51;
  for (let lane = 2; lane < width; lane++) hash = (rotl<u32>(hash, 15) ^ load<u32>(key + stride * lane)) * 0xcc9e2d51;
  return (hash ^ (hash >>> 15)) * 0x85ebca6b;
}

/** 0 when the slot holds this key. */
function differs(slot: usize, key: usize, stride: usize, width: i32): u32 {
  let bits = load<u32>(slot, 4) ^ load<u32>(key);
  if (width > 1) bits |= load<u32>(slot, 8) ^ load<u32>(key + stride);
  for (let lane = 2; lane < width; lane++) bits |= get<u32>(slot, 1 + lane) ^ load<u32>(key + stride * lane);
  return bits;
}

function probe(
  lanes: usize,
  stride: usize,
  width: i32,
  n: i32,
  table: usize,
  bits: i32,
  ids: usize,
  openers: usize,
  groups: i32,
): i32 {
  const before = groups;
  const slotBytes = <usize>(4 + 4 * width);
  const shift = <u32>(32 - bits);
  const tableEnd = table + (slotBytes << bits);
  for (let block = 0; block < n; block += BLOCK) {
    const end = min(n, block + BLOCK);
    for (let i = block; i < end; i++) {
      const key = at<i32>(lanes, i);
      const slot = table + (inline.always(hashOf(key, stride, width)) >>> shift) * slotBytes;
      set<i32>(ids, i, (load<i32>(slot) - 1) | -(<i32>(inline.always(differs(slot, key, stride, width)) != 0)));
    }
    for (let start = block; start < end; start += MASK_ROWS) {
      for (let mask = unsettled(ids, start, end); mask != 0; mask &= mask - 1) {
        const row = start + ctz(mask);
        const key = at<i32>(lanes, row);
        let slot = table + (inline.always(hashOf(key, stride, width)) >>> shift) * slotBytes;
        while (load<i32>(slot) != 0 && inline.always(differs(slot, key, stride, width)) != 0) {
          slot += slotBytes;
          if (slot == tableEnd) slot = table;
        }
        if (load<i32>(slot) == 0) {
          set<i32>(openers, groups - before, row);
          store<i32>(slot, ++groups);
          for (let lane = 0; lane < width; lane++) set<i32>(slot, 1 + lane, load<i32>(key + stride * lane));
        }
        set<i32>(ids, row, load<i32>(slot) - 1);
      }
    }
  }
  return groups;
}

/**
 * Open addressing with linear probing. A key is `width` i32 lanes, each an array `stride` bytes after the last.
 * The table has 2^bits slots of [id + 1, lane 0, lane 1, ...], and must keep at least one empty.
 */
export function groupHashed(
  lanes: usize,
  stride: usize,
  width: i32,
  n: i32,
  table: usize,
  bits: i32,
  ids: usize,
  openers: usize,
  groups: i32,
): i32 {
  if (width == 1) return inline.always(probe(lanes, stride, 1, n, table, bits, ids, openers, groups));
  if (width == 2) return inline.always(probe(lanes, stride, 2, n, table, bits, ids, openers, groups));
  return probe(lanes, stride, width, n, table, bits, ids, openers, groups);
}
