// Finds the separators outside quotes, a chunk at a time, with no branch for each cell. One pass turns the bytes into
// bit masks, and another lists the offsets of their bits.

export const LF: u32 = 10;
export const CR: u32 = 13;

/** One bit for each of 64 bytes that equals `byte`. */
export function maskOf(at: usize, byte: v128): u64 {
  const low = i8x16.bitmask(i8x16.eq(v128.load(at), byte)) | (i8x16.bitmask(i8x16.eq(v128.load(at, 16), byte)) << 16);
  const high =
    i8x16.bitmask(i8x16.eq(v128.load(at, 32), byte)) | (i8x16.bitmask(i8x16.eq(v128.load(at, 48), byte)) << 16);
  return u64(u32(low)) | (u64(u32(high)) << 32);
}

/** Each bit is the parity of the bits up to and including it. */
function parities(bits: u64): u64 {
  bits ^= bits << 1;
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

/** Writes the offsets of the lowest two bits, whether or not there are two, and returns the other bits. */
function listTwo(bits: u64, base: u32, to: usize): u64 {
  store<u32>(to, base + u32(ctz(bits)));
  bits &= bits - 1;
  store<u32>(to, base + u32(ctz(bits)), 4);
  return bits & (bits - 1);
}

function listFour(bits: u64, base: u32, to: usize): u64 {
  return inline.always(listTwo(inline.always(listTwo(bits, base, to)), base, to + 8));
}

// What one chunk hands to the next. These are globals of the instance, not memory.
/** All ones if the chunk ends inside quotes. */
let quoted: u64 = 0;
/** 1 if its last byte is a separator, and 1 if that is a closing quote. */
let afterSeparator: u64 = 0;
let afterClose: u64 = 0;
/** The newlines outside quotes that no row has ended with yet. */
let openLines: u32 = 0;
/** Not 0 once a newline has been seen inside quotes. */
let quotedNewlines: u64 = 0;

/** Forgets the last chunk. The next must start with a row. */
export function startText(): void {
  quoted = afterClose = quotedNewlines = 0;
  afterSeparator = 1;
  openLines = 0;
}

/** Counts off the newlines of these rows. False if others are left, which end no regular row. */
export function endRows(rows: u32): bool {
  openLines -= rows;
  return openLines == 0;
}

export function hasQuotedNewline(): bool {
  return quotedNewlines != 0;
}

/** Whether any of 64 bytes equals `byte`, which costs less than their mask. */
export function isAmong(at: usize, byte: v128): bool {
  const low = v128.or(i8x16.eq(v128.load(at), byte), i8x16.eq(v128.load(at, 16), byte));
  return v128.any_true(v128.or(low, v128.or(i8x16.eq(v128.load(at, 32), byte), i8x16.eq(v128.load(at, 48), byte))));
}

/** One bit for each of 16 bytes that equals `a` or `b`. */
function eitherOf(at: usize, a: v128, b: v128): u64 {
  return u64(u32(i8x16.bitmask(v128.or(i8x16.eq(v128.load(at), a), i8x16.eq(v128.load(at), b)))));
}

/** As `maskSeparators`, up to the first 64 bytes that have a quote. It counts newlines in lanes, and not by a mask. */
function maskUnquoted(at: usize, end: usize, delimiter: u32, quote: u32, newline: u32, masks: usize): usize {
  const delimiters = i8x16.splat(i8(delimiter));
  const newlines = i8x16.splat(i8(newline));
  const quotes = i8x16.splat(i8(quote));
  let counts = i8x16.splat(0);
  const first = masks;
  // A lane gains at most 4 from a block, and must stay below 256.
  for (end = min(end, at + 63 * 64); at < end && !inline.always(isAmong(at, quotes)); at += 64, masks += 8) {
    const low =
      inline.always(eitherOf(at, delimiters, newlines)) |
      (inline.always(eitherOf(at + 16, delimiters, newlines)) << 16);
    const high =
      inline.always(eitherOf(at + 32, delimiters, newlines)) |
      (inline.always(eitherOf(at + 48, delimiters, newlines)) << 16);
    store<u64>(masks, low | (high << 32));
    counts = i8x16.sub(counts, i8x16.add(i8x16.eq(v128.load(at), newlines), i8x16.eq(v128.load(at, 16), newlines)));
    counts = i8x16.sub(counts, i8x16.add(i8x16.eq(v128.load(at, 32), newlines), i8x16.eq(v128.load(at, 48), newlines)));
  }
  if (masks > first) afterSeparator = load<u64>(masks - 8) >> 63;
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(counts));
  openLines +=
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3);
  return masks;
}

