/** What browsers have dropped, and where a work relies on it. The rule reports these, and the repairs mend them. */
import type { Capture, Trial } from '../capture/capture.js';
import { oncePer } from '../memo.js';
import type { CallSite } from '../page/api.js';
import { usesOfChangedMeanings } from './changed-meanings.js';
import { hasShim } from './marks.js';
import { usesOfMisreadFiles } from './misread-files.js';
import { usesInMarkup } from './removed-in-markup.js';
import { usesInScripts } from './removed-in-scripts.js';
import { usesOfViewerIdioms } from './viewer-idioms.js';

export interface Feature {
  name: string;
  /** Completes "The work uses NAME, which ...". */
  fate: string;
  /** The repair of `--restore` that mends it. */
  repair?: string;
  /** A work that is sound may have it too, and look otherwise with the repair. */
  isAmbiguous?: boolean;
}

/**
 * From the strongest to the weakest. The first two are damage as they stand; the others if a repair's trial shows it.
 * - `broke`: a script stopped on it.
 * - `lost`: what it held or did certainly never reaches a visitor.
 * - `used`: it is in the markup, or a script reached for it without testing first.
 * - `mentioned`: it stands unguarded in the work's own code, where no visit was seen to go.
 * - `tested`: the work's own code asks whether it is there, and may have nothing to offer in its place.
 */
const EVIDENCE = ['broke', 'lost', 'used', 'mentioned', 'tested'] as const;

export interface FeatureUse {
  feature: Feature;
  evidence: (typeof EVIDENCE)[number];
  site?: CallSite;
  /** It stands only in code that exploring never ran, so a trial would show nothing. */
  isDormant?: boolean;
}

function searchForRemoved(capture: Pick<Capture, 'pages' | 'texts' | 'resources'>): readonly FeatureUse[] {
  const finders = [usesInScripts, usesOfViewerIdioms, usesInMarkup, usesOfMisreadFiles, usesOfChangedMeanings];
  return finders
    .flatMap((find) => find(capture))
    .filter(({ feature, evidence }) => evidence !== 'mentioned' || !hasShim(capture, feature.repair))
    .sort((a, b) => EVIDENCE.indexOf(a.evidence) - EVIDENCE.indexOf(b.evidence));
}

/** The strongest evidence first. Some twenty repairs ask this of each capture, and no later trial changes the answer. */
export const findRemovedFeatures = oncePer(searchForRemoved);

function trialsOfRepair({ pages }: Pick<Capture, 'pages'>, repair: string | undefined): Trial[] {
  return pages.flatMap(({ trials }) => trials.filter(({ kind, subject }) => kind === 'repair' && subject === repair));
}

/**
 * Whether the trial of a repair shows that a visitor misses something without it. A new error means that code ran
 * which today never does. But where the work tested first, it means that the repair lured it off a branch that works.
 */
export function provesLoss({ share, addsSound, throws }: Trial, evidence: FeatureUse['evidence']): boolean {
  const hasEffect = share > 0 || addsSound === true;
  return evidence === 'tested' ? hasEffect && !throws : hasEffect || throws === true;
}

/** The trial that shows this use to be damage, if there is one. */
export function proofOf(capture: Pick<Capture, 'pages'>, { feature, evidence }: FeatureUse): Trial | undefined {
  return trialsOfRepair(capture, feature.repair).find((trial) => provesLoss(trial, evidence));
}
