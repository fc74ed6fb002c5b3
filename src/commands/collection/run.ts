/** What `verify` and `vendorList` share when they take many works. */
import path from 'node:path';
import pLimit from 'p-limit';
import type { Files } from '../../archive/examination.js';
import type { Examination } from '../../archive/record.js';
import { thumbnailOf } from '../../capture/compare/picture.js';
import { isWithin } from '../../formats/portable-names.js';
import { encodePath } from '../../formats/references/urls.js';
import { isOwnOutput } from '../../input/files/own-output.js';
import type { Row } from '../../report/collection.js';
import { portraitsOf } from '../../report/portrait.js';
import { summariseReview } from '../../report/review.js';
import { describeChecksumProblem } from '../../report/sentences.js';
import { makeFolder } from '../../util/atomic-write.js';
import { explain } from '../../util/errors.js';
import { shortHash } from '../../util/short-hash.js';
import { escapeRegExp } from '../../util/words.js';
import { LedgerError } from '../../verify/ledger/ledger-file.js';
import { checkNumber, timeoutOf, type BrowserOptions } from '../options.js';
import type { OutputGuard } from '../outputs/guard.js';
import type { GuardedBrowsers } from '../outputs/inputs.js';
import { foldersAbove } from '../outputs/places.js';
import { saveReport } from '../reporting.js';
import { verdictWordsOf, type ArchiveResult } from '../results.js';

export interface CollectionOptions {
  /** How many works to take at once. Default 2. */
  jobs?: number;
  /** Take only every `of`th work, from the `index`th on, counting from 1. */
  shard?: { index: number; of: number };
  /** Files to write the table to. */
  csv?: string;
  junit?: string;
  /** A file for the overview or, if one archive is named, for its condition report. */
  html?: string;
  /** The same for print. */
  pdf?: string;
  /** Replace output files that exist. */
  force?: boolean;
  /** Told of each work that is done. */
  onCount?: (done: number, total: number) => void;
}

/** A result with a small picture, in base64, as a journal keeps it. */
export interface Entry {
  result: ArchiveResult;
  thumbnail?: string;
  /** The file of its condition report, beside the overview. */
  report?: string;
}

export function thumbnailFor(record: Examination, files: Files): string | undefined {
  const [portrait] = portraitsOf(record, files, 1);
  return portrait && thumbnailOf(portrait.png)?.toString('base64');
}

export async function claimTables(guard: OutputGuard, options: CollectionOptions): Promise<void> {
  for (const file of [options.csv, options.junit, options.html, options.pdf]) await guard.claim(file, options);
}

/** The file for an archive's condition report, in a folder beside the overview. Only a report of ours is replaced there. */
export async function claimReport(
  guard: OutputGuard,
  { html }: CollectionOptions,
  archive: string,
): Promise<string | undefined> {
  if (!html) return undefined;
  const { dir, name } = path.parse(html);
  const folder = path.join(dir, `${name}-reports`);
  const file = path.join(folder, `${path.parse(archive).name}-${shortHash(path.resolve(archive))}.html`);
  await guard.claimFolder(folder);
  await makeFolder(folder);
  await guard.claim(file, { force: await isOwnOutput(file) });
  return file;
}

export function takeShard<T>(items: readonly T[], { shard = { index: 1, of: 1 } }: CollectionOptions): T[] {
  checkNumber(
    'The first number of --shard',
    shard.index,
    1,
    checkNumber('The second number of --shard', shard.of, 1, 100_000),
  );
  return items.filter((_, position) => position % shard.of === shard.index - 1);
}

/** Does `task` for each item. One that fails becomes a row of the table, and only a fault of the ledger stops the rest. */
export function eachOf<T, Row>(
  items: readonly T[],
  { jobs = 2, onCount }: CollectionOptions,
  task: (item: T) => Promise<Row>,
  rowOfFailure: (item: T, error: unknown) => Row,
): Promise<Row[]> {
  let done = 0;
  onCount?.(done, items.length);
  const limit = pLimit(checkNumber('--jobs', jobs, 1, 64));
  return limit.map(items, async (item) => {
    const entry = await task(item).catch((error: unknown) => {
      if (!(error instanceof LedgerError)) return rowOfFailure(item, error);
      limit.clearQueue();
      throw error;
    });
    onCount?.(++done, items.length);
    return entry;
  });
}

