/** The verdict in plain words, the same in the terminal, the report and the archive. */
import type { ChecksumProblem } from '../archive/bag.js';
import type { Examination, Finding, InterventionRecord } from '../archive/record.js';
import { sum } from '../lists.js';
import { isPass, type RestoredVerdict, type Verdict } from '../replay/verdict.js';
import { SEVERITIES } from '../rules/rule.js';
import { count, list, percent } from '../words.js';

export function describeFidelity({ fidelity, framesCompared, excludedShare }: Verdict): string {
  if (fidelity === 'differs') return 'The copy does not look or behave like the original.';
  if (fidelity === 'unverifiable') return 'The original cannot be made to repeat, so a comparison proves nothing.';
  const matched = `Replayed offline, the copy matches the original pixel for pixel in ${count(framesCompared, 'frame')}.`;
  return excludedShare > 0
    ? `${matched} Up to ${percent(excludedShare)} of a frame was left out, where the original itself never repeats.`
    : matched;
}

export function describeHealth({ health }: Pick<Verdict, 'health'>): string {
  return health === 'intact'
    ? 'Nothing that the work needs is missing, no script throws, and it is not blank.'
    : 'The work was not whole when it was examined.';
}

export const DOUBLE_CLICK: Record<Verdict['doubleClick'], [label: string, sentence: string]> = {
  plays: ['plays', 'Opened from disk, data/play/index.html matches too.'],
  'needs-server': ['needs a server', 'Use "netart-preserve play", or any web server.'],
  differs: ['differs', 'Opened from disk, the copy is not like the original.'],
  unverifiable: ['unverifiable', 'It could not be compared.'],
};

export function headline(verdict: Verdict | undefined, checksums: readonly ChecksumProblem[] = []): string {
  if (checksums.length > 0) return 'The archive has been damaged or altered.';
  if (!verdict) return 'The checksums are right. The work was not replayed.';
  if (isPass(verdict)) return 'The work is whole, and its copy is faithful.';
  const fidelity = {
    identical: 'The copy is faithful',
    differs: 'The copy differs from the original',
    unverifiable: 'The copy cannot be verified',
  }[verdict.fidelity];
  if (verdict.health === 'intact') return `${fidelity}.`;
  return `${fidelity}, ${verdict.fidelity === 'identical' ? 'but' : 'and'} the work is damaged.`;
}

export function describeRestoredReplay({ replay, changesPicture }: RestoredVerdict): string {
  const relation = changesPicture
    ? 'Repairs have changed its picture from the original, which is for a conservator to judge.'
    : 'No repair changed its picture.';
  const replayed = {
    matches: 'It replays as it did when it was made.',
    differs: 'It does not replay as it did when it was made.',
    unverifiable: 'It does not repeat.',
  };
  return `${replayed[replay]} ${relation}`;
}

export function describeOutcome({ outcome, note, pictures }: InterventionRecord): string {
  if (outcome === 'withdrawn') return `Withdrawn. ${note}`;
  return outcome === 'invisible'
    ? 'No pixel changed in the frames examined.'
    : `It changes ${percent(pictures?.share ?? 1)} of what is drawn.`;
}

export function auditHeadline(findings: readonly Finding[]): string {
  if (findings.some(({ damage }) => damage)) return 'The work is damaged today.';
  if (findings.some(({ severity }) => severity === 'error'))
    return 'The work is whole today, but could be lost at any time.';
  return findings.some(({ severity }) => severity === 'warning')
    ? 'The work is whole today, with some risks.'
    : 'The work is whole, and no serious risk was found.';
}

export function tally(findings: readonly Finding[]): string {
  const counts = SEVERITIES.toReversed().map(
    (severity) => [severity, findings.filter((finding) => finding.severity === severity).length] as const,
  );
  return (
    list(counts.filter(([, number]) => number > 0).map(([severity, number]) => count(number, severity))) ||
    'no findings'
  );
}

export function adviceOf({ advice, repair }: Finding): string {
  return repair ? `${advice} "vendor --restore" can do this (repair: ${repair}).` : advice;
}

export function describeChecksumProblem({ path, problem }: ChecksumProblem): string {
  return `${path} ${{ changed: 'has changed', missing: 'is missing', added: 'was added', malformed: 'is not as it should be' }[problem]}.`;
}

export interface Explored {
  pages: number;
  /** The most of the work's own time that was run through on any page. */
  seconds: number;
  gestures: number;
  seeds: number;
  cutShort: string[];
}

export function summariseExploration({ pages, skippedPages }: Examination): Explored {
  const logs = pages.map(({ exploration }) => exploration);
  const reasons = [...new Set(skippedPages.map(({ reason }) => reason))];
  const skipped = reasons.map(
    (reason) =>
      `Not visited: ${count(skippedPages.filter((page) => page.reason === reason).length, 'page')} ${reason}.`,
  );
  return {
    pages: pages.length,
    seconds: Math.max(...logs.map(({ seconds }) => seconds)),
    gestures: sum(logs.map(({ gestures }) => gestures)),
    seeds: sum(logs.map(({ seeds }) => seeds)),
    cutShort: [...new Set(logs.flatMap(({ cutShort }) => cutShort)), ...skipped],
  };
}

export function describeExploration({ pages, seconds, gestures, seeds, cutShort }: Explored): string {
  const parts = [
    count(pages, 'page'),
    seconds > 0 && `${seconds} s more of the work's time`,
    gestures > 0 && count(gestures, 'gesture'),
    seeds > 0 && count(seeds, 'other seed'),
  ];
  return [
    `${list(
      parts.filter((part) => part !== false),
      4,
    )}.`,
    ...cutShort,
  ].join(' ');
}
