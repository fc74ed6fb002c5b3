/** A review in words, the same in the terminal, the ledger and the report. */
import type { Decision } from '../archive/review/review-file.js';
import type { Review, ReviewEntry } from '../verify/review.js';

export const DECIDED: Record<Decision['kind'], string> = {
  intended: 'Intended',
  answered: 'Answered',
  restored: 'Restoration accepted',
};

export function describeDecision({ kind, finding, rule, reason }: Decision): string {
  return `${DECIDED[kind]}, for finding ${finding} (${rule}): "${reason}"`;
}

export function describeExaminer({ by, date }: ReviewEntry): string {
  return `Examined by ${by} on ${date.slice(0, 10)}.`;
}

/** What the signature and the timestamp prove, and no more. */
export function describeSeals({ signature, timestamp, counts }: ReviewEntry): string {
  const sentences = [
    !signature && 'It has no digital signature.',
    signature?.trusted && `Signed with the trusted key ${signature.key}.`,
    signature?.trusted === false && `Signed with the key ${signature.key}, whose owner was not checked.`,
    timestamp &&
      `Dated ${timestamp.date.slice(0, 19).replace('T', ' ')} UTC by ${
        timestamp.trusted
          ? `the trusted authority "${timestamp.authority}"`
          : `an authority that calls itself "${timestamp.authority}", and was not checked`
      }.`,
    !counts && 'No key that was named has signed it, so its decisions do not count.',
  ];
  return sentences.filter(Boolean).join(' ');
}

/** One line for a table. Empty if there is no review. */
export function summariseReview(review: Review | undefined): string {
  if (!review || review.problem) return review?.problem?.message ?? '';
  const counted = review.entries.filter(({ counts }) => counts);
  return counted.flatMap((entry) => [describeExaminer(entry), ...entry.decisions.map(describeDecision)]).join(' ');
}
