import type { StringColumn } from './column.ts';

/** Gives each distinct string a code, in order of first appearance. */
export class DictionaryBuilder {
  readonly dictionary: string[] = [];
  readonly #codes = new Map<string, number>();
  /** For the dictionary last translated: this builder's code plus 1 for each of its entries, or 0 until needed. */
  #translation = new Int32Array(0);
  #translated: readonly string[] | undefined;

  codeOf(text: string): number {
    let code = this.#codes.get(text);
    if (code === undefined) {
      code = this.dictionary.push(text) - 1;
      this.#codes.set(text, code);
    }
    return code;
  }

  /** Writes this builder's codes for a column that has another dictionary. Rows under a null are skipped. */
  translate({ values, valid, dictionary, length }: StringColumn, codes: Int32Array, offset: number): void {
    if (dictionary !== this.#translated) this.#translation = new Int32Array(dictionary.length);
    else if (dictionary.length > this.#translation.length) {
      const grown = new Int32Array(dictionary.length * 2);
      grown.set(this.#translation);
      this.#translation = grown;
    }
    this.#translated = dictionary;
    const translation = this.#translation;
    for (let i = 0; i < length; i++) {
      if (valid && !valid[i]) continue;
      const code = values[i];
      translation[code] ||= this.codeOf(dictionary[code]) + 1;
      codes[offset + i] = translation[code] - 1;
    }
  }
}
