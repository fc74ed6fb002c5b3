import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import { Readable } from 'node:stream';

/** Bytes of known size and checksum. What is on disk stays there, so a large work never fills memory. */
export type Body = { size: number; sha512: string } & ({ bytes: Buffer } | { file: string });

/** Up to this size a file is read in one call, which is several times quicker than a stream. */
export const SMALL_FILE = 2 ** 18;
/** Bytes at a time in a stream. Node's default costs more in calls than in copying. */
export const CHUNK = 2 ** 19;

export function bodyOf(content: Uint8Array | string): Body {
  const bytes = Buffer.isBuffer(content) ? content : Buffer.from(content);
  return { size: bytes.length, sha512: createHash('sha512').update(bytes).digest('hex'), bytes };
}

/** Measures `chunks`, and writes them to the new file `target` if there is one. */
export async function digest(
  chunks: AsyncIterable<Uint8Array>,
  target?: string,
): Promise<{ size: number; sha512: string }> {
  const hash = createHash('sha512');
  let size = 0;
  const take = (chunk: Uint8Array): Uint8Array => {
    hash.update(chunk);
    size += chunk.length;
    return chunk;
  };
  async function* taken(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) yield take(chunk);
  }
  if (target) await writeFile(target, taken(), { flag: 'wx' });
  else for await (const chunk of chunks) take(chunk);
  return { size, sha512: hash.digest('hex') };
}

export async function bodyOfFile(file: string): Promise<Body> {
  const { size, sha512 } =
    statSync(file).size <= SMALL_FILE
      ? bodyOf(readFileSync(file))
      : await digest(createReadStream(file, { highWaterMark: CHUNK }));
  return { size, sha512, file };
}

export async function saveBody(chunks: AsyncIterable<Uint8Array>, file: string): Promise<Body & { file: string }> {
  return { ...(await digest(chunks, file)), file };
}

export function readBody(body: Body): Buffer {
  return 'bytes' in body ? body.bytes : readFileSync(body.file);
}

/** As many of the bytes from `start` to `end` as the file has. */
export async function readFileRange(file: string, start: number, end: number): Promise<Buffer> {
  const handle = await open(file);
  try {
    const buffer = Buffer.alloc(Math.max(0, end - start));
    const { bytesRead } = await handle.read(buffer, 0, buffer.length, start);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}

export async function readRange(body: Body, start: number, end: number): Promise<Buffer> {
  if ('bytes' in body || body.size <= SMALL_FILE) return readBody(body).subarray(start, end);
  return readFileRange(body.file, start, Math.min(end, body.size));
}

/** Opens its file only when first read, so that thousands can wait their turn. */
export function streamBody(body: Body): Readable {
  async function* chunks(): AsyncGenerator<Buffer> {
    if ('bytes' in body || body.size <= SMALL_FILE) yield readBody(body);
    else yield* createReadStream(body.file, { highWaterMark: CHUNK });
  }
  return Readable.from(chunks(), { objectMode: false });
}
