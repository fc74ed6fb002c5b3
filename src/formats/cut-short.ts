/** A picture whose upload broke off still loads without an error, and shows only its top. */

function pngEndsEarly(bytes: Buffer): boolean {
  for (let at = 8; at + 8 <= bytes.length;) {
    const [length, type] = [bytes.readUInt32BE(at), bytes.toString('latin1', at + 4, at + 8)];
    if (type === 'IEND') return false;
    if (at + 8 + length > bytes.length) return type === 'IDAT' || type === 'fdAT';
    at += length + 12;
  }
  return false;
}

/** Where a JPEG's pixels begin and end. The end is -1 if it has none. */
export function spanOfJpegPixels(bytes: Buffer): [start: number, end: number] {
  // Neither marker can occur within the picture's own data. A thumbnail has both, and comes earlier.
  let at = 2;
  while (at + 4 <= bytes.length && bytes[at] === 0xff && bytes[at + 1] !== 0xda) at += 2 + bytes.readUInt16BE(at + 2);
  return [at, bytes.indexOf(Buffer.from([0xff, 0xd9]), at)];
}

function gifEndsEarly(bytes: Buffer): boolean {
  const paletteAt = (at: number): number => ((bytes[at] ?? 0) & 0x80 ? 6 << ((bytes[at] ?? 0) & 7) : 0);
  for (let at = 13 + paletteAt(10); bytes[at] === 0x21 || bytes[at] === 0x2c; at++) {
    at += bytes[at] === 0x21 ? 2 : 11 + paletteAt(at + 9);
    while (bytes[at]) at += (bytes[at] ?? 0) + 1;
    if (at > bytes.length) return true;
  }
  return false;
}

const FORMATS: [signature: string, endsEarly: (bytes: Buffer) => boolean][] = [
  ['\x89PNG', pngEndsEarly],
  ['\xff\xd8\xff', (bytes) => spanOfJpegPixels(bytes)[1] < 0],
  ['GIF8', gifEndsEarly],
  ['RIFF', (bytes) => bytes.length >= 8 && bytes.length < bytes.readUInt32LE(4)],
];

/** Whether a PNG, JPEG, GIF or WebP ends in the middle of its pixels. */
export function isCutShort(bytes: Buffer): boolean {
  const head = bytes.toString('latin1', 0, 4);
  return FORMATS.some(([signature, endsEarly]) => head.startsWith(signature) && endsEarly(bytes));
}