export function failedEntry(archive: string, error: unknown): Entry {
  return { result: { archive, passed: false, error: explain(error) } };
}

function remarkOn({
  error,
  checksums,
  differences,
  unverifiable,
  damage,
  restored,
  engines,
  against,
  review,
  unreached,
}: ArchiveResult): string {
  const reasons = [
    error?.message,
    ...(checksums?.problems.map(describeChecksumProblem) ?? []),
    review?.problem?.message,
    ...[differences, restored?.differences].flatMap((each) => each?.map(({ message }) => message) ?? []),
    ...[unverifiable, damage, restored?.unverifiable, restored?.damage, engines?.[0]?.problems].flatMap(
      (each) => each ?? [],
    ),
    unreached?.copyLacks ? unreached.reasons.join(' ') : undefined,
    against?.hasChanged ? 'The live work has changed.' : undefined,
  ];
  return reasons.find(Boolean) ?? '';
}

export function rowOf({ result, thumbnail, report }: Entry): Row {
  const { archive, passed, error, review, ledger } = result;
  // A swapped archive's picture, verdict and review are those of another work.
  const isSwapped = ledger?.harm === 'swapped';
  const work = ledger?.expected ?? result.work;
  const { checksums = '', fidelity = '', health = '' } = isSwapped ? {} : verdictWordsOf(result);
  return {
    archive,
    title: work?.title ?? '',
    artist: work?.artist ?? '',
    accession: work?.accession ?? '',
    result: error ? 'error' : passed ? 'pass' : 'fail',
    checksums,
    fidelity,
    health,
    remark: passed ? '' : ledger?.harm ? `${ledger.harm}: ${ledger.detail}` : remarkOn(result),
    review: isSwapped || review?.problem ? '' : summariseReview(review),
    standing: ledger,
    report:
      report && !isSwapped
        ? `./${encodePath(`${path.basename(path.dirname(report))}/${path.basename(report)}`)}`
        : undefined,
    thumbnail: thumbnail && !isSwapped ? Buffer.from(thumbnail, 'base64') : undefined,
  };
}

/** An overview is sent to others, so it names each archive from the folder that they share, and shows no other folder. */
function withoutFolders(rows: readonly Row[], inputs: readonly string[]): Row[] {
  const [first = '.', ...others] = rows.map(({ archive }) => path.dirname(path.resolve(archive)));
  const top = [first, ...foldersAbove(first)].find((folder) => others.every((other) => isWithin(folder, other)));
  const named = [...rows.map(({ archive }) => archive), ...inputs];
  const folders = [...new Set(named.flatMap((name) => [name, path.resolve(name)].map((each) => path.dirname(each))))]
    .filter((folder) => folder !== path.dirname(folder))
    .sort((a, b) => b.length - a.length);
  const pattern = new RegExp(
    `(?<![^\\s"(])(${folders.map((folder) => escapeRegExp(folder + path.sep)).join('|')})`,
    'g',
  );
  const hide = (text: string): string => text.replace(pattern, '');
  return rows.map(({ archive, remark, standing, ...row }) => ({
    ...row,
    archive: top ? path.relative(top, archive) : path.basename(archive),
    remark: hide(remark),
    standing: standing && { ...standing, detail: standing.detail && hide(standing.detail) },
  }));
}

/** `inputs` are the other files that an error may name. */
export async function writeTables(
  { chrome: browser, guard }: GuardedBrowsers,
  entries: readonly Entry[],
  options: CollectionOptions & BrowserOptions,
  inputs: readonly string[] = [],
): Promise<void> {
  const { csv, junit, html, pdf } = options;
  if (!csv && !junit && !html && !pdf) return;
  const { collectionCsv, collectionJunit, collectionOverview } = await import('../../report/collection.js');
  const rows = entries.map(rowOf);
  if (csv) await guard.save(csv, collectionCsv(rows));
  if (junit) await guard.save(junit, collectionJunit(rows));
  const context = { browser, timeout: timeoutOf(options) };
  const shown = withoutFolders(rows, inputs);
  await saveReport(context, guard, { html }, () => collectionOverview(shown));
  await saveReport(context, guard, { pdf }, () =>
    collectionOverview(shown.map((row) => ({ ...row, report: undefined }))),
  );
}
