import * as z from 'zod/mini';
import { gatherOriginals } from '../archive/contents.js';
import type { Archive } from '../archive/open.js';
import { storedSource } from '../archive/stored-source.js';
import type { PrecedingPage } from '../browser/conditions.js';
import { render, type RenderContext, type Rendering } from '../browser/render.js';
import type { Capture } from '../capture/capture.js';
import { isOwn } from '../capture/lookups.js';
import { decodePath } from '../formats/percent-encoding.js';
import { withoutFragment } from '../formats/references/urls.js';
import { localUrl } from '../input/files/base-url.js';
import { isWithheld } from '../input/files/secret-files.js';
import { isServerSetting, type LeftOut } from '../input/files/work-files.js';
import type { Piece } from '../input/piece.js';
import { isHeldBack, isSuccess, type Source } from '../input/source.js';
import type { Body } from '../util/body.js';
import { changedLines, ChangedLines } from './changed-lines.js';
import { compareScreenshots } from './screenshots.js';
import { Difference, type Evidence } from './verdict.js';

/** How today's work, or the version in another archive, differs from an archived snapshot. */
export const Changes = z.object({
  hasChanged: z.boolean(),
  added: z.array(z.string()),
  gone: z.array(z.string()),
  changed: z.array(z.string()),
  picture: z.enum(['identical', 'differs', 'unverifiable']),
  differences: z.array(Difference),
  /** For the first changed files that are text. */
  lines: z.array(ChangedLines),
  otherArchive: z.optional(z.object({ name: z.string(), id: z.string(), date: z.string() })),
});

export type Changes = z.infer<typeof Changes>;

export interface LiveComparison {
  changes: Changes;
  evidence: Map<Difference, Evidence>;
}

/** A work's files by name. A damaged archive may have lost a body. */
type Inventory = Map<string, { sha512: string; body?: Body }>;

/** The version that a snapshot is compared with. */
interface Version {
  entry: string;
  source: Source;
  pages: readonly { url: string; precedingPages: readonly PrecedingPage[] }[];
}

const MAX_FILES_WITH_LINES = 30;

/** The work may have moved, so its own files are named relative to its start page's folder. */
function nameFrom(entry: string, url: string): string {
  const folder = new URL('.', entry).href;
  if (url === withoutFragment(entry)) return decodePath(url.slice(folder.length)) || 'index.html';
  const { origin } = new URL(entry);
  return url.startsWith(folder)
    ? decodePath(url.slice(folder.length))
    : url.startsWith(`${origin}/`)
      ? decodePath(url.slice(origin.length))
      : url;
}

function inventoryOf({ record, files }: Archive, withUnused: boolean): Inventory {
  const answered = record.resources.flatMap(({ url, roles, response }) => {
    if (!response || response.status >= 300 || roles.every((role) => role === 'icon')) return [];
    return { ...response, url: response.from.kind === 'file' ? localUrl(response.from.name, record.work.base) : url };
  });
  const unused = withUnused
    ? record.files.map((file) => ({ ...file, url: localUrl(file.name, record.work.base) }))
    : [];
  return new Map(
    [...answered, ...unused].map(({ url, sha512, path = '' }) => [
      nameFrom(record.work.entry, url),
      { sha512, body: files.get(path) },
    ]),
  );
}

async function inventoryNow(
  capture: Capture,
  piece: Piece,
  withUnused: boolean,
  leftOut: LeftOut[],
): Promise<Inventory> {
  const answered = [...capture.resources.values()].flatMap(({ url, roles, answer }) => {
    const isContent = isSuccess(answer) && roles.some((role) => role !== 'icon');
    return isContent
      ? [[answer.from.kind === 'file' ? localUrl(answer.from.name, piece.base) : url, answer.body] as const]
      : [];
  });
  const { files: all } = withUnused ? await gatherOriginals(capture, piece.files) : { files: [] };
  // Earlier versions left out server settings, so those are not new.
  const files = all.filter(({ name }) => !isServerSetting(name) || !leftOut.some((each) => each.name === name));
  return new Map(
    [...answered, ...files.map(({ name, body }) => [localUrl(name, piece.base), body] as const)].map(([url, body]) => [
      nameFrom(piece.entry, url),
      { sha512: body.sha512, body },
    ]),
  );
}

/** Fetches the snapshot's named-only files that today's search did not request. */
async function inventoryOfUnmet({ record }: Archive, piece: Piece, known: Inventory): Promise<Inventory> {
  const unmet = record.resources.flatMap(({ url, roles: [role = 'data'], requested, response }) => {
    const name = nameFrom(record.work.entry, url);
    const address = url.replace(new URL('.', record.work.entry).href, () => new URL('.', piece.entry).href);
    return !requested && response && response.status < 300 && role !== 'link' && !known.has(name)
      ? [{ name, address, role }]
      : [];
  });
  const found = unmet.map(async ({ name, address, role }) => {
    const answer = await piece.source({ url: address, role, trigger: 'gesture', isSpeculative: true });
    return isSuccess(answer) ? [[name, { sha512: answer.body.sha512, body: answer.body }] as const] : [];
  });
  return new Map((await Promise.all(found)).flat());
}

