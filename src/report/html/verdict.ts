/** The verdict in the appendix, with its technical reasons and the pictures of any difference. */
import { drawDifference } from '../../capture/compare/difference.js';
import { describeReach } from '../../capture/reach.js';
import type { Evidence, Judgement, Verdict } from '../../verify/verdict.js';
import {
  describeChecksumProblem,
  describeDoubleClick,
  describeFidelity,
  describePlay,
  describeUnedited,
  describeWhere,
  doubleClickWord,
  tally,
} from '../sentences.js';
import { bullets, facts, figure, pictureAt, state, type ReportData, type Section } from './parts.js';
import { html, type Content } from './template.js';

const MAX_COMPARISONS = 6;
const MAX_ITEMS = 200;

function verdictRows(verdict: Verdict): [string, Content][] {
  const { fidelity, unverifiable, drift = [], unedited, plays, needsServer } = verdict;
  return [
    ['Fidelity', state(fidelity, [describeFidelity(verdict), bullets([...unverifiable, ...drift], MAX_ITEMS)])],
    ['Unedited', unedited && state(unedited.fidelity, [describeUnedited(unedited), bullets(unedited.problems)])],
    ['Played', plays && bullets(plays.map(describePlay))],
    ['Double-click', state(doubleClickWord(verdict), [describeDoubleClick(verdict), bullets(needsServer, MAX_ITEMS)])],
  ];
}

export function particularsSection({ record, judgement, check }: ReportData): Section {
  const wrong = check?.checksums.map(describeChecksumProblem) ?? [];
  const body = facts([
    ['Checksums', wrong.length > 0 && state('wrong', bullets(wrong, MAX_ITEMS))],
    ...(judgement && wrong.length === 0 ? verdictRows(judgement.verdict) : []),
    ['Reach', state(record.reach, [describeReach(record), bullets(record.unreached.reasons, MAX_ITEMS)])],
    ['Findings', tally(record.findings)],
  ]);
  return { title: 'The verdict in full', body };
}

type Captions = readonly [expected: string, actual: string];

const OF_A_REPLAY: Captions = ['Baseline', 'Replay'];

function triple({ baseline, replay, ignored }: Evidence, [expected, actual]: Captions, context: string): Content {
  const figures = [
    figure(baseline, expected, context),
    figure(replay, actual, context),
    figure(drawDifference(baseline, replay, ignored), 'Differing pixels, in red', context),
  ];
  return html`<div class="pictures">${figures}</div>`;
}

export function differenceArticles(evidence: Judgement['evidence'], captions: Captions): Content {
  return [...evidence].slice(0, MAX_COMPARISONS).map(([difference, pictures]) => {
    const { message, frame = '' } = difference;
    return html`<article><h3>${describeWhere(difference)}</h3><p>${message}</p>${triple(pictures, captions, `The frame ${frame}`)}</article>`;
  });
}

export function comparisonBody(
  subject: ReportData,
  { verdict, evidence }: Judgement,
  lastFrame: string | undefined,
): Content {
  if (verdict.differences.length > 0) {
    const pictured = [...evidence.keys()].slice(0, MAX_COMPARISONS);
    const rest = verdict.differences.filter((difference) => !pictured.includes(difference));
    return [
      differenceArticles(evidence, OF_A_REPLAY),
      bullets(rest.map((each) => `${describeWhere(each)}: ${each.message}`)),
    ];
  }
  // The baseline can stand for the replay only if no pixel was masked or tolerated.
  const isExact = verdict.fidelity === 'identical' && verdict.excludedShare === 0 && !verdict.smoothedFrames;
  const frame = isExact ? pictureAt(subject, lastFrame) : undefined;
  return html`<p>${describeFidelity(verdict)}${frame && ' This is the last of them; no pixel is red.'}</p>
    ${frame && triple({ baseline: frame, replay: frame, ignored: [] }, OF_A_REPLAY, 'The last frame')}`;
}

export function comparisonSection(subject: ReportData): Section | undefined {
  const { judgement, record } = subject;
  return (
    judgement && {
      title: 'Baseline and replay',
      body: comparisonBody(subject, judgement, record.pages[0]?.frames.at(-1)?.path),
    }
  );
}
