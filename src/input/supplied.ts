/** Files that the user has found for a work that lacks them. */
import { stat } from 'node:fs/promises';
import { decodePath } from '../formats/percent-encoding.js';
import { parseUrl, withoutQuery } from '../formats/references/urls.js';
import { bodyOfFile, type Body } from '../util/body.js';
import { describeFileError, PreserveError } from '../util/errors.js';
import { checkWorkSize } from '../util/limits.js';
import { fileReply } from './files/static-server.js';
import { isUnder, LOCAL_ROOT, withMoreFiles } from './files/work-files.js';
import type { Piece } from './piece.js';
import { isReply, type Source } from './source.js';

interface Supplied {
  /** As the user gave it. */
  name: string;
  address: string;
  body: Body;
  /** Its name among the work's files, if it belongs in their folder. */
  ownName?: string;
}

export interface SuppliedPiece<P> {
  piece: P;
  /** The supplied names that the work has not missed so far. */
  unused: () => string[];
}

function addressOf(url: string): string {
  return decodePath(withoutQuery(url));
}

async function readSupplied({ kind, base = LOCAL_ROOT }: Piece, name: string, file: string): Promise<Supplied> {
  const url = parseUrl(name.replaceAll('\\', '/'), base)?.href;
  if (!url) throw new PreserveError(`--supply cannot be for "${name}".`, 'Give the name as the finding does.');
  const read = async (): Promise<Body> => {
    checkWorkSize(1, (await stat(file)).size);
    return bodyOfFile(file);
  };
  const body = await read().catch((error: unknown) => {
    if (error instanceof PreserveError) throw error;
    throw new PreserveError(`Cannot read ${file}: ${describeFileError(error)}.`, 'Check the path after --supply.');
  });
  const isOwn = kind !== 'url' && isUnder(base, url);
  const ownName = isOwn ? decodePath(new URL(url).pathname.slice(new URL(base).pathname.length)) : undefined;
  return { name, address: addressOf(url), body, ownName };
}

/**
 * `supply` has a file for each missing name or address. It answers under any query, and never takes the place of a file
 * that exists.
 */
export async function withSupplied<P extends Piece>(
  piece: P,
  supply: Readonly<Record<string, string>> = {},
): Promise<SuppliedPiece<P>> {
  const all = await Promise.all(Object.entries(supply).map(([name, file]) => readSupplied(piece, name, file)));
  const unused = new Set(all);
  const source: Source = async (request) => {
    const answer = await piece.source(request);
    const supplied = all.find(({ address }) => address === addressOf(request.url));
    if (!supplied || (isReply(answer) && answer.status < 400)) return answer;
    unused.delete(supplied);
    const { address, body, ownName } = supplied;
    const from =
      ownName === undefined ? { kind: 'mirror' as const, name: address } : { kind: 'file' as const, name: ownName };
    const reply = await fileReply(from.name, body, request.role, from);
    return { ...reply, headers: { ...reply.headers, 'access-control-allow-origin': '*' } };
  };
  const own = all.flatMap(({ ownName: name, body }) => (name === undefined ? [] : { name, body }));
  return {
    piece: all.length === 0 ? piece : { ...piece, source, files: piece.files && withMoreFiles(piece.files, own) },
    unused: () => [...unused].map(({ name }) => name),
  };
}
