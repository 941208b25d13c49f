import { platform } from '#platform';
import { isLent } from '../slabs.ts';
import { allocate, copyInto } from '../values/arrays.ts';
import { checkTextBytes, decodeText, decodeTexts, encodeTexts, type TextBytes } from './wtf8.ts';

/** Where texts lie in kernel memory. The fields are the addresses of the arrays of `TextBytes`. */
export interface TextAddresses {
  readonly offsets: number;
  readonly bytes: number;
}

/** Resident storage has `addresses`, and gives fresh views each time, since growth of memory empties old ones. */
export interface TextStorage extends TextBytes {
  readonly addresses?: TextAddresses;
}

/** From this size on, a dictionary goes into memory that threads share, which spares each a copy. */
const MIN_SHARED_BYTES = 1 << 16;
const SAMPLES = 16;

/**
 * The texts that the codes of a text column stand for, as bytes. It never changes.
 *
 * A column that repeats has a distinct dictionary, which many batches share, so that what is worked out for an entry is
 * worth keeping. A column that does not has an entry for each row, and its codes count up from 0.
 */
export class Dictionary {
  readonly length: number;
  /** Set only if no two entries are equal, so that codes compare as their texts do. */
  readonly isDistinct: boolean;
  /** Dictionaries of one series are what one table held at different times, so a code means the same in all of them. */
  series: object | undefined;
  #storage: TextStorage | undefined;
  #strings: readonly string[] | undefined;
  #retained: Dictionary | undefined;

  private constructor(length: number, isDistinct: boolean) {
    this.length = length;
    this.isDistinct = isDistinct;
  }

  static ofBytes(storage: TextStorage, isDistinct = false): Dictionary {
    const dictionary = new Dictionary(storage.offsets.length - 1, isDistinct);
    dictionary.#storage = storage;
    return dictionary;
  }

  /** It keeps the array, and encodes it only when bytes are first asked for. */
  static ofStrings(strings: readonly string[], isDistinct = false): Dictionary {
    const dictionary = new Dictionary(strings.length, isDistinct);
    dictionary.#strings = strings;
    return dictionary;
  }

  /** The entries of all the parts, one part after another, in fresh arrays. */
  static join(parts: readonly Dictionary[], shared = false, isDistinct = false): Dictionary {
    const length = parts.reduce((total, part) => total + part.length, 0);
    const size = checkTextBytes(parts.reduce((total, part) => total + part.byteLength, 0));
    const joined = { offsets: allocate(Int32Array, length + 1, shared), bytes: allocate(Uint8Array, size, shared) };
    let code = 0;
    for (const part of parts) {
      const { offsets, bytes } = part.storage;
      copyInto(joined.bytes, bytes.subarray(offsets[0], offsets[part.length]), joined.offsets[code]);
      copyShifted(joined.offsets.subarray(code), offsets, joined.offsets[code] - offsets[0]);
      code += part.length;
    }
    return Dictionary.ofBytes(joined, isDistinct);
  }

  get storage(): TextStorage {
    this.#storage ??= encodeTexts(this.#strings as readonly string[], this.#isWorthSharing);
    return this.#storage;
  }

  get byteLength(): number {
    const { offsets } = this.storage;
    return offsets[this.length] - offsets[0];
  }

  /** About what an entry takes, with its offset. It encodes nothing. */
  get entryBytes(): number {
    if (this.length === 0) return 0;
    if (this.#storage) return 4 + this.byteLength / this.length;
    let units = 0;
    for (let i = 0; i < SAMPLES; i++) units += this.at(Math.floor((i * this.length) / SAMPLES)).length;
    return 4 + units / SAMPLES;
  }

  /** Whether it is resident or lent, and so lasts only as long as its batch. */
  get isTransient(): boolean {
    const storage = this.#storage;
    return (
      storage !== undefined && (storage.addresses !== undefined || isLent(storage.bytes) || isLent(storage.offsets))
    );
  }

  /** Whether `strings` and `at` have nothing left to decode. */
  get isDecoded(): boolean {
    return this.#strings !== undefined;
  }

  get #isWorthSharing(): boolean {
    return platform.canShareMemory && this.isDistinct && this.length * this.entryBytes >= MIN_SHARED_BYTES;
  }

  at(code: number): string {
    if (this.#strings) return this.#strings[code];
    const { offsets, bytes } = this.storage;
    return decodeText(bytes.subarray(offsets[code], offsets[code + 1]));
  }

  /** Every entry. Only a distinct dictionary remembers them. */
  strings(): readonly string[] {
    const strings = this.#strings ?? decodeTexts(this.storage);
    if (this.isDistinct) this.#strings = strings;
    return strings;
  }

  /** Entries `start` up to `end`, on the same storage. */
  slice(start: number, end: number): Dictionary {
    if (!this.#storage) return Dictionary.ofStrings(this.strings().slice(start, end));
    const whole = this.#storage;
    if (!whole.addresses)
      return Dictionary.ofBytes({ offsets: whole.offsets.subarray(start, end + 1), bytes: whole.bytes });
    return Dictionary.ofBytes({
      addresses: { offsets: whole.addresses.offsets + start * 4, bytes: whole.addresses.bytes },
      get offsets() {
        return whole.offsets.subarray(start, end + 1);
      },
      get bytes() {
        return whole.bytes;
      },
    });
  }

  /** The entries at these codes, in fresh arrays. */
  take(codes: Int32Array): Dictionary {
    const strings = this.#strings;
    if (strings && !this.#storage) return Dictionary.ofStrings(Array.from(codes, (code) => strings[code]));
    return Dictionary.ofBytes(gatherTexts(this.storage, codes));
  }

  /** Itself, or if it is transient a copy that lasts. Every caller gets the same copy. */
  retained(): Dictionary {
    if (!this.isTransient) return this;
    this.#retained ??= Dictionary.join([this], this.#isWorthSharing, this.isDistinct);
    this.#retained.series = this.series;
    return this.#retained;
  }
}

function copyShifted(target: Int32Array, source: Int32Array, shift: number): void {
  if (shift === 0) copyInto(target, source, 0);
  else for (let i = 0; i < source.length; i++) target[i] = source[i] + shift;
}

/** A text longer than this is copied by one call, and not byte by byte. */
const LONG_TEXT = 48;

function gatherTexts({ offsets: from, bytes: source }: TextBytes, codes: Int32Array): TextBytes {
  const offsets = new Int32Array(codes.length + 1);
  let size = 0;
  for (let i = 0; i < codes.length; i++) {
    size += from[codes[i] + 1] - from[codes[i]];
    offsets[i + 1] = size;
  }
  const bytes = new Uint8Array(checkTextBytes(size));
  for (let i = 0; i < codes.length; i++) {
    const start = from[codes[i]];
    const end = from[codes[i] + 1];
    if (end - start > LONG_TEXT) bytes.set(source.subarray(start, end), offsets[i]);
    else for (let at = start, to = offsets[i]; at < end; ) bytes[to++] = source[at++];
  }
  return { offsets, bytes };
}
