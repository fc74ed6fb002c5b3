/** The steps of `verify` that keep the ledger, and pass or fail an archive by it. */
import { existsSync } from 'node:fs';
import { lstat } from 'node:fs/promises';
import type { Archive } from '../../archive/open.js';
import { peekRecord } from '../../archive/peek.js';
import { summariseReview } from '../../report/review.js';
import { describeChecksumProblem } from '../../report/sentences.js';
import { bodyOf } from '../../util/body.js';
import { uniqueBy } from '../../util/collections.js';
import { PreserveError } from '../../util/errors.js';
import { Ledger } from '../../verify/ledger/ledger.js';
import { undecided } from '../../verify/review.js';
import { survives } from '../../verify/second-engine.js';
import { digestDifferences } from '../../verify/verdict.js';
import { findArchives } from '../collection/find-archives.js';
import { checksumOf } from '../collection/resuming.js';
import { OutputGuard } from '../outputs/guard.js';
import { inputsOf } from '../outputs/inputs.js';
import { verdictWordsOf, type ArchiveResult } from '../results.js';
import type { VerifyOptions } from './options.js';

export interface Checked extends Partial<Pick<Archive, 'record' | 'files'>> {
  result: ArchiveResult;
  browser?: string;
  /** The zip's checksum, if it is known already. */
  sha512?: string;
}

export async function isMissing(name: string): Promise<boolean> {
  return !(await lstat(name).catch(() => undefined));
}

function checksumOfFolder({ files }: Checked): string {
  const lines = [...(files ?? [])].map(([name, { sha512 }]) => `${sha512}  ${name}\n`).sort();
  return files ? bodyOf(lines.join('')).sha512 : '';
}

/** The faults that the archive had when it was made. */
function knownFaults({ record, result }: Checked): string[] {
  if (!record) return [];
  return [
    ...undecided(record.findings, result.review)
      .filter(({ damage }) => damage)
      .map(({ message }) => message),
    ...new Set(record.pages.flatMap(({ unverifiable }) => unverifiable ?? [])),
    ...(record.unreached.copyLacks ? ['The copy lacks a part of the work.'] : []),
  ];
}

export async function enterInLedger(ledger: Ledger, checked: Checked): Promise<ArchiveResult> {
  const { result, record, browser = '' } = checked;
  const { archive, checksums, error, restored, review, against, engines = [] } = result;
  const isGone = await isMissing(archive);
  // A mistyped name is not entered in the ledger.
  if (isGone && !ledger.expects(archive)) return result;
  const [problem] = checksums?.problems ?? [];
  const [difference] = [...(result.differences ?? []), ...(restored?.differences ?? [])];
  const standing = await ledger.enter(
    archive,
    {
      isMissing: isGone,
      sha512: checked.sha512 ?? (await checksumOf(archive)) ?? checksumOfFolder(checked),
      ...{ id: record?.id ?? '', title: record?.work.title ?? '', differedAs: record?.differedAs ?? '' },
      accession: record?.work.accession ?? '',
      date: record?.date ?? '',
      review: summariseReview(review),
      hasRightChecksums: checksums?.ok ?? false,
      differences: result.fidelity ? digestDifferences([result, restored ?? {}]) : undefined,
      remark: problem
        ? describeChecksumProblem(problem)
        : [difference?.message, ...(result.drift ?? [])].join(' ').trim(),
      error: error?.message,
      known: knownFaults(checked),
    },
    { artist: record?.work.artist ?? '', ...verdictWordsOf(result), browser },
    async (other) => (await readRecord(other))?.date ?? '',
  );
  const passed = !standing.harm && !review?.problem && !against?.hasChanged && engines.every(survives);
  return { ...result, passed, error: isGone ? undefined : error, ledger: standing };
}

/** Undefined if it cannot be read. Checking the archive then says why. */
function readRecord(name: string): Promise<Archive['record'] | undefined> {
  return peekRecord(name).catch(() => undefined);
}

/** The archives that are there, and those that the ledger says should be. */
export async function findAll(names: readonly string[], ledger: Ledger | undefined): Promise<string[]> {
  if (!ledger) return findArchives(names);
  const isKnown = (name: string): boolean => ledger.expectedIn(name).length > 0;
  const [known, others] = [names.filter(isKnown), names.filter((name) => !isKnown(name))];
  // A folder that is gone or empty is reported through the archives that it should hold.
  const inKnown = await Promise.all(known.map((name) => findArchives([name]).catch(() => [])));
  const present = [
    ...inKnown.flat().filter((name) => existsSync(name) || !isKnown(name)),
    ...(others.length > 0 || known.length === 0 ? await findArchives(others) : []),
  ];
  const expected = await ledger.locate(names, present, async (name) => (await readRecord(name))?.id ?? '');
  return uniqueBy([...present, ...expected], (name) => ledger.keyOf(name)).sort();
}

/** A new ledger is made only if there is something to enter. A file that is no ledger is refused, and left as it is. */
export async function openLedger(names: readonly string[], options: VerifyOptions): Promise<Ledger | undefined> {
  const { ledger: file, accept = false } = options;
  if (file === undefined) {
    if (accept) throw new PreserveError('--accept is for a ledger.', 'Add --ledger, or leave it out.');
    return undefined;
  }
  await (await OutputGuard.over(inputsOf(options.against, options))).check(file);
  if (!existsSync(file)) await findArchives(names);
  return Ledger.open(file, { accepts: accept });
}
