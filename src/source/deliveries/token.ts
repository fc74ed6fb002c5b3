/** A token's metadata JSON: ERC-721 and its kin, and Tezos's TZIP-21. */
import { isAscii } from 'node:buffer';
import { PreserveError } from '../../errors.js';
import { extensionOf, isPage, parseContentType, SVG } from '../../formats/media-type.js';
import { isHttp, parseUrl } from '../../references/urls.js';
import { bodyOf, type Body } from '../../storage/body.js';
import { list } from '../../words.js';
import { addressOnWeb } from './content-addresses.js';
import type { Unpacker } from './unpacker.js';

/** The work itself comes before its still picture. */
const FIELDS = ['animation_url', 'artifactUri', 'generator_url', 'image', 'image_url', 'image_data'];

export type TokenWork = { title?: string } & ({ address: string } | { name: string; body: Body });

function bytesOfData(data: string, isBase64: boolean): Buffer {
  const bytes = Buffer.from(data)
    .toString('latin1')
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(isBase64 ? atob(bytes) : bytes, 'latin1');
}

/** A raw `#` is taken as part of the drawing, as the markets that show tokens take it. */
function readInline(value: string, where: string): { name: string; body: Body } | undefined {
  if (value.startsWith('<')) return { name: 'index.svg', body: bodyOf(value) };
  const [head, label = '', parameters = ''] = /^data:([^;,]*)([^,]*),/i.exec(value) ?? [];
  if (!head) return undefined;
  const { type } = parseContentType(label);
  if (!isPage(type)) {
    throw new PreserveError(`${where} is ${type}, not a page.`, 'Only a token of an HTML or SVG work can be archived.');
  }
  const bytes = bytesOfData(value.slice(head.length), /;\s*base64\s*$/i.test(parameters));
  // A page on disk has no header to carry the charset, but a byte order mark says the same.
  const needsMark = type !== SVG && /charset=utf-?8/i.test(parameters) && bytes[0] !== 0xef && !isAscii(bytes);
  return {
    name: `index.${extensionOf(type)}`,
    body: bodyOf(needsMark ? Buffer.concat([Buffer.from('\uFEFF'), bytes]) : bytes),
  };
}

export async function readToken(file: string, unpacker: Unpacker): Promise<TokenWork> {
  const metadata = Object(JSON.parse(new TextDecoder().decode(await unpacker.readWhole(file)))) as Record<
    string,
    unknown
  >;
  const textOf = (key: string): string => (typeof metadata[key] === 'string' ? metadata[key].trim() : '');
  const field = FIELDS.find(textOf);
  if (!field) {
    throw new PreserveError(
      `${unpacker.piece} is not a page, and names no work as a token's metadata would.`,
      `Name the work's folder or start page, or a JSON file that has one of ${list(FIELDS, FIELDS.length)}.`,
    );
  }
  const [value, where, title] = [textOf(field), `The ${field} of ${unpacker.piece}`, textOf('name') || undefined];
  const inline = readInline(value, where);
  if (inline) return { title, ...inline };
  const address = parseUrl(addressOnWeb(value))?.href;
  if (address && isHttp(address)) return { title, address };
  throw new PreserveError(
    `${where} is not a data:, ipfs:, ar: or web address.`,
    'Get the file that it means, and name that.',
  );
}
