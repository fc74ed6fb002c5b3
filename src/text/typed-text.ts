import { isUtf8 } from 'node:buffer';
import { PreserveError } from '../errors.js';
import { decodeText, hasByteOrderMark, type Text } from './text.js';

/**
 * Reads a file that a person saved from an editor or a spreadsheet. It must be UTF-8, or say by a byte-order mark that
 * it is UTF-16. `subject` begins the message for any other, and `advice` says how to save it.
 */
export function decodeTyped(bytes: Buffer, subject: string, advice: string): Text {
  const decoded = decodeText(bytes, 'js', 'utf-8');
  const isUtf16 = hasByteOrderMark(bytes) && decoded.encoding !== 'utf-8';
  // UTF-16 without its mark is valid UTF-8, with a zero after each Latin letter.
  if (isUtf16 || (isUtf8(bytes) && !bytes.includes(0))) return decoded;
  const line = decoded.text.slice(0, decoded.text.search(/[\0\uFFFD]/)).split(/\r\n?|\n/).length;
  throw new PreserveError(`${subject} is not text in UTF-8, as line ${line} shows.`, advice);
}