/**
 * Writes a mask of the separators outside quotes for each 64 bytes from `at` up to `end`. They stop before a quote that
 * is out of place, or an escape. Returns the end of the masks, plus 1 if they did.
 */
export function maskSeparators(
  at: usize,
  end: usize,
  delimiter: u32,
  quote: u32,
  escapeByte: u32,
  newline: u32,
  masks: usize,
): usize {
  if (!(quoted | afterClose)) {
    const unquoted = maskUnquoted(at, end, delimiter, quote, newline, masks);
    at += (unquoted - masks) * 8;
    masks = unquoted;
  }
  const delimiterBytes = i8x16.splat(i8(delimiter));
  const quoteBytes = i8x16.splat(i8(quote));
  const newlineBytes = i8x16.splat(i8(newline));
  for (; at < end; at += 64, masks += 8) {
    const newlines = inline.always(maskOf(at, newlineBytes));
    let separators = inline.always(maskOf(at, delimiterBytes)) | newlines;
    const quotes = inline.always(maskOf(at, quoteBytes));
    const inside = inline.always(parities(quotes)) ^ quoted;
    separators &= ~inside;
    quotedNewlines |= newlines & inside;
    // A quote opens after a separator, or as the second of a doubled pair. It closes before either, or before CRLF.
    const closes = quotes & ~inside;
    const followers = (closes << 1) | afterClose;
    let stray = followers & ~(separators | quotes);
    if (stray) {
      const others = inline.always(maskOf(at, i8x16.splat(i8(LF + CR - newline))));
      stray &= ~(others & inline.always(maskOf(at + 1, newlineBytes)));
    }
    if (escapeByte < 0x80) stray |= inline.always(maskOf(at, i8x16.splat(i8(escapeByte)))) & inside;
    stray |= quotes & inside & ~((separators << 1) | afterSeparator | followers);
    quoted = u64(i64(inside) >> 63);
    afterSeparator = separators >> 63;
    afterClose = closes >> 63;
    separators &= (stray - 1) & ~stray;
    store<u64>(masks, separators);
    openLines += u32(popcnt(separators & newlines));
    if (stray) return masks + 9;
  }
  return masks;
}

/** Lists the offsets of the masks' bits, and returns the end of the list. `usual` of them, in fours, take no guess. */
export function listBits(masks: usize, end: usize, base: u32, list: usize, usual: u32): usize {
  for (; masks < end; masks += 8, base += 64) {
    let bits = load<u64>(masks);
    let to = list;
    list += usize(popcnt(bits)) * 4;
    for (const last = to + usual * 4; to < last; to += 16) bits = inline.always(listFour(bits, base, to));
    for (; bits; to += 8) bits = inline.always(listTwo(bits, base, to));
  }
  return list;
}

/** How many rows' worth of separators, from the first on, each have a newline last and nowhere else. */
export function countRegular(text: usize, separators: usize, listed: usize, rowBytes: u32, newline: u32): u32 {
  const rows = u32(listed - separators) / rowBytes;
  let ended: u32 = 0;
  for (let last = separators + rowBytes - 4; last < listed; last += rowBytes)
    ended += u32(u32(load<u8>(text + load<u32>(last))) == newline);
  if (ended == rows && rows == openLines) return rows;
  for (let at = separators; at < listed; at += 4) {
    const isLast = u32(at + 4 - separators) % rowBytes == 0;
    if ((u32(load<u8>(text + load<u32>(at))) == newline) != isLast) return u32(at - separators) / rowBytes;
  }
  return rows;
}
