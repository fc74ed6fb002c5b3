/** Replays the fixed folder as it lies on disk, and compares it with the original. */
import { realpath } from 'node:fs/promises';
import { changesPicture } from '../../archive/restored.js';
import { steadyBaselines } from '../../audit/forecast/measure.js';
import { render, type RenderContext } from '../../browser/render.js';
import type { Baseline, PageCapture } from '../../capture/capture.js';
import { nameOfUrl } from '../../capture/lookups.js';
import { joinSources } from '../../input/files/base-url.js';
import { Folder } from '../../input/files/folder.js';
import { isSuccess, type Source } from '../../input/source.js';
import { loadedFromOutside, rootOf } from '../../repair/fix/artists-files.js';
import type { Restoration, Stage } from '../../repair/restore.js';
import { compareScreenshots } from '../../verify/screenshots.js';
import type { FixResult } from './result.js';

type Proof = Pick<FixResult, 'fidelity' | 'changesPicture' | 'framesCompared' | 'differences' | 'stillOutside'>;

/** If a change was meant to show, the mended work is the measure, since its pictures are the ones that were reported. */
export async function proveFolder(
  context: RenderContext,
  folder: string,
  original: Stage,
  mended: Restoration,
): Promise<Proof> {
  const isChanged = changesPicture(mended);
  const { capture, source: expectedSource } = isChanged ? mended : original;
  const stillOutside = new Set(loadedFromOutside(mended.capture).map(({ url }) => url));
  // No host is asked. What one would have to send is answered from the examination, and fails the proof by itself.
  const outside: Source = ({ url }) => {
    const answer = (mended.capture.resources.get(url) ?? capture.resources.get(url))?.answer;
    if (answer && isSuccess(answer)) stillOutside.add(url);
    return Promise.resolve(answer ?? { failure: 'absent', detail: 'it was never captured' });
  };
  const source = joinSources(new Folder(await realpath(folder)), outside, rootOf(capture));
  const steady = steadyBaselines(context, expectedSource);
  const compare = async (page: PageCapture): Promise<{ messages: string[]; isSure: boolean }> => {
    const { url, precedingPages, replayScript, unverifiable } = page;
    if (unverifiable) return { messages: [], isSure: false };
    const { screenshots } = await render(context, { source, url, precedingPages, purpose: 'replay' }, replayScript);
    const differencesFrom = (baseline: Baseline): string[] =>
      compareScreenshots(baseline.screenshots, screenshots, context.conditions.viewport).map(
        ({ message }) => `${nameOfUrl(url)}: ${message}`,
      );
    const baseline = differencesFrom(page).length > 0 ? await steady(page) : page;
    return baseline.unverifiable
      ? { messages: [], isSure: false }
      : { messages: differencesFrom(baseline), isSure: true };
  };
  const pages = await Promise.all(capture.pages.map(compare));
  const differences = pages.flatMap(({ messages }) => messages);
  return {
    fidelity: differences.length > 0 ? 'differs' : pages.every(({ isSure }) => isSure) ? 'identical' : 'unverifiable',
    changesPicture: isChanged,
    framesCompared: capture.pages.flatMap(({ screenshots }, index) => (pages[index]?.isSure ? screenshots : [])).length,
    differences,
    stillOutside: [...stillOutside],
  };
}
