// What a shuffle does with text: hashes it, and moves each row's bytes to its partition.
import type { StringColumn } from '../../columns/column.ts';
import type { Lender } from '../../columns/slabs.ts';
import { Dictionary } from '../../columns/text/dictionary.ts';
import { checkTextBytes } from '../../columns/text/wtf8.ts';
import { copyInto } from '../../columns/values/arrays.ts';
import { type Arena, Region } from '../memory/arena.ts';
import { residentDictionary, type StagedText, TextStager } from './stage.ts';

/** Whether a shuffle moves just the column's codes, and lets every partition have the whole dictionary. */
export function movesAsCodes({ dictionary, length }: StringColumn): boolean {
  return (dictionary.isDistinct && !dictionary.isTransient) || dictionary.length * 4 <= length;
}

const entryHashes = new WeakMap<Dictionary, Int32Array>();

/** The hash that places each entry in a partition. They are kept for as long as the dictionary is. */
export function hashEntries(dictionary: Dictionary, owner: Arena): Int32Array {
  let hashes = entryHashes.get(dictionary);
  if (!hashes) {
    const arena = owner.child();
    const length = Math.max(1, dictionary.length);
    const [{ offsets, bytes }, out] = [new TextStager(arena).entries(dictionary), arena.allocate(length * 4)];
    arena.heap.kernels.hashTexts(offsets, bytes, 0, length, out);
    hashes = arena.view(Int32Array, out, length).slice();
    entryHashes.set(dictionary, hashes);
    arena.release();
  }
  return hashes;
}

/** The texts of `n` rows, end to end in the order of their `places`. The result is resident in `home`. */
export function arrangeTexts(text: StagedText, places: number, n: number, scratch: Arena, home: Arena): Dictionary {
  const { kernels } = scratch.heap;
  const arranged = scratch.allocate(n * 4);
  if (text.codes === 0) kernels.invertPlaces(arranged, places, n);
  else kernels.scatter(4, arranged, text.codes, places, n);
  const size = checkTextBytes(kernels.measureTexts(text.offsets, text.codes, n));
  const addresses = { offsets: new Region(home).reserve(n * 4 + 4), bytes: new Region(home).reserve(size) };
  kernels.gatherTexts(addresses.offsets, addresses.bytes, text.offsets, text.bytes, arranged, n);
  return residentDictionary(home, addresses, n);
}

/** A copy in lent memory of what `arrangeTexts` gave, if there is room. */
export function lentCopy({ storage, byteLength, length }: Dictionary, lend: Lender): Dictionary | undefined {
  const bytes = lend(Uint8Array, byteLength);
  const offsets = bytes && lend(Int32Array, length + 1);
  if (!bytes || !offsets) return undefined;
  copyInto(bytes, storage.bytes, 0);
  copyInto(offsets, storage.offsets, 0);
  return Dictionary.ofBytes({ offsets, bytes });
}
