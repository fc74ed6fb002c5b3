import type { Archive } from '../archive/open.js';
import { PATHS } from '../archive/paths.js';
import type { Stage } from '../browser/render.js';
import { diagnose } from './drift.js';
import { judge } from './judge.js';
import { replayCopy, type Subject } from './replay.js';
import type { Judgement } from './verdict.js';

/** Judges a copy some time after it was made, and says why it differs if it does. */
export async function recheck(stage: Stage, archive: Archive, subject: Subject): Promise<Judgement> {
  const replays = await replayCopy(stage, archive, subject);
  const diagnosis = await diagnose(stage, archive, replays, { hasOriginal: subject.folder === PATHS.play });
  const { verdict, evidence } = judge(archive, subject, diagnosis?.replays ?? replays);
  const cause = archive.problems.length > 0 ? 'archive' : (diagnosis?.cause ?? 'copy');
  const { drift, smoothedFrames } = diagnosis ?? {};
  return {
    verdict: { ...verdict, cause: verdict.fidelity === 'differs' ? cause : undefined, drift, smoothedFrames },
    evidence,
  };
}
