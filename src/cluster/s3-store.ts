import type * as S3 from '@aws-sdk/client-s3';
import { FoldsparError } from '../base/errors.ts';
import type { BlockStore } from '../platform/storage.ts';

const TIMEOUTS = { connectionTimeout: 10_000, socketTimeout: 60_000 };
const ABSENT = ['NoSuchKey', 'InvalidRange'];

/** `s3://bucket/prefix?endpoint=URL&region=NAME`. The SDK finds the credentials, and retries. */
export class S3Store implements BlockStore {
  readonly #sdk: typeof S3;
  readonly #client: S3.S3Client;
  readonly #bucket: string;
  readonly #prefix: string;

  constructor(sdk: typeof S3, { host, pathname, searchParams }: URL) {
    const endpoint = searchParams.get('endpoint') ?? undefined;
    this.#sdk = sdk;
    this.#bucket = host;
    this.#prefix = decodeURIComponent(`${pathname}/`).replace(/\/+$/, '/').slice(1);
    this.#client = new sdk.S3Client({
      endpoint,
      region: searchParams.get('region') ?? (endpoint && (process.env.AWS_REGION ?? 'us-east-1')),
      forcePathStyle: endpoint !== undefined,
      requestHandler: TIMEOUTS,
      // Frames have hashes of their own, and not every S3-compatible server knows the SDK's.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
    });
  }

  async put(key: string, chunks: readonly Uint8Array[]): Promise<void> {
    const command = new this.#sdk.PutObjectCommand({ ...this.#address(key), Body: Buffer.concat(chunks) });
    await this.#attempt('write to', () => this.#client.send(command));
  }

  get(key: string, offset: number, length: number): Promise<Uint8Array> {
    const Range = `bytes=${offset}-${offset + length - 1}`;
    return this.#attempt('read from', async () => {
      try {
        const { Body } = await this.#client.send(new this.#sdk.GetObjectCommand({ ...this.#address(key), Range }));
        return (await Body?.transformToByteArray()) ?? new Uint8Array(0);
      } catch (thrown) {
        const { name, $metadata } = thrown as S3.S3ServiceException;
        if (ABSENT.includes(name) || $metadata?.httpStatusCode === 416) return new Uint8Array(0);
        throw thrown;
      }
    });
  }

  clear(folder: string): Promise<void> {
    const { Bucket, Key: Prefix } = this.#address(`${folder}/`);
    return this.#attempt('remove objects from', async () => {
      for (let more = true; more; ) {
        const page = await this.#client.send(new this.#sdk.ListObjectsV2Command({ Bucket, Prefix }));
        const Objects = page.Contents?.map(({ Key }) => ({ Key })) ?? [];
        if (Objects.length === 0) return;
        const { Errors } = await this.#client.send(new this.#sdk.DeleteObjectsCommand({ Bucket, Delete: { Objects } }));
        if (Errors?.length) throw new Error(Errors[0].Code);
        more = page.IsTruncated === true;
      }
    });
  }

  #address(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.#bucket, Key: this.#prefix + key };
  }

  /** The SDK's error is not kept as the cause: the server's answer, which it holds, may quote the credentials. */
  async #attempt<T>(action: string, request: () => Promise<T>): Promise<T> {
    try {
      return await request();
    } catch (thrown) {
      const { name, message } = thrown as Error;
      const problem = thrown instanceof this.#sdk.S3ServiceException ? name : message || name;
      throw new FoldsparError('IO_FAILED', `cannot ${action} s3://${this.#bucket}/${this.#prefix}: ${problem}`);
    }
  }
}
