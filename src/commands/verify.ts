import { mkdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { findArchives } from '../collection/find-archives.js';
import { Journal } from '../collection/journal.js';
import { cacheFolder } from '../content/cache.js';
import { shortHash } from '../content/portable-names.js';
import { PreserveError } from '../errors.js';
import { TOOL } from '../version.js';
import { checkOutputs, eachOf, takeShard, writeTables, type CollectionOptions, type Entry } from './collection.js';
import { wantsFirefox, type BrowserOptions, type EngineOptions, type SourceOptions } from './options.js';
import type { VerifyResult } from './results.js';
import { verifyArchive } from './verify-archive.js';
import { withBrowsers, type Browsers } from './workbench.js';

export interface VerifyOptions extends BrowserOptions, EngineOptions, SourceOptions, CollectionOptions {
  /** A folder for the pictures of any difference. Default: a new temporary folder. */
  diffs?: string;
  /** Do not replay. This needs no browser. */
  checksumsOnly?: boolean;
  /** Today's folder or address of the work, to compare with the snapshot. */
  against?: string;
}

/** An interrupted check is taken up for a day. After that its results are too old to sign. */
const JOURNAL_LIFE = 86_400_000;

async function journalFor(
  archives: readonly string[],
  { checksumsOnly, engines, browser, html }: VerifyOptions,
): Promise<Journal<Entry>> {
  const run = JSON.stringify([
    TOOL.version,
    archives.map((name) => path.resolve(name)),
    checksumsOnly,
    engines,
    browser,
    html !== undefined,
  ]);
  await mkdir(cacheFolder(), { recursive: true }).catch(() => {});
  return Journal.open(path.join(cacheFolder(), `verify-${shortHash(run)}.jsonl`), JOURNAL_LIFE);
}

async function verifyMany(browsers: Browsers, archives: readonly string[], options: VerifyOptions): Promise<Entry[]> {
  const journal = await journalFor(archives, options);
  const entries = await eachOf(archives, String, options, async (name) => {
    // A folder's times say nothing about the files deep in it, so only a zip's result can be reused.
    const stats = await stat(name).catch(() => undefined);
    const key = stats?.isFile() ? [name, stats.size, stats.mtimeMs, stats.ctimeMs].join() : undefined;
    const earlier = key === undefined ? undefined : journal.recall(key);
    if (earlier) return { ...earlier, result: { ...earlier.result, resumed: true } };
    const diffs = options.diffs && path.join(options.diffs, `${path.parse(name).name}-${shortHash(name)}`);
    const entry = await verifyArchive(
      browsers,
      { name, wantsThumbnail: options.html !== undefined },
      { ...options, diffs },
    );
    if (key) await journal.note(key, entry);
    return entry;
  });
  await writeTables(entries, options);
  await journal.discard();
  return entries;
}

async function verifyOne(browsers: Browsers, name: string, options: VerifyOptions): Promise<Entry[]> {
  const entries = [await verifyArchive(browsers, { name, report: options.html, wantsThumbnail: false }, options)];
  await writeTables(entries, { ...options, html: undefined });
  return entries;
}

/** Checks every checksum of each archive, and replays it offline against its baseline. A folder may hold many. */
export async function verify(archives: string | readonly string[], options: VerifyOptions = {}): Promise<VerifyResult> {
  const { checksumsOnly, against, shard } = options;
  if (checksumsOnly && (against !== undefined || wantsFirefox(options))) {
    throw new PreserveError(
      '--checksums-only starts no browser, and --against and --engines need one.',
      'Leave one of them out.',
    );
  }
  await checkOutputs(options);
  return withBrowsers(options, async (browsers) => {
    if (!checksumsOnly) browsers.chrome.warmUp();
    const all = await findArchives([archives].flat());
    if (against !== undefined && all.length > 1) {
      throw new PreserveError('--against compares one archive with its work.', 'Name a single archive.');
    }
    const [only] = all.length === 1 && !shard ? all : [];
    // Without a browser, every archive would fail for the same reason.
    if (!only && !checksumsOnly) await browsers.chrome.version();
    const entries = await (only
      ? verifyOne(browsers, only, options)
      : verifyMany(browsers, takeShard(all, options), options));
    return {
      command: 'verify',
      passed: entries.every(({ result }) => result.passed),
      archives: entries.map(({ result }) => result),
    };
  });
}
