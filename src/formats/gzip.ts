import { constants, gunzipSync } from 'node:zlib';
import { LIMITS } from '../limits.js';

export function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** `undefined` unless the bytes are sound gzip. With `isPartial` they need only be its beginning. */
export function gunzipped(bytes: Buffer, { isPartial = false } = {}): Buffer | undefined {
  const finishFlush = isPartial ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
  try {
    return isGzip(bytes) ? gunzipSync(bytes, { finishFlush, maxOutputLength: LIMITS.responseBytes }) : undefined;
  } catch {
    return undefined;
  }
}
