/** Checks the review beside an archive, and applies its decisions to a verdict. */
import { readFile, stat } from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod/mini';
import type { ArchiveRecord, Finding } from '../archive/record.js';
import { keyOfFinding, mayDecide, numberedFindings } from '../archive/review/decisions.js';
import { fingerprintOfKey, isSignedBy, type Trust } from '../archive/review/keys.js';
import {
  canonical,
  Decision,
  MalformedReview,
  readEntries,
  reviewFileOf,
  type Entry,
} from '../archive/review/review-file.js';
import { decodeText } from '../formats/text.js';
import { codeOf, describeFileError } from '../util/errors.js';
import { questionsIn, withSteps, type Judgement, type Judgements } from './verdict.js';

export const ReviewEntry = z.object({
  by: z.string(),
  /** By the examiner's own clock. */
  date: z.string(),
  /** Each with its finding's message. */
  decisions: z.array(z.extend(Decision, { message: z.string() })),
  remark: z.optional(z.string()),
  /** `key` is the fingerprint. It is `trusted` only if the user has named the key. */
  signature: z.optional(z.object({ key: z.string(), trusted: z.boolean() })),
  timestamp: z.optional(z.object({ date: z.string(), authority: z.string(), trusted: z.boolean() })),
  /** False if keys were named and none of them signed this entry. Its decisions then have no effect. */
  counts: z.boolean(),
});

export const Review = z.object({
  /** Oldest first. Empty if the review is absent or unsound. */
  entries: z.array(ReviewEntry),
  /** Why the archive fails for its review. */
  problem: z.optional(z.object({ message: z.string(), advice: z.string() })),
});

export type ReviewEntry = z.infer<typeof ReviewEntry>;
export type Review = z.infer<typeof Review>;

/** An archive as it is today. An unpacked one has no checksum. */
export interface Reviewed {
  name: string;
  record: ArchiveRecord;
  checksum: () => Promise<string | undefined>;
}

const LARGEST_REVIEW = 2 ** 22;
const USE_OTHER_COPY = 'Put your other copy of the review in its place.';

/** The canonical text. Undefined if there is no review. */
export async function readReviewText(archive: string): Promise<string | undefined> {
  const file = reviewFileOf(archive);
  try {
    const stats = await stat(file);
    if (!stats.isFile() || stats.size > LARGEST_REVIEW) throw new Error('it is not a small text file');
    return canonical(decodeText(await readFile(file), 'js').text);
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENAMETOOLONG') return undefined;
    throw new MalformedReview(describeFileError(error));
  }
}

async function checkEntry(entry: Entry, record: ArchiveRecord, trust: Trust | undefined): Promise<ReviewEntry> {
  const { by, date, remark, publicKey, signature, timestamp } = entry;
  if (signature && publicKey && !isSignedBy(signature, publicKey)) {
    throw new MalformedReview(`it has been edited since it was signed on ${date.slice(0, 10)}`);
  }
  // The library for timestamps is large, and most reviews have none.
  const dated =
    timestamp &&
    (await (await import('../archive/review/timestamp.js')).checkTimestamp(timestamp, trust?.certificates));
  if (timestamp && !dated) throw new MalformedReview(`it has been edited since it was dated on ${date.slice(0, 10)}`);
  const findings = numberedFindings(record);
  const decisions = entry.decisions.map((decision) => {
    const finding = findings[decision.finding - 1];
    if (finding?.rule === decision.rule && mayDecide(decision.kind, finding, record)) {
      return { ...decision, message: finding.message };
    }
    throw new MalformedReview(`it decides finding ${decision.finding}, which is not open to that`);
  });
  const trusted = trust?.keys.some((key) => publicKey?.equals(key)) ?? false;
  const signed = publicKey && { key: fingerprintOfKey(publicKey), trusted };
  return { by, date, decisions, remark, signature: signed, timestamp: dated, counts: trusted || !trust };
}

/** With `trust`, an entry must be signed by one of its keys. Undefined if there is no review and none is required. */
export async function checkReview({ name, record, checksum }: Reviewed, trust?: Trust): Promise<Review | undefined> {
  const failing = (message: string, advice: string, entries: ReviewEntry[] = []): Review => ({
    entries,
    problem: { message, advice },
  });
  const file = path.basename(reviewFileOf(name));
  try {
    const text = await readReviewText(name);
    if (text === undefined) {
      return trust && failing('It has no review.', `Put ${file} beside it, or sign it with "review --key".`);
    }
    const [stated, sha512] = [readEntries(text), await checksum()];
    if (stated.some((entry) => entry.sha512 !== sha512)) {
      return failing(
        'Its review is of another archive, or of this one before it was changed.',
        `Put the reviewed archive back. If it was replaced on purpose, move ${file} away and review it anew.`,
      );
    }
    const entries = await Promise.all(stated.map((entry) => checkEntry(entry, record, trust)));
    if (entries.some(({ counts }) => counts)) return { entries };
    return failing('Its review is not signed by a key that you named.', 'Check the keys after --trust.', entries);
  } catch (error) {
    if (error instanceof MalformedReview) return failing(`Its review is not sound: ${error.message}.`, USE_OTHER_COPY);
    throw error;
  }
}

/** The last decision on a finding that has effect. */
export function decisionOn(finding: Finding, review: Review | undefined): Decision | undefined {
  const decisions = review?.entries.flatMap((entry) => (entry.counts ? entry.decisions : [])) ?? [];
  return decisions.findLast((decision) => keyOfFinding(decision) === keyOfFinding(finding));
}

export function undecided(findings: readonly Finding[], review: Review | undefined): Finding[] {
  return findings.filter((finding) => !decisionOn(finding, review));
}

function decided(judgement: Judgement, findings: readonly Finding[], review: Review | undefined): Judgement {
  const open = undecided(findings, review);
  const damage = open.filter((finding) => finding.damage).map(withSteps);
  const kinds = findings.flatMap((finding) => (finding.damage ? (decisionOn(finding, review)?.kind ?? []) : []));
  const settled =
    damage.length > 0 || kinds.length === 0 ? undefined : kinds.includes('restored') ? 'restored' : 'intended';
  return { ...judgement, verdict: { ...judgement.verdict, damage, questions: questionsIn(open), settled } };
}

/** Only damage and questions can be decided. Fidelity and reach stay as they were measured. */
export function withDecisions(
  { judgement, restored }: Judgements,
  record: ArchiveRecord,
  review: Review | undefined,
): Judgements {
  return {
    judgement: decided(judgement, record.findings, review),
    restored: restored && decided(restored, record.restored?.findings ?? [], review),
  };
}
