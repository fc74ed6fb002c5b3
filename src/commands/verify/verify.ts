import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { readTrust, type Trust } from '../../archive/review/keys.js';
import { reviewFileOf } from '../../archive/review/review-file.js';
import type { Notes } from '../../report/html/parts.js';
import { TOOL } from '../../util/bundles.js';
import { explain, PreserveError } from '../../util/errors.js';
import { cacheFolder } from '../../util/scratch.js';
import { shortHash } from '../../util/short-hash.js';
import { LedgerError } from '../../verify/ledger/ledger-file.js';
import type { Ledger } from '../../verify/ledger/ledger.js';
import { Journal } from '../collection/journal.js';
import { checksumOf, settingsOf } from '../collection/resuming.js';
import {
  claimReport,
  claimTables,
  eachOf,
  failedEntry,
  takeShard,
  writeTables,
  type Entry,
} from '../collection/run.js';
import { readNotes } from '../notes.js';
import { wantsFirefox } from '../options.js';
import { OutputGuard } from '../outputs/guard.js';
import { archiveInput, inputsOf, type GuardedBrowsers } from '../outputs/inputs.js';
import type { VerifyResult } from '../results.js';
import { withBrowsers } from '../workbench.js';
import { enterInLedger, findAll, isMissing, openLedger } from './ledger-entry.js';
import { verifyArchive, type ArchiveTask } from './one-archive.js';
import type { VerifyOptions } from './options.js';

/** An interrupted check can be resumed for a day. After that its results are too old to sign. */
const JOURNAL_LIFE = 86_400_000;

/** A run is resumed only by one with the same options, keys and the same browser version. */
async function journalFor(
  { browsers: { chrome, guard }, trust, options }: Run,
  archives: readonly string[],
): Promise<Journal<Entry>> {
  // Without a browser every archive would fail for the same reason, so this may end the run.
  const browser = options.checksumsOnly ? undefined : await chrome.version();
  const places = archives.map((name) => path.resolve(name));
  const outputs = [options.html && path.resolve(options.html), options.pdf !== undefined, options.diffs];
  const run = JSON.stringify([TOOL.version, browser, places, outputs, settingsOf(options), trust]);
  const file = path.join(cacheFolder(), `verify-${shortHash(run)}.jsonl`);
  await guard.reserve(file);
  await guard.check(file);
  await mkdir(cacheFolder(), { recursive: true }).catch(() => {});
  return Journal.open(file, JOURNAL_LIFE);
}

interface Run {
  browsers: GuardedBrowsers;
  ledger?: Ledger;
  notes?: Notes;
  trust?: Trust;
  options: VerifyOptions;
}

/** With a ledger, an archive that cannot be checked at all is entered too. */
async function check(
  { browsers, ledger, trust, options }: Run,
  task: ArchiveTask,
  diffs = options.diffs,
): Promise<Entry> {
  try {
    return await verifyArchive(browsers, { ...task, ledger, trust }, { ...options, diffs });
  } catch (error) {
    if (!ledger || error instanceof LedgerError || (!ledger.expects(task.name) && (await isMissing(task.name)))) {
      throw error;
    }
    return {
      result: await enterInLedger(ledger, { result: { archive: task.name, passed: false, error: explain(error) } }),
    };
  }
}

async function verifyMany(run: Run, archives: readonly string[]): Promise<Entry[]> {
  const { browsers, notes, options } = run;
  const journal = await journalFor(run, archives);
  const verifyEach = async (name: string): Promise<Entry> => {
    // A folder has no checksum, so only a zip's result can be reused.
    const checksum = await checksumOf(name);
    const key = checksum && `${name} ${checksum} ${await checksumOf(reviewFileOf(name))}`;
    const earlier = key === undefined ? undefined : journal.recall(key);
    if (earlier) return { ...earlier, result: { ...earlier.result, resumed: true } };
    const diffs = options.diffs && path.join(options.diffs, `${path.parse(name).name}-${shortHash(name)}`);
    await browsers.guard.claimFolder(diffs);
    const html = await claimReport(browsers.guard, options, name);
    const checked = await check(
      run,
      { name, report: { html, notes }, wantsThumbnail: Boolean(options.html ?? options.pdf) },
      diffs,
    );
    const entry = { ...checked, report: checked.result.work && html };
    if (key) await journal.note(key, entry);
    return entry;
  };
  const entries = await eachOf(archives, options, verifyEach, failedEntry);
  await writeTables(browsers, entries, options);
  await journal.discard();
  return entries;
}

async function verifyOne(run: Run, name: string): Promise<Entry[]> {
  const { browsers, notes, options } = run;
  const { html, pdf, ...others } = options;
  const entries = [await check(run, { name, report: { html, pdf, notes }, wantsThumbnail: false })];
  await writeTables(browsers, entries, others);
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
  const [notes, trust] = [await readNotes(options), await readTrust(options.trust)];
  const ledger = await openLedger([archives].flat(), options);
  const all = await findAll([archives].flat(), ledger);
  const guard = await OutputGuard.over([...all.map(archiveInput), ...inputsOf(against, options)]);
  if (options.ledger !== undefined) await guard.reserve(options.ledger);
  await claimTables(guard, options);
  await guard.claimFolder(options.diffs);
  return withBrowsers(options, async (unguarded) => {
    const browsers = { ...unguarded, guard };
    if (!checksumsOnly) browsers.chrome.warmUp();
    if (against !== undefined && all.length > 1) {
      throw new PreserveError('--against compares one archive with its work.', 'Name a single archive.');
    }
    const [only] = all.length === 1 && !shard ? all : [];
    // Fail now if there is no browser, so that the ledger does not blame the archives.
    if (ledger && !checksumsOnly) await browsers.chrome.version();
    const run = { browsers, ledger, notes, trust, options };
    const entries = await (only ? verifyOne(run, only) : verifyMany(run, takeShard(all, options)));
    return {
      command: 'verify',
      passed: entries.every(({ result }) => result.passed),
      archives: entries.map(({ result }) => result),
    };
  });
}
