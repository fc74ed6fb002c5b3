/** Findings and verdicts for a lender, who reads no error texts, seeds or options. The report's appendix has those. */
import type { EditionsRecord, Finding } from '../archive/record.js';
import type { Reach } from '../capture/capture.js';
import { count, list, percent, shorten } from '../util/words.js';
import type { Verdict } from '../verify/verdict.js';
import { describeFidelity } from './sentences.js';

const LONGEST_NAME = 50;

const DAMAGE: Record<string, string | undefined> = {
  'missing-resource': 'A file or picture that the work uses is missing.',
  'script-error': "The work's program fails, and a part of the work is lost.",
  'blank-render': 'A browser shows an empty page or an error in place of the work, or of a part of it.',
  'removed-feature': "It was made with a technique that today's browsers have dropped or changed.",
  'prefixed-css': "It was styled in a way that today's browsers ignore.",
  'plug-in': 'It needs a plug-in, such as Flash, which browsers no longer run.',
  'server-code': 'It needs a program that ran on its web server.',
  'server-dependency': 'It needs answers from a server, which an archive cannot keep.',
  'changed-data': 'Data that it reads from elsewhere has changed its form.',
  'sound-needs-gesture': 'It waits for sound, which browsers no longer start without a click.',
  'external-dependency': 'It sends the visitor on to another site.',
  'reference-picture': 'It shows another drawing than a picture from its own day.',
};

const QUESTIONS: Record<string, string | undefined> = {
  'missing-resource': 'A file that the work asks for is missing. Does a visitor miss anything?',
  'script-error': "An error occurs in the work's program, with no loss to be seen. Does a visitor miss anything?",
  'removed-feature': 'It uses a technique that browsers have dropped. Does a visitor miss anything?',
  'reference-picture': 'Is this the drawing that the picture from its own day shows?',
};

function describeMissing({ files = [], question, risk }: Finding): string {
  const names = list(files.map((name) => shorten(name.replace(/^https?:\/\//, ''), LONGEST_NAME)));
  const is = files.length === 1 ? 'is' : 'are';
  if (question) return `The work asks for ${names}, which ${is} missing. Does a visitor miss anything?`;
  // Only files that were not checked have a risk of their own.
  return risk
    ? `It needs ${names}, which ${is} not kept, because the examination was made without the internet.`
    : `It needs ${names}, which ${is} missing.`;
}

/** For damage or a question. */
export function plainFinding(finding: Finding): string {
  if (finding.files?.length) return describeMissing(finding);
  return finding.question
    ? (QUESTIONS[finding.rule] ?? 'Something was seen that only a person can judge.')
    : (DAMAGE[finding.rule] ?? 'A part of the work is lost.');
}

export function plainFidelity(verdict: Verdict): string {
  const { fidelity, framesCompared, excludedShare, smoothedFrames } = verdict;
  if (fidelity !== 'identical') return describeFidelity(verdict);
  const sentences = [
    `Without the internet, it matched the original in ${framesCompared > 1 ? 'all ' : ''}${count(framesCompared, 'picture')} compared.`,
    smoothedFrames && "Today's browser smooths edges differently, in both alike.",
    excludedShare > 0 && `Up to ${percent(excludedShare)} of a picture is never the same twice, and was left out.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

export function plainReach({ reach, unreached: { code, copyLacks, heldBack = [] } }: Reach): string {
  const sentences = [
    reach === 'complete' ? 'It was tried until nothing new appeared.' : 'It may hold more than was seen.',
    copyLacks && 'Some of its pages or files are not in the copy.',
    heldBack.length > 0 && 'Actions that could change the live site were not taken.',
    code && `Of its program, ${percent(code)} was not seen to run.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

const CAUSES = { chance: 'chance', date: 'the date' };

export function plainEditions({ causes, evidence, parameters }: EditionsRecord): string {
  const names = causes.map((cause) => CAUSES[cause]);
  const sentences = [
    parameters.length > 0 &&
      `The ${list(parameters.map((parameter) => `"${parameter.replace(/=.*/s, '')}"`))} in its address chooses this edition.`,
    causes.length > 0 &&
      {
        seen: `What it shows is chosen anew on each visit, by ${names.join(' and ')}.`,
        together: `What it shows is chosen anew on each visit, by ${names.join(' or ')}.`,
        untried: 'It uses chance, so another visit may look different.',
      }[evidence],
  ];
  return (
    sentences.filter(Boolean).join(' ') || 'Neither chance, the date nor its address was seen to change its picture.'
  );
}
