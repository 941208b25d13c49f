import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { FoldsparError } from '../../base/errors.ts';
import { DEFAULT_TUNING } from '../../base/tuning.ts';
import type { DiskOrigin, Handle } from '../files.ts';

const MAX_READ = 1 << 30;
let lastPause = 0;

/** The system's error as one of ours. Any other error passes unchanged. */
export function diskError(name: string, cause: unknown): unknown {
  const { code, syscall, message } = (cause ?? {}) as NodeJS.ErrnoException;
  if (syscall === undefined) return cause;
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    return new FoldsparError('FILE_NOT_FOUND', `${name}: no such file or folder`, { cause });
  }
  return new FoldsparError('IO_FAILED', `${name}: ${message}`, { cause });
}

export function diskOrigin(name: string, file: string | number, stats: Stats): DiskOrigin {
  return { kind: 'disk', name, file, size: stats.size, stamp: stampOf(stats) };
}

function stampOf({ size, mtimeMs }: Stats): string {
  return `${size}:${mtimeMs}`;
}

/** Reads are synchronous, straight into their target, with a pause now and then for the event loop. */
export function openDisk({ name, file, stamp }: DiskOrigin): Handle {
  let descriptor = typeof file === 'number' ? file : undefined;
  return {
    async read(position, length, target) {
      if (performance.now() - lastPause > DEFAULT_TUNING.sliceMillis) {
        await setImmediate();
        lastPause = performance.now();
      }
      try {
        descriptor ??= openSync(file as string, 'r');
        const bytes = target();
        let done = 0;
        for (let count = 1; done < length && count > 0; done += count) {
          count = readSync(descriptor, bytes, done, Math.min(length - done, MAX_READ), position + done);
        }
        if (done < length || stampOf(fstatSync(descriptor)) !== stamp) {
          throw new FoldsparError('IO_FAILED', `${name} has changed since it was opened: read it again`);
        }
      } catch (error) {
        throw diskError(name, error);
      }
    },
    close() {
      if (descriptor !== undefined && descriptor !== file) closeSync(descriptor);
    },
  };
}
