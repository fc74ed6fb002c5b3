import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { openUndamagedArchive } from '../archive/open.js';
import type { ArchiveRecord } from '../archive/record.js';
import { mayDecide, numberedFindings } from '../archive/review/decisions.js';
import { PASSPHRASE_VARIABLE, publicKeyOf, readPrivateKey, signatureOf } from '../archive/review/keys.js';
import { reviewFileOf, withSeal, withStatement, type Decision } from '../archive/review/review-file.js';
import { isHttp } from '../formats/references/urls.js';
import { checkWritable, fingerprintOf, writeAtomically } from '../util/atomic-write.js';
import { PreserveError } from '../util/errors.js';
import { withScratch } from '../util/scratch.js';
import { list } from '../util/words.js';
import { checkReview, readReviewText, type Reviewed } from '../verify/review.js';
import { checksumOf } from './collection/resuming.js';
import { OutputGuard } from './outputs/guard.js';
import type { ReviewResult } from './results.js';

export interface ReviewOptions {
  /** Who examined the archive. */
  by: string;
  /** Reasons why damage is intended. A key is a finding's number in the report, or a rule for all its findings. */
  intended?: Readonly<Record<string, string>>;
  /** Answers to questions, under the same keys. */
  answered?: Readonly<Record<string, string>>;
  /** The reason for taking the restored copy as the work. Damage that it mends then no longer fails. */
  acceptRestoration?: string;
  remark?: string;
  /** A PEM file with the private key to sign with. */
  key?: string;
  /** The key's passphrase. Default: `NETART_PRESERVE_PASSPHRASE`. */
  passphrase?: string;
  /** The address of an RFC 3161 authority. */
  timestamp?: string;
}

const LONGEST_TEXT = 2000;

function checkText(what: string, text: string | undefined): string {
  const trimmed = text?.trim() ?? '';
  if (!trimmed) throw new PreserveError(`${what} is empty.`, 'A review says who decided, and why. Fill it in.');
  if (trimmed.length <= LONGEST_TEXT) return trimmed;
  throw new PreserveError(`${what} has over ${LONGEST_TEXT} characters.`, 'Shorten it, and put the rest in --notes.');
}

function authorityOf({ timestamp }: ReviewOptions): URL | undefined {
  if (timestamp === undefined) return undefined;
  const url = URL.canParse(timestamp) ? new URL(timestamp) : undefined;
  if (url && isHttp(url.href) && !url.username && !url.password) return url;
  throw new PreserveError(
    `--timestamp cannot be ${timestamp}.`,
    'Give an http:// or https:// address without a login.',
  );
}

const LACKING = {
  intended: 'damage or question',
  answered: 'question',
  restored: 'damage that a restored copy mends',
} as const;

/** Without a `selector`, all findings that are open to this kind of decision. */
function decide(record: ArchiveRecord, kind: Decision['kind'], selector: string | undefined, why: string): Decision[] {
  const reason = checkText('A reason', why);
  const possible = numberedFindings(record).flatMap((finding, index) =>
    mayDecide(kind, finding, record) ? { kind, rule: finding.rule, finding: index + 1, reason } : [],
  );
  const wanted = selector?.trim().toLowerCase();
  const chosen = possible.filter(({ rule, finding }) => [undefined, rule, String(finding)].includes(wanted));
  if (chosen.length > 0) return chosen;
  const names = possible.map(({ rule, finding }) => `${finding} (${rule})`);
  throw new PreserveError(
    `The archive has no ${LACKING[kind]}${selector === undefined ? '' : ` under "${selector}"`}.`,
    `${names.length > 0 ? `Name one of ${list(names, 12)}.` : 'Leave that option out.'} Wrong checksums and a copy that differs cannot be decided.`,
  );
}

function decisionsOf(record: ArchiveRecord, options: ReviewOptions): Decision[] {
  const { acceptRestoration } = options;
  return [
    ...(acceptRestoration === undefined ? [] : decide(record, 'restored', undefined, acceptRestoration)),
    ...(['intended', 'answered'] as const).flatMap((kind) =>
      Object.entries(options[kind] ?? {}).flatMap(([selector, reason]) => decide(record, kind, selector, reason)),
    ),
  ];
}

async function openForReview(name: string): Promise<Reviewed & { sha512: string }> {
  const { record } = await withScratch((scratch) => openUndamagedArchive(name, scratch, { extract: false }));
  const sha512 = await checksumOf(name);
  if (!sha512) throw new PreserveError(`${name} is unpacked, and a review names a zip's checksum.`, 'Review the zip.');
  return { name, record, sha512, checksum: () => Promise.resolve(sha512) };
}

/** Adds an entry to the review beside an archive: who examined it, and what they decided. The archive is only read. */
export async function review(archive: string, options: ReviewOptions): Promise<ReviewResult> {
  const [by, authority] = [checkText('The name after --by', options.by), authorityOf(options)];
  const remark = options.remark === undefined ? undefined : checkText('The remark', options.remark);
  const passphrase = options.passphrase ?? process.env[PASSPHRASE_VARIABLE];
  const key = options.key === undefined ? undefined : await readPrivateKey(options.key, passphrase);
  const reviewed = await openForReview(archive);
  const { record, sha512 } = reviewed;
  const decisions = decisionsOf(record, options);

  const file = reviewFileOf(archive);
  await (await OutputGuard.over([])).check(file);
  await checkWritable(file, { replace: true });
  const earlier = fingerprintOf(file);
  const { problem } = (await checkReview(reviewed)) ?? {};
  if (problem) throw new PreserveError(`Nothing was added for ${archive}. ${problem.message}`, problem.advice);
  let text = withStatement((await readReviewText(archive)) ?? '', {
    ...{ archive: path.basename(archive), id: record.id, sha512 },
    ...{ by, date: new Date().toISOString(), decisions, remark },
    publicKey: key && publicKeyOf(key),
    authority: authority?.href,
  });
  if (key) text = withSeal(text, 'Signature', signatureOf(text, key));
  if (authority) {
    const { requestTimestamp } = await import('../archive/review/timestamp.js');
    text = withSeal(text, 'Timestamp', await requestTimestamp(authority, text));
  }
  await writeAtomically(file, (draft) => writeFile(draft, text), earlier);

  const { entries = [], problem: unsound } = (await checkReview(reviewed)) ?? {};
  if (unsound) throw new PreserveError(`${file} did not read back as it was written.`, unsound.advice);
  return { command: 'review', passed: true, archive, sha512, file, entries };
}
