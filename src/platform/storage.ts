/** Named bytes, outside memory. A key is a path of plain words with slashes. Every failure is an IO_FAILED. */
export interface BlockStore {
  /** Afterwards the key holds all of the chunks, or is as it was. */
  put(key: string, chunks: readonly Uint8Array[]): Promise<void>;
  /** These bytes of a key. Gives fewer, or none, if it has been cut short or is gone. */
  get(key: string, offset: number, length: number): Promise<Uint8Array>;
  /** Removes every key under `folder/`. */
  clear(folder: string): Promise<void>;
}

/** What a host with a disk offers for spilling. */
export interface Storage {
  /** A store in this directory, or else in the system's temporary one. */
  directory(path?: string): BlockStore;
  /** The structured clone of a value, as bytes. */
  serialize(value: unknown): Uint8Array;
  deserialize(bytes: Uint8Array): unknown;
  /** SHA-256. */
  digest(bytes: Uint8Array): string;
}
