/**
 * Moves many bytes quickly. Node's streams make a new buffer for each chunk and a trip to another thread for each call,
 * which together cost more than the copying and the checksums. Here calls are direct, and buffers are used again.
 */
import { closeSync, constants, openSync, readSync, writeFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';

/** Bytes at a time. */
export const CHUNK = 2 ** 19;
/** Milliseconds for which the rest of the process is kept waiting. */
const LONGEST_TURN = 10;
const MOST_SPARES = 8;

const spares: Buffer[] = [];
let turnBegan = 0;

/** To open a named pipe in the usual way would stop the process until somebody wrote to it. */
export function openToRead(file: string): number {
  return openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
}

/** Lets other work go on, if it has waited long. */
export async function giveWay(): Promise<void> {
  if (performance.now() - turnBegan < LONGEST_TURN) return;
  await setImmediate();
  turnBegan = performance.now();
}

/** As many of the bytes from `start` to `end` as the file has. Each chunk is overwritten by the next. */
export async function* borrowChunks(file: string, start = 0, end = Infinity): AsyncGenerator<Buffer> {
  const descriptor = openToRead(file);
  const buffer = spares.pop() ?? Buffer.allocUnsafe(CHUNK);
  try {
    for (let position = start; position < end;) {
      await giveWay();
      const length = readSync(descriptor, buffer, 0, Math.min(CHUNK, end - position), position);
      if (length === 0) return;
      position += length;
      yield buffer.subarray(0, length);
    }
  } finally {
    if (spares.length < MOST_SPARES) spares.push(buffer);
    closeSync(descriptor);
  }
}

/** Writes each chunk before it asks for the next. With `wx`, the file must be new. */
export async function writeChunks(file: string, chunks: AsyncIterable<Uint8Array>, flag: 'w' | 'wx'): Promise<void> {
  const descriptor = openSync(file, flag);
  try {
    for await (const chunk of chunks) writeFileSync(descriptor, chunk);
  } finally {
    closeSync(descriptor);
  }
}

/** As many of the bytes from `start` to `end` as the file has. */
export function readFileRange(file: string, start: number, end: number): Buffer {
  const descriptor = openToRead(file);
  try {
    const buffer = Buffer.alloc(Math.max(0, end - start));
    return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, start));
  } finally {
    closeSync(descriptor);
  }
}
