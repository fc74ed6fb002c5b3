import { normalizeEncoding } from '@exodus/bytes/encoding.js';
import { analyse } from 'chardet';

const WESTERN = 'windows-1252';

/**
 * The likeliest legacy encoding of some bytes. In a Western language an accented letter stands among plain ones, so only
 * text with whole words of high bytes is given to the detector, which is unsure on less.
 */
export function guessCodePage(bytes: Buffer): string {
  const words = bytes.toString('latin1').match(/[\x80-\xff]{3}[^<>"'\r\n]*/g) ?? [];
  const guesses = words.length > 0 ? analyse(Buffer.from(words.join(' '), 'latin1')) : [];
  const names = guesses.flatMap(({ name }) => normalizeEncoding(name) ?? []);
  return names.find((name) => !/^(utf-|replacement)/.test(name)) ?? WESTERN;
}
