import type { Conditions } from '../../browser/conditions.js';
import type { RenderContext } from '../../browser/render.js';
import type { Capture } from '../../capture/capture.js';
import { readAttribute, type Markup } from '../../formats/references/markup.js';
import { spliceBytes } from '../../formats/text.js';
import { cached, type Source } from '../../input/source.js';
import { withChanges } from '../overlay.js';
import { StepChecker } from './step-checker.js';
import type { Drawing, Step } from './step.js';

const PIXELS_IN: Record<string, number | undefined> = {
  '': 1,
  px: 1,
  pt: 4 / 3,
  pc: 16,
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
};
const [SMALLEST, LARGEST] = [16, 4096];

/** A window that shows all of a drawing at the size that it asks for. */
export function naturalViewport({ elements: [root] }: Markup): Conditions['viewport'] | undefined {
  const box = (root && readAttribute(root, 'viewBox'))?.trim().split(/[\s,]+/) ?? [];
  const side = (name: string, fallback: string | undefined): number => {
    const [, number, unit = ''] = /^\s*([\d.]+)\s*([a-z]*)\s*$/.exec((root && readAttribute(root, name)) ?? '') ?? [];
    const pixels = Number(number) * (PIXELS_IN[unit] ?? NaN) || Number(fallback);
    return Math.min(LARGEST, Math.max(SMALLEST, Math.ceil(pixels)));
  };
  const [width, height] = [side('width', box[2]), side('height', box[3])];
  return width && height ? { width, height } : undefined;
}

export interface StepResult {
  step: string;
  outcome: 'kept' | 'dropped' | 'nothing-to-do';
  bytesSaved: number;
  pointsSaved: number;
  note?: string;
}

type Examine = (source: Source) => Promise<Capture>;

async function examineDrawing(context: RenderContext, source: Source, examine: Examine): Promise<Drawing> {
  const capture = await examine(source);
  const { entry: url } = capture.work;
  const file = capture.texts.get(url);
  if (!file?.markup) throw new Error(`${url} was shown but not read`);
  return { context, request: { source, url }, capture, file, markup: file.markup };
}

async function takeStep(step: Step, before: Drawing, examine: Examine): Promise<{ seen: Drawing; result: StepResult }> {
  const checker = new StepChecker(before);
  const result: StepResult = { step: step.id, outcome: 'nothing-to-do', bytesSaved: 0, pointsSaved: 0 };
  let tried: Buffer = before.file.bytes;
  for (const { edits, points = 0, note } of await step.attempts(before)) {
    const bytes = spliceBytes(before.file, edits);
    result.note ??= note;
    if (edits.length === 0 || bytes.equals(tried)) continue;
    tried = bytes;
    if (step.mustShrink && bytes.length >= before.file.bytes.length) {
      Object.assign(result, { outcome: 'dropped', note: 'It did not make the file smaller.' });
      continue;
    }
    const after = await examineDrawing(
      before.context,
      cached(withChanges(before.request.source, [{ file: before.file, edits }])),
      examine,
    );
    const objection = await checker.objectionTo(step, after);
    if (!objection) {
      return {
        seen: after,
        result: {
          ...result,
          outcome: 'kept',
          bytesSaved: before.file.bytes.length - bytes.length,
          pointsSaved: points,
          note,
        },
      };
    }
    Object.assign(result, { outcome: 'dropped', note: objection });
  }
  return { seen: before, result };
}

/**
 * Applies each step in turn, and keeps it only if the drawing changes no more than the step allows: over time, in use,
 * and at two pixel densities.
 */
export async function runSteps(
  context: RenderContext,
  source: Source,
  steps: readonly Step[],
  examine: Examine,
): Promise<{ drawing: Drawing; results: StepResult[] }> {
  let seen = await examineDrawing(context, source, examine);
  const results: StepResult[] = [];
  for (const step of steps) {
    const taken = await takeStep(step, seen, examine);
    const { outcome, note } = taken.result;
    results.push({ ...taken.result, note: (outcome !== 'dropped' && step.describe?.(seen, taken.seen)) || note });
    seen = taken.seen;
  }
  return { drawing: seen, results };
}
