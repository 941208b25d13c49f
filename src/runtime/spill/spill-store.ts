import { platform } from '#platform';
import type { Column } from '../../columns/column.ts';
import { isColumn, type MemoryPlan, type Segment, type SpillStore, spillFolderOf } from '../../exec/spill/memory.ts';
import { estimateBatchBytes } from '../../exec/spill/size-estimate.ts';
import type { Storage } from '../../platform/storage.ts';
import type { Identities } from '../serialize/identities.ts';
import { isNotSerializable } from '../serialize/not-serializable.ts';
import { Frames, plainCodec, withOwnDictionaries } from './frames.ts';

/** What becomes of batches that cannot be written, such as those that hold functions. */
export type Unwritable = 'stay in memory' | 'are refused';

export class BlockSpillStore implements SpillStore {
  readonly #frames: Frames;
  readonly #folder: string;
  readonly #unwritable: Unwritable;
  readonly #aheadBytes: number;

  /** `aheadBytes` is how far a read fetches ahead, which pays where each request has to wait for a network. */
  constructor(frames: Frames, folder: string, unwritable: Unwritable, aheadBytes = 0) {
    this.#aheadBytes = aheadBytes;
    this.#frames = frames;
    this.#folder = folder;
    this.#unwritable = unwritable;
  }

  async write(blocks: readonly (readonly Column[])[], frameBytes: number): Promise<Segment[][]> {
    const chunks: Uint8Array[] = [];
    const encoded = blocks.map((block) =>
      runsOf(block, frameBytes).map((batches) => {
        const chunk = this.#encode(batches);
        return { batches, frame: chunk && chunks.push(chunk) - 1 };
      }),
    );
    const frames = chunks.length > 0 ? await this.#frames.put(this.#newKey(), chunks) : [];
    return encoded.map((block) =>
      block.flatMap(({ batches, frame }): Segment[] => {
        const length = batches.reduce((rows, batch) => rows + batch.length, 0);
        return frame === undefined ? batches : [{ kind: 'stored', length, frames: [frames[frame]] }];
      }),
    );
  }

  async *read(segments: readonly Segment[]): AsyncIterable<Column> {
    const frames = segments.flatMap((segment) => (isColumn(segment) ? [] : segment.frames));
    const fetched = this.#frames.bytesOfEach(frames, this.#aheadBytes);
    for (const segment of segments) {
      if (isColumn(segment)) yield segment;
      else for (const _ of segment.frames) yield* this.#frames.decode((await fetched.next()).value) as Column[];
    }
  }

  child(): SpillStore {
    return new BlockSpillStore(this.#frames, this.#newKey(), this.#unwritable);
  }

  clear(): Promise<void> {
    return this.#frames.store.clear(this.#folder);
  }

  #newKey(): string {
    return `${this.#folder}/${crypto.randomUUID()}`;
  }

  #encode(batches: readonly Column[]): Uint8Array | undefined {
    try {
      return this.#frames.encode(withOwnDictionaries(batches));
    } catch (thrown) {
      if (isNotSerializable(thrown) && this.#unwritable === 'stay in memory') return undefined;
      throw thrown;
    }
  }
}

/** Consecutive batches, up to `most` bytes at a time. */
function runsOf(batches: readonly Column[], most: number): Column[][] {
  const runs: Column[][] = [];
  let bytes = Infinity;
  for (const batch of batches) {
    const size = estimateBatchBytes(batch);
    if (bytes + size > most) {
      runs.push([]);
      bytes = 0;
    }
    runs[runs.length - 1].push(batch);
    bytes += size;
  }
  return runs;
}

/** The folder on this machine that a job spills to. */
export async function localSpillStore(plan: MemoryPlan, identities?: Identities): Promise<SpillStore> {
  const storage = (await platform.loadStorage?.()) as Storage;
  const frames = new Frames(storage.directory(plan.spill?.directory), storage, plainCodec(identities));
  return new BlockSpillStore(frames, spillFolderOf(plan) as string, 'stay in memory');
}
