import { decodeText, type Text } from './text.js';

/** One bad byte does not make UTF-8 a legacy code page, in which hardly any letter is valid UTF-8. */
function encodingOf(bytes: Buffer): string | undefined {
  if (bytes[1] === 0 && bytes[3] === 0) return 'utf-16le';
  const letters = String(bytes).match(/\P{ASCII}/gu) ?? [];
  const bad = letters.filter((letter) => letter === '\uFFFD').length;
  return bad * 2 <= letters.length ? 'utf-8' : undefined;
}

/** Reads a file that a person saved from an editor or a spreadsheet, in whichever encoding. */
export function decodeTyped(bytes: Buffer): Text {
  return decodeText(bytes, 'js', encodingOf(bytes));
}
