/** The verdict in plain words, the same in the terminal, the report and the archive. */
import type { ChecksumProblem } from '../archive/bag/check.js';
import type { Examination, Finding, InterventionRecord } from '../archive/record.js';
import { SEVERITIES, type Concern } from '../audit/rule.js';
import { sum } from '../util/collections.js';
import { count, list, percent } from '../util/words.js';
import type { Changes } from '../verify/against.js';
import type { EngineResult } from '../verify/second-engine.js';
import type { Difference, RestoredVerdict, Verdict } from '../verify/verdict.js';

const CAUSES: Record<NonNullable<Verdict['cause']>, string> = {
  archive: 'The replay differs, and the archive is damaged.',
  copy: "The copy differs from the original, even when both are shown in today's browser.",
  environment: "The environment has drifted: today's browser shows the original itself differently from the baseline.",
  unknown:
    'The stored original no longer looks like its baseline either, though browser, system and fonts seem the same.',
};

export function describeFidelity({
  fidelity,
  framesCompared,
  routesFollowed,
  excludedShare,
  cause,
  smoothedFrames,
}: Verdict): string {
  if (fidelity === 'differs') return cause ? CAUSES[cause] : 'The copy does not look or behave like the original.';
  if (fidelity === 'unverifiable') return 'The original differs from run to run, so a comparison proves nothing.';
  const sentences = [
    `Replayed offline, the copy matches the original pixel for pixel in ${count(framesCompared, 'screenshot')}.`,
    routesFollowed > 0 && 'It also matched with a different random seed, date and screen size.',
    smoothedFrames &&
      `In ${count(smoothedFrames, 'screenshot')}, today's browser smooths edges differently from the baseline, in the original and the copy alike.`,
    excludedShare > 0 &&
      `Up to ${percent(excludedShare)} of a screenshot was left out, because the original itself differs there from run to run.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

export function describeUnedited({ fidelity }: NonNullable<Verdict['unedited']>): string {
  return {
    identical:
      'Unedited and at its original addresses, the work matches its baseline and lacks nothing on the visits tried. "netart-preserve play --original" shows it so.',
    differs: 'Unedited and at its original addresses, the work differs too.',
    unverifiable: 'Unedited and at its original addresses, nothing was missed, but not every page could be compared.',
  }[fidelity];
}

export function describePlay({ date, seconds, gestures, repeats }: NonNullable<Verdict['plays']>[number]): string {
  const outcome = repeats
    ? 'The recorded play was repeated automatically, and loaded the same files.'
    : 'The recorded play could not be repeated to its end: see the reach.';
  return `On ${date.slice(0, 10)}, for ${count(seconds, 'second')}, with ${count(gestures, 'gesture')}. ${outcome}`;
}

export function describeEngine({ version, work, copy }: EngineResult): string {
  const original = {
    alike: 'looks as it does in Chrome',
    different: 'plays, but looks different from Chrome',
    breaks: 'breaks',
  }[work];
  const ofCopy =
    copy &&
    {
      identical: ' Its copy is identical to it there.',
      differs: ' Its copy differs from it there.',
      unverifiable: ' It does not repeat there, so its copy cannot be verified.',
    }[copy];
  return `In ${version} the work ${original}.${ofCopy ?? ''}`;
}

/** A sentence, then a line for each file. */
export function describeChanges({ hasChanged, added, gone, changed, picture, otherArchive }: Changes): string[] {
  const ofPicture = {
    identical: 'Its picture is the same.',
    differs: 'Its picture differs.',
    unverifiable: 'Its picture does not repeat or rests on requests that were held back, and was not compared.',
  }[picture];
  return [
    otherArchive
      ? `The version archived on ${otherArchive.date.slice(0, 10)} ${hasChanged ? 'differs from' : 'has the same files as'} this one. ${ofPicture}`
      : `The work has ${hasChanged ? '' : 'not '}changed since the snapshot. ${ofPicture}`,
    ...Object.entries({ Added: added, Gone: gone, Changed: changed }).flatMap(([label, names]) =>
      names.map((name) => `${label}: ${name}`),
    ),
  ];
}

export const QUESTIONS =
  'These were seen, and only a person can judge whether a visitor misses anything. They fail nothing.';

type Health = Pick<Verdict, 'health' | 'settled'>;

export function healthWord({ health, settled }: Health): string {
  return settled === 'intended' ? 'as intended' : health;
}

export function describeHealth({ health, settled }: Health): string {
  return {
    intact: 'In what was examined, a visitor was not seen to miss anything.',
    damaged: 'The work was not whole when it was examined.',
    intended: 'Damage was found, and a review has declared all of it intended.',
    restored: 'A review has accepted the restored copy in its place.',
  }[settled ?? health];
}

/** A faithful copy of a broken work does not play. */
export function doubleClickWord({ doubleClick, health, settled }: Verdict): string {
  if (doubleClick === 'plays') return health === 'intact' || settled === 'intended' ? 'plays' : 'opens';
  return doubleClick === 'needs-server' ? 'needs a server' : doubleClick;
}

export function describeDoubleClick(verdict: Verdict): string {
  const names = list(verdict.browsers.map((browser) => browser.replace(/\/(\d+).*/, ' $1')));
  const damage = doubleClickWord(verdict) === 'opens' ? ', with the same damage' : '';
  return {
    plays: `Opened from disk in ${names}, data/play/index.html matches too${damage}. No other browser was tried.`,
    'needs-server': 'Use "netart-preserve play", or any web server.',
    differs: 'Opened from disk, the copy is not like the original.',
    unverifiable: 'It could not be compared.',
  }[verdict.doubleClick];
}

/** Where a difference occurred: "index.html, by double-click, for another visitor". */
export function describeWhere({ page, way, stranger }: Difference): string {
  return `${page}${way === 'server' ? '' : ', by double-click'}${stranger ? ', for another visitor' : ''}`;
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
    ? 'No pixel changed in the screenshots.'
    : `It changes ${percent(pictures?.share ?? 1)} of what is drawn.`;
}

export function concerning(concern: Concern, findings: readonly Finding[]): Finding[] {
  return findings.filter((finding) => (finding.concern ?? 'work') === concern);
}

export const ASIDES = { library: 'Inside libraries', polish: 'Polish, for the artist' } as const;

/** "1 error and 2 notes, and 3 minor remarks". */
export function tally(findings: readonly Finding[]): string {
  const main = concerning('work', findings);
  const counts = SEVERITIES.toReversed().flatMap((severity) => {
    const { length } = main.filter((finding) => finding.severity === severity);
    return length > 0 ? count(length, severity) : [];
  });
  const asides = findings.length - main.length;
  if (asides === 0) return list(counts) || 'no findings';
  return `${list(counts) || 'no threat found'}, and ${count(asides, 'minor remark')}`;
}

/** `made` are the repairs that an archive's restored copy has. */
export function adviceOf({ advice, repair }: Finding, made: readonly string[] = []): string {
  if (!repair) return advice;
  return `${advice} ${made.includes(repair) ? 'The restored copy does' : '"vendor --restore" can do'} this (repair: ${repair}).`;
}

export function describeChecksumProblem({ path, problem }: ChecksumProblem): string {
  return `${path} ${{ changed: 'has changed', missing: 'is missing', added: 'was added', malformed: 'is not as it should be' }[problem]}.`;
}

export interface Explored {
  pages: number;
  /** The most virtual time that was run on any page. */
  seconds: number;
  gestures: number;
  seeds: number;
  screens: number;
  returns: number;
  cutShort: string[];
}

export function summariseExploration({ pages, unreached }: Examination): Explored {
  const logs = pages.map(({ exploration }) => exploration);
  return {
    pages: new Set(pages.flatMap(({ url, exploration }) => [url, ...exploration.innerPages])).size,
    seconds: Math.max(...logs.map(({ seconds }) => seconds)),
    gestures: sum(logs.map(({ gestures }) => gestures)),
    seeds: sum(logs.map(({ seeds }) => seeds)),
    screens: sum(logs.map(({ screens }) => screens)),
    returns: sum(logs.map(({ returns = 0 }) => returns)),
    cutShort: unreached.reasons,
  };
}

export function describeExploration({ pages, seconds, gestures, seeds, screens, returns }: Explored): string {
  const parts = [
    count(pages, 'page'),
    seconds > 0 && `${seconds} s more of the work's time`,
    gestures > 0 && count(gestures, 'gesture'),
    seeds > 0 && count(seeds, 'other seed'),
    screens > 0 && count(screens, 'other screen'),
    returns > 0 && count(returns, 'return visit'),
  ].filter((part) => part !== false);
  return `${list(parts, parts.length)}.`;
}