/** Both are rendered in today's browser, so that only the work can differ. */
async function comparePictures(
  context: RenderContext,
  archive: Archive,
  other: Version,
): Promise<Pick<Changes, 'picture' | 'differences'> & Pick<LiveComparison, 'evidence'>> {
  const { record } = archive;
  const evidence = new Map<Difference, Evidence>();
  const source = storedSource(archive);
  const comparable = record.pages.filter(({ unverifiable }) => !unverifiable);
  const perPage = comparable.map(async (page) => {
    const name = nameFrom(record.work.entry, withoutFragment(page.url));
    const url =
      page === record.pages[0]
        ? other.entry
        : other.pages.find((each) => nameFrom(other.entry, each.url) === name)?.url;
    if (!url) return [];
    const [old, live] = await Promise.all([
      render(context, { source, url: page.url, precedingPages: page.approach }, page.score),
      render(
        context,
        { source: other.source, url, precedingPages: other.pages.find((each) => each.url === url)?.precedingPages },
        page.score,
      ),
    ]);
    const heldIn = ({ exchanges }: Rendering): number => exchanges.filter(({ answer }) => isHeldBack(answer)).length;
    if (heldIn(old) !== heldIn(live)) return undefined;
    const expected = page.frames.map(({ label, unstable }, index) => ({
      label,
      unstable,
      png: old.screenshots[index]?.png ?? Buffer.alloc(0),
    }));
    return compareScreenshots(expected, live.screenshots, context.conditions.viewport).map(
      ({ evidence: pictures, ...rest }) => {
        const difference: Difference = { page: name, way: 'server', ...rest };
        if (pictures) evidence.set(difference, pictures);
        return difference;
      },
    );
  });
  const compared = (await Promise.all(perPage)).filter((each) => each !== undefined);
  const differences = compared.flat();
  const picture =
    differences.length > 0 ? 'differs' : compared.length < record.pages.length ? 'unverifiable' : 'identical';
  return { picture, differences, evidence };
}

async function compare(
  context: RenderContext,
  archive: Archive,
  other: Version,
  then: Inventory,
  now: Inventory,
): Promise<LiveComparison> {
  const added = [...now.keys()].filter((name) => !then.has(name)).sort();
  const gone = [...then.keys()].filter((name) => !now.has(name)).sort();
  const changed = [...now.keys()]
    .filter((name) => then.has(name) && then.get(name)?.sha512 !== now.get(name)?.sha512)
    .sort();
  const lines = changed.slice(0, MAX_FILES_WITH_LINES).flatMap((name) => {
    const [before, after] = [then.get(name)?.body, now.get(name)?.body];
    return (before && after && changedLines(name, before, after)) ?? [];
  });
  const { picture, differences, evidence } = await comparePictures(context, archive, other);
  const hasChanged = added.length + gone.length + changed.length + differences.length > 0;
  return { changes: { hasChanged, added, gone, changed, picture, differences, lines }, evidence };
}

function holdsFolder({ record: { work } }: Archive): boolean {
  return work.kind === 'folder' || work.kind === 'zip';
}

/** `name` is the other archive's file name. */
export async function compareWithArchive(
  context: RenderContext,
  archive: Archive,
  other: Archive,
  name: string,
): Promise<LiveComparison> {
  const { work, pages, id, date } = other.record;
  const withUnused = holdsFolder(archive) && holdsFolder(other);
  const version = {
    entry: work.entry,
    source: storedSource(other),
    pages: pages.map(({ url, approach }) => ({ url, precedingPages: approach })),
  };
  const { changes, evidence } = await compare(
    context,
    archive,
    version,
    inventoryOf(archive, withUnused),
    inventoryOf(other, withUnused),
  );
  return { changes: { ...changes, otherArchive: { name, id, date } }, evidence };
}

export async function compareWithLive(
  context: RenderContext,
  archive: Archive,
  piece: Piece,
  capture: Capture,
): Promise<LiveComparison> {
  const { record } = archive;
  const withUnused = piece.files !== undefined && holdsFolder(archive);
  const [then, now] = [
    inventoryOf(archive, withUnused),
    await inventoryNow(capture, piece, withUnused, record.leftOut),
  ];
  for (const [name, file] of await inventoryOfUnmet(archive, piece, now)) now.set(name, file);
  // A file that is held back or withheld today may still exist, and one that was held back then may not be new.
  const withheld = withUnused ? (await gatherOriginals(capture, piece.files)).leftOut.filter(isWithheld) : [];
  const unknown = new Set([
    ...(capture.unreached.heldBack ?? []).map(({ url }) => nameFrom(piece.entry, url)),
    ...(record.unreached.heldBack ?? []).map(({ url }) => nameFrom(record.work.entry, url)),
    ...withheld.map(({ name }) => nameFrom(piece.entry, localUrl(name, piece.base))),
  ]);
  for (const name of unknown) for (const inventory of [then, now]) inventory.delete(name);
  // Format 1 was written by a version that explored less, so what only exploring finds may not be new.
  const unexplored = [...capture.resources.values()].filter(
    ({ isInBaseline }) => archive.format === 1 && !isInBaseline,
  );
  const doubtful = unexplored.flatMap(({ url }) =>
    withUnused && isOwn(capture, url) ? [] : nameFrom(piece.entry, url),
  );
  for (const name of doubtful) if (!then.has(name)) now.delete(name);
  return compare(context, archive, { entry: piece.entry, source: piece.source, pages: capture.pages }, then, now);
}
