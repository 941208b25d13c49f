import type { Compressors } from 'hyparquet';

/** The decompressors for these codecs. hyparquet has a Snappy of its own for hosts that bar WebAssembly. */
export async function decompressorsFor(codecs: readonly string[]): Promise<Compressors> {
  if (codecs.every((codec) => codec === 'UNCOMPRESSED')) return {};
  const library = await import('hyparquet-compressors').catch((cause: unknown) => {
    if (codecs.every((codec) => codec === 'UNCOMPRESSED' || codec === 'SNAPPY')) return undefined;
    throw new Error(`${codecs.join(', ')} compression is not supported here: its code did not load`, { cause });
  });
  if (!library) return {};
  // Without a place for its output, the decoder allocates a whole window for every page.
  return { ...library.compressors, ZSTD: (input, length) => library.decompressZstd(input, new Uint8Array(length)) };
}
