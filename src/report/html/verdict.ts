import { drawDifference } from '../../compare/difference.js';
import { isPass, type Judgement, type Verdict } from '../../replay/verdict.js';
import {
  auditHeadline,
  describeChecksumProblem,
  describeFidelity,
  describeHealth,
  DOUBLE_CLICK,
  headline,
  tally,
} from '../sentences.js';
import { pictureAt, type Case } from './case.js';
import { badge, bullets, facts, figure, type Section, type Tone } from './parts.js';
import { html, type Content } from './template.js';

const TONES: Record<string, Tone | undefined> = {
  identical: 'good',
  intact: 'good',
  plays: 'good',
  matches: 'good',
  right: 'good',
  differs: 'bad',
  damaged: 'bad',
  wrong: 'bad',
};
const MOST_COMPARISONS = 6;

export function state(label: string, sentence: Content = ''): Content {
  return html`${badge(TONES[label] ?? 'doubt', label)} ${sentence}`;
}

export function verdictRows(verdict: Verdict): [string, Content][] {
  const [label, sentence] = DOUBLE_CLICK[verdict.doubleClick];
  return [
    ['Fidelity', state(verdict.fidelity, [describeFidelity(verdict), bullets(verdict.unverifiable)])],
    ['Health', state(verdict.health, [describeHealth(verdict), bullets(verdict.damage, 5)])],
    ['Double-click', state(label, [sentence, bullets(verdict.needsServer)])],
  ];
}

export function verdictSection({ record, judgement, restored, check }: Case): Section {
  const { findings } = record;
  const verdict = judgement?.verdict;
  const checksums = check?.checksums ?? [];
  const isAudit = !('format' in record);
  const damage = findings.filter((finding) => finding.damage).map(({ message }) => message);
  const health = damage.length > 0 ? 'damaged' : 'intact';
  const isAtRisk = findings.some(({ severity }) => severity !== 'note');
  const auditTone = damage.length > 0 ? 'bad' : isAtRisk ? 'doubt' : 'good';
  const archiveTone = checksums.length > 0 || (verdict && !isPass(verdict)) ? 'bad' : 'good';
  const firstRisk = findings.find((finding) => !finding.damage && finding.severity !== 'note');
  const rows: [string, Content][] = [
    [
      'Checksums',
      check &&
        (checksums.length > 0
          ? state('wrong', bullets(checksums.map(describeChecksumProblem)))
          : state('right', 'Every file is as it was written.')),
    ],
    ...(verdict ? verdictRows(verdict) : []),
    ['Health', isAudit && state(health, [describeHealth({ health }), bullets(damage, 5)])],
    [isAudit ? 'Greatest risk' : 'Risk to the original', firstRisk?.message],
    ['Restored copy', restored && state(restored.verdict.health, 'See the section on restoration.')],
    ['Findings', tally(findings)],
  ];
  const text = isAudit ? auditHeadline(findings) : headline(verdict, checksums);
  return {
    title: 'Verdict',
    body: html`<div class="verdict ${isAudit ? auditTone : archiveTone}"><p class="headline">${text}</p>${facts(rows)}</div>`,
  };
}

export function comparisonBody(
  subject: Case,
  { verdict, evidence }: Judgement,
  lastFrame: string | undefined,
): Content {
  const triple = (baseline: Buffer, replay: Buffer, diff: Buffer, context: string): Content =>
    html`<div class="pictures">${figure(baseline, 'Baseline', context)}${figure(replay, 'Replay', context)}${figure(diff, 'Differing pixels, in red', context)}</div>`;
  if (verdict.differences.length === 0) {
    const frame =
      verdict.fidelity === 'identical' && verdict.excludedShare === 0 ? pictureAt(subject, lastFrame) : undefined;
    return html`<p>${describeFidelity(verdict)}${frame && ' This is the last of them; no pixel is red.'}</p>
      ${frame && triple(frame, frame, drawDifference(frame, frame), 'The last frame')}`;
  }
  const pictured = [...evidence].slice(0, MOST_COMPARISONS);
  const rest = verdict.differences.filter((difference) => !pictured.some(([shown]) => shown === difference));
  return [
    pictured.map(([{ page, way, message, frame = '' }, { baseline, replay, ignored }]) => {
      return html`<article>
        <h3>${page}, ${way === 'server' ? 'from a server' : 'by double-click'}</h3>
        <p>${message}</p>
        ${triple(baseline, replay, drawDifference(baseline, replay, ignored), `The frame ${frame}`)}
      </article>`;
    }),
    bullets(rest.map(({ page, message }) => `${page}: ${message}`)),
  ];
}

export function comparisonSection(subject: Case): Section | undefined {
  const { judgement, record } = subject;
  return (
    judgement && {
      title: 'Baseline and replay',
      body: comparisonBody(subject, judgement, record.pages[0]?.frames.at(-1)?.path),
    }
  );
}
