import { isUtf8 } from 'node:buffer';
import { pipeline, Readable, type Transform } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { createGunzip, createGzip } from 'node:zlib';
import type { Chunks, Files } from '../files.ts';
import { openDisk } from './files-disk.ts';
import { list } from './files-list.ts';
import { spool, write } from './files-write.ts';

const ZLIB_OPTIONS = { chunkSize: 1 << 18 };

function through(chunks: Chunks, transform: Transform): Chunks {
  // A failure destroys the transform, so it reaches whoever iterates over that.
  return pipeline(Readable.from(chunks, { highWaterMark: 1 }), transform, () => undefined);
}

export const files: Files = {
  locate(location) {
    if (typeof location === 'string' && !/^(https?|file):\/\//i.test(location)) return location;
    const url = new URL(location);
    return url.protocol === 'file:' ? fileURLToPath(url) : url;
  },
  list,
  open: openDisk,
  spool,
  write,
  isUtf8,
  gunzip: (chunks) => through(chunks, createGunzip(ZLIB_OPTIONS)),
  gzip: (chunks) => through(chunks, createGzip(ZLIB_OPTIONS)),
};
