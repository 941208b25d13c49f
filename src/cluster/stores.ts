import { storage } from '../platform/node/storage.ts';
import type { BlockStore } from '../platform/storage.ts';
import { loadPeers } from './peers.ts';
import { S3Store } from './s3-store.ts';

export async function openStore(location: string): Promise<BlockStore> {
  if (!location.startsWith('s3://')) return storage.directory(location);
  return new S3Store(await loadPeers('@aws-sdk/client-s3', () => import('@aws-sdk/client-s3')), new URL(location));
}
