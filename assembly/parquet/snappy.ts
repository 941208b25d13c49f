// Snappy is a series of elements, each a literal or a copy of earlier output. The low two bits of its tag say which.
import { copyBytes } from '../text/texts';

const LITERAL: u32 = 0;
const NEAR_COPY: u32 = 1;
const COPY: u32 = 2;
const FAR_COPY: u32 = 3;
/** A literal's tag holds its length if that is at most this, and else the number of bytes that do. */
const LONGEST_IN_TAG: u32 = 60;
const LONG_LITERAL: u32 = 256;

/** No element that the fast path takes reads or writes further ahead than this. */
const REACH: u32 = 65;
/** No element gives more bytes than this for each of its own. */
const MOST_GROWTH: u32 = 22;

/** A page that grows this many times has many elements of over 16 bytes. */
const LONG_GROWTH = 2.5;

/** What the fast path needs to know of a tag. */
@unmanaged
class Tag {
  length: u8;
  /** The bytes that are copied first, in one step. A copy's source must not overlap those. */
  step: u8;
  mask: u16;
  /**
   * `(the next two bytes & mask) + gap` is a copy's distance less `step`. For a literal that is 0, and for an element
   * that is not for the fast path it is negative.
   */
  gap: i32;
}

function describeTags(table: usize): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    const tag = changetype<Tag>(table + byte * offsetof<Tag>());
    const kind = byte & 3;
    const length = kind == NEAR_COPY ? ((byte >> 2) & 7) + 4 : (byte >> 2) + 1;
    tag.length = u8(length);
    tag.step = u8(min(length, 16));
    tag.mask = kind == NEAR_COPY ? 0xff : kind == COPY ? 0xffff : 0;
    tag.gap = kind == LITERAL && length <= LONGEST_IN_TAG ? 0 : (kind == NEAR_COPY ? (byte & 0xe0) << 3 : 0) - tag.step;
  }
}

/**
 * The fast path. Short literals and copies alternate at random, so one way without a branch serves both. It stops at
 * `stop`, or at an element that it cannot take, and returns `at` above `out`. At least REACH bytes are out already.
 *
 * With a `Copied` of v128 every element copies 64 bytes. That is quicker where many are long, as in text that repeats.
 */
function takeShort<Copied>(at: usize, stop: usize, out: usize, start: usize, table: usize): u64 {
  while (at < stop) {
    const byte = u32(load<u8>(at));
    const tag = changetype<Tag>(table + byte * offsetof<Tag>());
    const length = u32(tag.length);
    const gap = (u32(load<u16>(at, 1)) & tag.mask) + tag.gap;
    const nearest = out - tag.step;
    if (gap > u32(nearest - start)) break;
    const source = select<usize>(nearest - gap, at + 1, byte & 3);
    v128.store(out, v128.load(source));
    if (sizeof<Copied>() == 16 || length > 16) {
      v128.store(out, v128.load(source, 16), 16);
      v128.store(out, v128.load(source, 32), 32);
      v128.store(out, v128.load(source, 48), 48);
    }
    out += length;
    // Worked out, since the next element would otherwise wait for a second load.
    at += select<u32>((byte & 3) + 1, (byte >> 2) + 2, byte & 3);
  }
  return (u64(at) << 32) | out;
}

/**
 * Decompresses the bytes from `at` up to `end`. Returns false unless they give exactly `size` bytes. `table` is 2,048
 * bytes to work in.
 */
export function unsnap(at: usize, end: usize, start: usize, size: u32, table: usize): bool {
  describeTags(table);
  let declared: u32 = 0;
  for (let shift: u32 = 0, byte: u32 = 0x80; byte & 0x80; shift += 7) {
    if (at >= end || shift > 28) return false;
    byte = load<u8>(at++);
    declared |= (byte & 0x7f) << shift;
  }
  if (declared != size) return false;
  const limit = start + size;
  const hasLongElements = f64(size) > LONG_GROWTH * f64(end - at);
  let out = start;
  while (at < end && out < limit) {
    if (out - start >= REACH && end - at > REACH && limit - out > REACH) {
      const stop = at + min<usize>(end - at - REACH, (limit - out - REACH) / MOST_GROWTH);
      const reached = hasLongElements
        ? takeShort<v128>(at, stop, out, start, table)
        : takeShort<u8>(at, stop, out, start, table);
      at = usize(reached >> 32);
      out = usize(reached);
      if (at >= end || out >= limit) break;
    }
    const byte = u32(load<u8>(at));
    const tag = changetype<Tag>(table + byte * offsetof<Tag>());
    const kind = byte & 3;
    let length = u32(tag.length);
    if (kind == LITERAL) {
      at++;
      if (length > LONGEST_IN_TAG) {
        const bytes = length - LONGEST_IN_TAG;
        length = (load<u32>(at) & (u32.MAX_VALUE >> (32 - 8 * bytes))) + 1;
        at += bytes;
      }
      if (at > end || length > u32(end - at) || length > u32(limit - out)) return false;
      if (length > LONG_LITERAL) memory.copy(out, at, length);
      else inline.always(copyBytes(out, at, length));
      at += length;
    } else {
      const distance = kind == FAR_COPY ? load<u32>(at, 1) : (u32(load<u16>(at, 1)) & tag.mask) + tag.gap + tag.step;
      at += select<u32>(5, kind + 1, kind == FAR_COPY);
      if (distance - 1 >= u32(out - start) || length > u32(limit - out)) return false;
      if (distance >= 16) inline.always(copyBytes(out, out - distance, length));
      else inline.always(repeat(out, distance, length));
    }
    out += length;
  }
  return at == end && out == limit;
}

/** A copy that overlaps its source repeats it. Each step doubles the stretch that is known to be right. */
function repeat(out: usize, distance: u32, length: u32): void {
  const source = out - distance;
  for (const last = out + length; out < last; out += min<u32>(out - source, 16)) {
    if (out - source >= 16) {
      copyBytes(out, source, last - out);
      return;
    }
    v128.store(out, v128.load(source));
  }
}
