import { createHash } from 'node:crypto';

/** Eight hexadecimal digits that tell texts apart in a name or a record. They prove nothing. */
export function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 8);
}
