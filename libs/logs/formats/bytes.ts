import { createReadStream, createWriteStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline as pipeStreams, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { InputError } from '#estimator/input/input-error.js';

/** A file's content, unzipped if it is gzip. */
export interface Bytes {
  path: string;
  isGzip: boolean;
  sizeBytes: number;
  head: Buffer;
  stream(onProgress?: (share: number) => void): AsyncIterable<Buffer>;
}

const HEAD_BYTES = 1 << 16;

async function* explainingErrors(source: Readable): AsyncIterable<Buffer> {
  try {
    yield* source as AsyncIterable<Buffer>;
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).startsWith('Z_')) throw error;
    throw new InputError(`The gzip data is damaged or cut short (${(error as Error).message}).`);
  }
}

/** A log is read twice, so standard input and pipes are first copied into `scratchDir`. */
export async function openBytes(name: string, scratchDir: string): Promise<Bytes> {
  let path = name;
  const info =
    name === '-'
      ? null
      : await stat(name).catch((error: NodeJS.ErrnoException) => {
          throw new InputError(
            `The file cannot be read: ${error.code === 'ENOENT' ? 'it does not exist' : error.message}.`,
          );
        });
  if (!info?.isFile()) {
    path = join(scratchDir, 'input');
    await pipeline(info ? createReadStream(name) : process.stdin, createWriteStream(path));
  }
  const file = await open(path);
  const [{ buffer: magic }, { size }] = await Promise.all([file.read(Buffer.alloc(2), 0, 2, 0), file.stat()]).finally(
    () => file.close(),
  );
  const isGzip = magic[0] === 0x1f && magic[1] === 0x8b;
  async function* stream(onProgress?: (share: number) => void): AsyncIterable<Buffer> {
    const raw = createReadStream(path, { highWaterMark: isGzip ? HEAD_BYTES : 4 * HEAD_BYTES });
    const source = isGzip ? pipeStreams(raw, createGunzip({ chunkSize: 4 * HEAD_BYTES }), () => undefined) : raw;
    for await (const piece of explainingErrors(source)) {
      onProgress?.(raw.bytesRead / size);
      yield piece;
    }
  }
  let head = Buffer.alloc(0);
  for await (const piece of stream()) {
    head = Buffer.concat([head, piece]);
    if (head.length >= HEAD_BYTES) break;
  }
  return { path, isGzip, sizeBytes: size, head: head.subarray(0, HEAD_BYTES), stream };
}
