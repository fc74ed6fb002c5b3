/** What a list shows of one archive, as far as the archive and its review tell. It is kept in the cache. */
import * as z from 'zod/mini';
import { peekRecord } from '../../archive/peek.js';
import { descriptionIn, Work, type StoredRecord } from '../../archive/record.js';
import { isRestored } from '../../archive/restored.js';
import { repairsMade } from '../../report/html/findings.js';
import { plainFinding } from '../../report/plain-words.js';
import { Risk, risksOf } from '../../report/risks.js';
import { explain } from '../../util/errors.js';
import { count } from '../../util/words.js';
import { checkReview, undecided, type Review } from '../../verify/review.js';
import { checksumOf } from '../collection/resuming.js';

/** From the most to the least urgent. The last two need nobody's attention. */
export const STATES = ['harmed', 'faulty', 'damaged', 'restored', 'questions', 'sound', 'superseded'] as const;

export const Condition = z.object({
  state: z.enum(STATES),
  /** The state in a word or two, and in a sentence. */
  label: z.string(),
  summary: z.string(),
  nextStep: z.optional(z.string()),
});

export const Summary = z.extend(Condition, {
  /** Absent if the archive cannot be read. */
  id: z.optional(z.string()),
  date: z.optional(z.string()),
  work: z.partial(z.omit(Work, { name: true, kind: true, entry: true, base: true, delivery: true })),
  /** The id of the archive that it was made from. */
  addsTo: z.optional(z.string()),
  /** The most urgent one that is not damage already. */
  risk: z.optional(Risk),
  reviewedBy: z.optional(z.string()),
});

export type Condition = z.infer<typeof Condition>;
export type Summary = z.infer<typeof Summary>;

export function reviewOf(name: string, record: StoredRecord): Promise<Review | undefined> {
  return checkReview({ name, record, checksum: () => checksumOf(name) });
}

function faultOfCopy({ differedAs, pages, unreached, restored }: StoredRecord): Omit<Condition, 'state'> | undefined {
  if (differedAs) {
    const nextStep = 'Look at the differences. "netart-preserve play --original" may still show the work.';
    return { label: 'Copy differs', summary: 'When it was made, the copy differed from the original.', nextStep };
  }
  if (unreached.copyLacks || restored?.unreached.copyLacks) {
    const nextStep = "Archive the artist's folder, or play the rest in by hand.";
    return { label: 'Copy incomplete', summary: 'The copy lacks a part of the work.', nextStep };
  }
  const all = [...pages, ...(restored?.pages ?? [])];
  if (!all.some(({ unverifiable, interrupted, frames }) => unverifiable || interrupted || frames.length === 0)) return;
  const nextStep = 'Compare the copy with the original by eye, and note that in a review.';
  return { label: 'Not verifiable', summary: 'The copy could not be compared with the original.', nextStep };
}

function conditionOf(record: StoredRecord, review: Review | undefined): Condition {
  if (review?.problem) {
    return {
      state: 'harmed',
      label: 'Review unsound',
      summary: review.problem.message,
      nextStep: review.problem.advice,
    };
  }
  const fault = faultOfCopy(record);
  if (fault) return { state: 'faulty', ...fault };
  const [original, restored] = [undecided(record.findings, review), undecided(record.restored?.findings ?? [], review)];
  const shown = isRestored(record) ? restored : original;
  const damage = [...shown, ...restored].find((finding) => finding.damage);
  if (damage) {
    const nextStep = damage.files
      ? 'Supply what is missing, or record that the gap is intended.'
      : `${damage.repair && !record.restored ? 'Restore the work' : 'Look at the finding'}, or record that this is intended.`;
    return { state: 'damaged', label: 'Damaged', summary: plainFinding(damage), nextStep };
  }
  if (original.some((finding) => finding.damage)) {
    const summary = 'The work was damaged, and no loss was seen in its restored copy.';
    return {
      state: 'restored',
      label: 'Restored',
      summary,
      nextStep: 'Look at the restoration, and accept it if it is right.',
    };
  }
  const [question, ...more] = shown.filter((finding) => finding.question);
  if (question) {
    const label = count(more.length + 1, 'question');
    return {
      state: 'questions',
      label,
      summary: plainFinding(question),
      nextStep: 'Play the work, and answer in a review.',
    };
  }
  const part = record.reach === 'partial' ? ' Only a part of the work was seen.' : '';
  return {
    state: 'sound',
    label: 'In order',
    summary: `The copy was faithful when it was made, and nothing is left to decide.${part}`,
  };
}

export async function summaryOf(name: string): Promise<Summary> {
  let record: StoredRecord;
  try {
    record = await peekRecord(name);
  } catch (error) {
    const { message, advice } = explain(error);
    return { state: 'harmed', label: 'Unreadable', summary: message, nextStep: advice, work: {} };
  }
  const review = await reviewOf(name, record);
  const { id, date, work, addsTo, findings } = record;
  return {
    ...conditionOf(record, review),
    ...{ id, date, work: descriptionIn(work), addsTo: addsTo?.id },
    risk: risksOf(
      findings.filter(({ damage }) => !damage),
      repairsMade(record),
    )[0],
    reviewedBy: review?.entries.at(-1)?.by,
  };
}
