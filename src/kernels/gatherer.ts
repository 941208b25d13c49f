import { type Column, type FlatColumn, isFlat, type NumberColumn, type StringColumn } from '../columns/column.ts';
import { concat, sameForm } from '../columns/concat.ts';
import { take } from '../columns/select.ts';
import { plainTextColumn } from '../columns/text/text-column.ts';
import { checkTextBytes } from '../columns/text/wtf8.ts';
import { type ArrayType, arrayTypeOf } from '../columns/values/arrays.ts';
import { type Arena, Region } from './memory/arena.ts';
import { residentDictionary, type StagedText, TextStager } from './text/stage.ts';

/** As `concat`, with the values of flat columns put straight into kernel memory. */
export function residentConcat(parts: readonly Column[], arena: Arena): Column {
  const [first] = parts;
  if (!parts.every((part) => sameForm(first, part))) return concat(parts);
  if ('items' in first) {
    const length = parts.reduce((rows, part) => rows + part.length, 0);
    const itemOf = (i: number): Column[] => parts.map((part) => (part as typeof first).items[i]);
    return { ...first, length, items: first.items.map((_, i) => residentConcat(itemOf(i), arena)) };
  }
  if (!isFlat(first)) return concat(parts);
  const region = new Region(arena);
  // The values are asked for first. Validity stays outside kernel memory.
  const place = (Type: ArrayType, length: number) =>
    region.address === 0 ? arena.view(Type, region.reserve(length * Type.BYTES_PER_ELEMENT), length) : undefined;
  const whole = concat(parts, { place }) as FlatColumn;
  return Object.assign(region.like(whole, arrayTypeOf(whole.values), whole.length), { valid: whole.valid });
}

/** Takes rows of one flat column, which it brings into kernel memory once. */
class LeafGatherer {
  readonly #arena: Arena;
  readonly #values: Region;
  readonly #valid: Region;
  readonly #taken: Region;
  readonly #texts: TextStager;
  readonly #offsets: Region;
  readonly #bytes: Region;
  #source: { readonly values: number; readonly valid: number; text?: StagedText } | undefined;

  constructor(arena: Arena) {
    this.#arena = arena;
    this.#values = new Region(arena);
    this.#valid = new Region(arena);
    this.#taken = new Region(arena);
    this.#texts = new TextStager(arena);
    this.#offsets = new Region(arena);
    this.#bytes = new Region(arena);
  }

  forget(): void {
    this.#source = undefined;
  }

  take(column: FlatColumn, rows: number, n: number, isScattered: boolean): FlatColumn {
    const { kernels } = this.#arena.heap;
    this.#source ??= { values: this.#values.stage(column), valid: column.valid ? this.#valid.load(column.valid) : 0 };
    const source = this.#source;
    const Type = arrayTypeOf(column.values);
    const target = this.#taken.reserve(n * Type.BYTES_PER_ELEMENT);
    if (source.valid) kernels.gather(1, target, source.valid, rows, n);
    const valid = column.valid && this.#arena.view(Uint8Array, target, n).slice();
    kernels.gather(Type.BYTES_PER_ELEMENT, target, source.values, rows, n);
    const taken = Object.assign(this.#taken.like(column, Type, n), { valid });
    // Whoever reads a dictionary that is not distinct pays for all the entries between the first and the last in use.
    if (taken.kind !== 'string' || !isScattered || taken.dictionary.isDistinct || taken.dictionary.length <= 2 * n)
      return taken;
    source.text ??= this.#texts.entries(taken.dictionary);
    return this.#withOwnTexts(taken, source.text);
  }

  #withOwnTexts(taken: StringColumn, text: StagedText): StringColumn {
    const { kernels } = this.#arena.heap;
    const { length, valid } = taken;
    const codes = this.#texts.codes(taken);
    const size = checkTextBytes(kernels.measureTexts(text.offsets, codes, length));
    const addresses = { offsets: this.#offsets.reserve(length * 4 + 4), bytes: this.#bytes.reserve(size) };
    kernels.gatherTexts(addresses.offsets, addresses.bytes, text.offsets, text.bytes, codes, length);
    return plainTextColumn(residentDictionary(this.#arena, addresses, length), valid);
  }
}

/** `take`, by kernels if it has an arena. Each result may be resident, and lasts until the next call. */
export class Gatherer {
  readonly #arena: Arena | undefined;
  readonly #rows: Region | undefined;
  readonly #isScattered: boolean;
  readonly #leaves: LeafGatherer[] = [];
  #source: Column | undefined;

  /** Rows that are taken `in order` may have been left out or repeated. */
  constructor(arena: Arena | undefined, rows: 'in order' | 'scattered' = 'scattered') {
    this.#isScattered = rows === 'scattered';
    this.#arena = arena;
    this.#rows = arena && new Region(arena);
  }

  /** Makes this the column that rows are taken from. It must stay valid for as long as they are. */
  from(source: Column): this {
    this.#source = source;
    for (const leaf of this.#leaves) leaf.forget();
    return this;
  }

  /** `rows` are Int32. */
  take(rows: NumberColumn): Column {
    const arena = this.#arena;
    const { length } = rows;
    const address = this.#rows?.stage(rows) ?? 0;
    let leaves = 0;
    const taken = (column: Column): Column => {
      if ('items' in column) return { ...column, length, items: column.items.map(taken) };
      if (!arena || !isFlat(column)) return take(column, rows.values as Int32Array);
      this.#leaves[leaves] ??= new LeafGatherer(arena);
      return this.#leaves[leaves++].take(column, address, length, this.#isScattered);
    };
    return taken(this.#source as Column);
  }
}
