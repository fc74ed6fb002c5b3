/** The headline of a result, the same in the terminal, the report and the archive. */
import type { ChecksumProblem } from '../archive/bag/check.js';
import type { Examination } from '../archive/record.js';
import { count } from '../util/words.js';
import type { Changes } from '../verify/against.js';
import type { Standing } from '../verify/ledger/standing.js';
import type { Review } from '../verify/review.js';
import type { EngineResult } from '../verify/second-engine.js';
import { isPass, isWhole, type RestoredVerdict, type Verdict } from '../verify/verdict.js';
import { concerning } from './sentences.js';

export interface Conclusion {
  text: string;
  tone: 'good' | 'doubt' | 'bad';
}

/** All that is known of an archive. Without `verdict` it was not replayed. */
export interface Outcomes {
  verdict?: Verdict;
  checksums?: readonly ChecksumProblem[];
  restored?: RestoredVerdict;
  engine?: EngineResult;
  against?: Changes;
  review?: Review;
  standing?: Standing;
}

function ofPass({ reach, settled, questions }: Verdict): string {
  if (settled) return 'The copy is faithful, and the damage that was found has been declared intended.';
  if (reach === 'partial') return 'Only a part of the work was seen. That part is intact, and its copy is faithful.';
  return questions.length > 0
    ? 'No loss was seen, and the copy is faithful.'
    : 'The work is whole, and its copy is faithful.';
}

function ofFailure(verdict: Verdict): string {
  if (verdict.fidelity === 'identical' && verdict.unreached.copyLacks) {
    return `The copy lacks a part of the work${isWhole(verdict) ? '' : ', and the work is damaged'}.`;
  }
  const fidelity = {
    identical: 'The copy is faithful',
    differs:
      verdict.cause === 'environment'
        ? "Today's browser shows the work differently"
        : 'The copy differs from the original',
    unverifiable: 'The copy cannot be verified',
  }[verdict.fidelity];
  if (isWhole(verdict)) return `${fidelity}.`;
  return `${fidelity}, ${verdict.fidelity === 'identical' ? 'but' : 'and'} the work is damaged.`;
}

function withQuestions(
  text: string,
  { questions: { length }, reach }: Pick<Verdict, 'questions' | 'reach'>,
): Conclusion {
  const open = length > 0 ? ` ${count(length, 'question is', 'questions are')} left to you.` : '';
  return { text: text + open, tone: open || reach === 'partial' ? 'doubt' : 'good' };
}

/** For a restoration that stands for the work, where both copies were replayed without fault. */
function ofRestoration(original: Verdict, restored: RestoredVerdict): Conclusion {
  if (!isWhole(restored)) return { text: 'The work has been restored in part, and is still damaged.', tone: 'bad' };
  if (original.settled === 'restored') {
    return withQuestions('The work has been restored, and the restoration has been accepted.', restored);
  }
  const seen = 'The work has been restored, and no loss was seen in it.';
  if (isWhole(original)) return withQuestions(seen, restored);
  return { ...withQuestions(`${seen} The restoration awaits a conservator's decision.`, restored), tone: 'doubt' };
}

function ofCopies({ verdict, checksums = [], restored }: Outcomes): Conclusion {
  if (checksums.length > 0) return { text: 'The archive has been damaged or altered.', tone: 'bad' };
  if (!verdict) return { text: 'The checksums are right. The work was not replayed.', tone: 'good' };
  const isFaithful = verdict.fidelity === 'identical' && !verdict.unreached.copyLacks;
  if (restored?.standsForWork && isFaithful && restored.replay === 'matches' && !restored.unreached.copyLacks) {
    return ofRestoration(verdict, restored);
  }
  const sentences = [
    restored && restored.replay !== 'matches' && 'The restored copy does not match its baseline.',
    restored?.unreached.copyLacks && !verdict.unreached.copyLacks && 'The restored copy lacks a part of the work.',
    restored && !isWhole(restored) && 'The restored copy is damaged.',
  ];
  // A restoration that was accepted says nothing of the work once its copy fails.
  const original = verdict.settled === 'restored' ? { ...verdict, settled: undefined } : verdict;
  return withFaults(
    isPass(original) ? withQuestions(ofPass(original), original) : { text: ofFailure(original), tone: 'bad' },
    sentences,
  );
}

function withFaults(conclusion: Conclusion, faults: readonly (string | false | undefined)[]): Conclusion {
  const found = faults.filter(Boolean);
  return found.length > 0 ? { text: [conclusion.text, ...found].join(' '), tone: 'bad' } : conclusion;
}

function faultsInFirefox(engine: EngineResult | undefined): (string | false | undefined)[] {
  return [
    engine?.work === 'breaks' && 'The work breaks in Firefox.',
    engine?.copy && engine.copy !== 'identical' && 'The copy was not confirmed in Firefox.',
  ];
}

export function conclusionOf(outcomes: Outcomes): Conclusion {
  const { engine, against, review, standing } = outcomes;
  return withFaults(ofCopies(outcomes), [
    ...faultsInFirefox(engine),
    against?.hasChanged && (against.otherArchive ? 'The two versions differ.' : 'The live work has changed.'),
    review?.problem?.message,
    standing?.harm && `The ledger has it as ${standing.harm}.`,
  ]);
}

export function auditConclusion(
  { findings, reach }: Pick<Examination, 'findings' | 'reach'>,
  engine: EngineResult | undefined,
): Conclusion {
  const isAllSeen = reach === 'complete' && !findings.some(({ question }) => question);
  const subject = isAllSeen ? 'The work is whole' : 'What was seen of the work is intact';
  const has = (severity: string): boolean => concerning('work', findings).some((each) => each.severity === severity);
  const conclusion: Conclusion = findings.some(({ damage }) => damage)
    ? { text: 'The work is damaged today.', tone: 'bad' }
    : has('error') || has('warning')
      ? {
          text: `${subject} today, ${has('error') ? 'but could be lost at any time' : 'with some risks'}.`,
          tone: 'doubt',
        }
      : { text: `${subject}, and no serious risk was found.`, tone: isAllSeen ? 'good' : 'doubt' };
  return withFaults(conclusion, faultsInFirefox(engine));
}
