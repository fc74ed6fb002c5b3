import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { isHttp, parseUrl } from '../references/urls.js';
import type { Scratch } from '../storage/scratch.js';
import { joinSources } from './addresses.js';
import { openContainer } from './container.js';
import type { BagCheck, Delivery } from './deliveries/delivery.js';
import { identify } from './deliveries/identify.js';
import { Folder } from './folder.js';
import {
  mirrored,
  openCapture,
  openLive,
  openPage,
  openToken,
  refuseBaseOption,
  refuseEntryOption,
  type Opened,
  type Opening,
} from './openers.js';
import { openOutside, type Outside, type OutsideOptions } from './outside.js';
import type { PIECE_KINDS } from './piece-kinds.js';
import { type Source } from './source.js';
import { type WorkFiles } from './work-files.js';
import { readZippedFolder } from './zipped-folder.js';

/** A work that is ready to be shown. */
export interface Piece {
  name: string;
  kind: (typeof PIECE_KINDS)[number];
  /** The URL of the start page. */
  entry: string;
  /** The address of a work on disk's folder, if that is not `LOCAL_ROOT`. */
  base?: string;
  source: Source;
  /** The addresses in and below a folder's for which the mirror or the delivered capture has a file. */
  savedUnder(url: string): Promise<string[]>;
  /** Present if every file is kept, used or not. */
  files?: WorkFiles;
  delivery?: Delivery;
}

export interface PieceOptions extends OutsideOptions {
  entry?: string;
  base?: string;
  /** A file that is being written, and is no part of the work even if it lies in its folder. */
  out?: string;
  /** The address, with its last slash, of a gateway to IPFS or Arweave. */
  gateway?: string;
  /** Given by the caller, since what knows bags is built on sources. */
  checkBag: BagCheck;
}

async function openLocal(opening: Opening): Promise<Opened> {
  const { piece, options, scratch } = opening;
  const { real, format } = await identify(piece);
  const { name, base, dir } = path.parse(real);
  if (format === 'folder' || format === 'bag-folder') {
    const isBag = format === 'bag-folder';
    if (isBag) await (await import('./deliveries/packages.js')).checkBagFolder(real, piece, options.checkBag);
    const out = options.out && (await realpath(options.out).catch(() => undefined));
    const files = new Folder(isBag ? path.join(real, 'data') : real, out);
    const delivery: Delivery | undefined = isBag ? { format: 'bag', name: base } : undefined;
    return { name: base, ...(await openContainer(opening, { type: isBag ? 'bag' : 'folder', real, files, delivery })) };
  }
  if (format === 'zip') {
    return {
      name,
      ...(await openContainer(opening, { type: 'zip', real, files: await readZippedFolder(real, scratch) })),
    };
  }
  if (format === 'page') return { name, ...(await openPage(opening, new Folder(dir), base)) };
  const { unpackDelivery } = await import('./deliveries/open.js');
  const unpacked = await unpackDelivery(real, format, { piece, scratch, checkBag: options.checkBag });
  const { delivery } = unpacked;
  const common = { name: name.replace(/\.(warc|tar|har)$/i, ''), delivery };
  if ('files' in unpacked) {
    const type = delivery.format === 'bag' ? 'bag' : 'tar';
    return { ...common, ...(await openContainer(opening, { type, real, files: unpacked.files, delivery })) };
  }
  if ('recording' in unpacked) return { ...common, ...(await openCapture(opening, unpacked.recording)) };
  return { ...(await openToken(opening, unpacked.token)), ...common, name: unpacked.token.title ?? name };
}

/** Opens what the user named and runs `task` on it. */
export async function withPiece<T>(
  piece: string,
  options: PieceOptions,
  scratch: Scratch,
  task: (opened: Piece) => Promise<T>,
): Promise<T> {
  const named = isHttp(piece.toLowerCase()) ? parseUrl(piece) : undefined;
  if (named) refuseEntryOption('an address', options.entry);
  if (named) refuseBaseOption('an address', options.base);
  const open: Outside[] = [];
  const outside: Opening['outside'] = async (changes, allowed) => {
    const each = await openOutside({ ...options, ...changes }, scratch, allowed);
    open.push(each);
    return each.source;
  };
  try {
    const opened = named
      ? await openLive(named, joinSources(undefined, await outside({}, named)))
      : await openLocal({ piece, options, scratch, outside });
    return await task({ savedUnder: (folder) => mirrored(options, folder), ...opened });
  } finally {
    await Promise.all(open.map((each) => each.close()));
  }
}
