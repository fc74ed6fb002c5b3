/**
 * Entries for JSZip whose checksums and compression are made by Node. JSZip's own are several times slower, and hold up
 * the main thread.
 */
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { crc32, createDeflateRaw, deflateRaw, deflateRawSync } from 'node:zlib';
import CompressedObject from 'jszip/lib/compressedObject.js';
import compressions from 'jszip/lib/compressions.js';
import StreamWorker from 'jszip/lib/nodejs/NodejsStreamInputAdapter.js';
import { CHUNK, readBody, SMALL_FILE, streamBody, type Body } from '../storage/body.js';
import { through } from '../storage/streams.js';

export type Method = 'STORE' | 'DEFLATE';

/** Room for what deflate adds to a chunk that it does not compress. */
const FRAME_BYTES = 256;

export async function compressedEntry(body: Body): Promise<CompressedObject> {
  const bytes = readBody(body);
  const packed = await promisify(deflateRaw)(bytes, { level: 3 });
  return new CompressedObject(packed.length, bytes.length, crc32(bytes), compressions.DEFLATE, packed);
}

/** A body's bytes as they stand in a zip. `measured` sees each chunk as it is read. */
function framed(body: Body, method: Method, measured: (chunk: Buffer) => Buffer): AsyncIterable<Buffer> | Buffer[] {
  const uncompressed = { level: 0, chunkSize: Math.min(CHUNK, body.size) + FRAME_BYTES };
  if (body.size <= SMALL_FILE) {
    const bytes = measured(readBody(body));
    return [method === 'STORE' ? bytes : deflateRawSync(bytes, uncompressed)];
  }
  async function* read(): AsyncGenerator<Buffer> {
    for await (const chunk of streamBody(body) as AsyncIterable<Buffer>) yield measured(chunk);
  }
  return method === 'STORE' ? read() : through(Readable.from(read()), createDeflateRaw(uncompressed));
}

/** Is read only when its turn comes, and not compressed: `DEFLATE` here only frames it, so that its end can be told. */
export class PlainEntry extends CompressedObject {
  readonly #body: Body;
  readonly #method: Method;

  constructor(body: Body, method: Method) {
    // JSZip would store an entry that it knows to be empty, whatever its method.
    super(0, NaN, 0, compressions[method], Buffer.alloc(0));
    this.#body = body;
    this.#method = method;
  }

  override getCompressedWorker(): StreamWorker {
    const [body, method] = [this.#body, this.#method];
    const figures = { crc32: 0, compressedSize: 0, uncompressedSize: 0 };
    const measured = (chunk: Buffer): Buffer => {
      figures.crc32 = crc32(chunk, figures.crc32);
      figures.uncompressedSize += chunk.length;
      return chunk;
    };
    async function* packed(): AsyncGenerator<Buffer> {
      for await (const chunk of framed(body, method, measured)) {
        figures.compressedSize += chunk.length;
        yield chunk;
      }
      for (const [name, figure] of Object.entries(figures)) worker.withStreamInfo(name, figure);
    }
    const worker = new StreamWorker('entry', Readable.from(packed(), { objectMode: false }));
    return worker.withStreamInfo('compression', compressions[method]);
  }
}
