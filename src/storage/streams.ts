import { pipeline, type Readable, type Transform } from 'node:stream';

/** An error of either stream reaches the reader. With `compose`, Node 20 leaves one at the end of the input uncaught. */
export function through(stream: Readable, decoder: Transform): AsyncIterable<Buffer> {
  return pipeline(stream, decoder, () => {});
}
