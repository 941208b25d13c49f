import { isUtf8 } from 'node:buffer';
import type { Transform } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { onDemand } from '../../base/on-demand.ts';
import type { Chunks, Files, Handle, S3Origin } from '../files.ts';
import { builtin } from './builtin.ts';
import { openDisk } from './files-disk.ts';
import { list } from './files-list.ts';
import { spool, write } from './files-write.ts';
import { isS3 } from './s3/location.ts';

const ZLIB_OPTIONS = { chunkSize: 1 << 18 };
/** zlib's thread rests after each chunk until this one wakes it, so they are large. */
const INFLATE_OPTIONS = { chunkSize: 1 << 22 };

function through(chunks: Chunks, transform: Transform): Chunks {
  const { pipeline, Readable } = builtin('node:stream');
  // A failure destroys the transform, so it reaches whoever iterates over that.
  return pipeline(Readable.from(chunks, { highWaterMark: 1 }), transform, () => undefined);
}

const s3Reading = () => onDemand(import('./s3/read.ts'));
const s3Writing = () => onDemand(import('./s3/write.ts'));
const folders = (path: string) => (isS3(path) ? s3Writing() : onDemand(import('./files-folder.ts')));

function openLazily(origin: S3Origin): Handle {
  let handle: Handle | undefined;
  return {
    async read(...range) {
      handle ??= (await s3Reading()).open(origin);
      return handle.read(...range);
    },
    close: () => handle?.close(),
  };
}

export const files: Files = {
  locate(location) {
    if (typeof location === 'string' && !/^(https?|file):\/\//i.test(location)) return location;
    const url = new URL(location);
    if (url.protocol === 's3:') return decodeURI(url.href);
    return url.protocol === 'file:' ? fileURLToPath(url) : url;
  },
  list: async (path, extensions) => (isS3(path) ? (await s3Reading()).list : list)(path, extensions),
  open: (origin) => (origin.kind === 's3' ? openLazily(origin) : openDisk(origin)),
  spool,
  refetch: async (...what) => (await onDemand(import('./refetch.ts'))).refetch(...what),
  write: async (path, chunks, overwrite) => (isS3(path) ? (await s3Writing()).write : write)(path, chunks, overwrite),
  stageFolder: async (path, mode) => (await folders(path)).stageFolder(path, mode),
  writePart: async (staging, name, chunks) => (await folders(staging)).writePart(staging, name, chunks),
  gzipBlock: (bytes) => builtin('node:zlib').gzipSync(bytes),
  isUtf8,
  // Node has it from 20.15 on.
  get crc32() {
    return builtin('node:zlib').crc32;
  },
  gunzip: (chunks) => through(chunks, builtin('node:zlib').createGunzip(INFLATE_OPTIONS)),
  gzip: (chunks) => through(chunks, builtin('node:zlib').createGzip(ZLIB_OPTIONS)),
};
