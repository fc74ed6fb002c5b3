import type { Step } from '../browser/conditions.js';
import type { Stage } from '../browser/render.js';
import type { Visit } from '../browser/visit.js';
import { groupBy } from '../lists.js';
import { count } from '../words.js';
import type { Exploration } from './capture.js';
import { gestureStep, keySteps, lowerScreens } from './score.js';

const STRIDE = 1000;
const TARGETS_PER_GESTURE = 40;
/** A click may bring new controls, and those more. */
const ROUNDS = 4;
const MOST_SCREENS = 30;
const PAUSE = 250;
/** Of the time limit for one showing, each for waiting and for touching. */
const BUDGET_SHARE = 1 / 6;

function budgetOf(stage: Stage): () => boolean {
  const end = performance.now() + stage.timeout * BUDGET_SHARE;
  return () => performance.now() < end;
}

/** Runs the clock on for as long as a script is waiting for it. Returns the milliseconds that passed. */
async function runClockOn(visit: Visit, span: number, hasTime: () => boolean): Promise<number> {
  let passed = 0;
  for (; passed < span && visit.isAlive && hasTime(); passed += STRIDE)
    await visit.hurry(Math.min(STRIDE, span - passed));
  return Math.min(passed, span);
}

async function touchEverything(visit: Visit, stage: Stage, log: Exploration): Promise<void> {
  const hasTime = budgetOf(stage);
  const tried = new Set<string>();
  const { scrollHeight, listensToKeys } = await visit.controls(1);
  const act = async (steps: Step[]): Promise<void> => {
    await visit.perform(steps);
    await visit.hurry(PAUSE);
    log.gestures++;
  };
  if (listensToKeys) await act(keySteps());
  for (const y of [0, ...lowerScreens(scrollHeight, stage.conditions.viewport.height, MOST_SCREENS)]) {
    await visit.perform([{ do: 'scroll', y }]);
    for (let round = 0; round < ROUNDS; round++) {
      const { targets } = await visit.controls(TARGETS_PER_GESTURE);
      const fresh = targets.filter(({ id, gesture }) => !tried.has(`${id} ${gesture}`));
      if (fresh.length === 0) break;
      for (const target of fresh) {
        if (!hasTime())
          return void log.cutShort.push(
            `Time ran out after ${count(log.gestures, 'gesture')}, with controls left untried.`,
          );
        tried.add(`${target.id} ${target.gesture}`);
        await act(target.isTextField ? [gestureStep(target), ...keySteps()] : [gestureStep(target)]);
      }
      const isFull = [...groupBy(targets, ({ gesture }) => gesture).values()].some(
        ({ length }) => length >= TARGETS_PER_GESTURE,
      );
      if (isFull && round === 0 && y === 0)
        log.cutShort.push(`The page has many controls; a sample of ${TARGETS_PER_GESTURE} of each kind was tried.`);
    }
  }
}

/** Looks for what the baseline's few seconds missed. It costs nothing in a work without timers or listeners. */
export async function explore(visit: Visit, stage: Stage, span: number, log: Exploration): Promise<void> {
  await touchEverything(visit, stage, log);
  const passed = await runClockOn(visit, span, budgetOf(stage));
  log.seconds = passed / 1000;
  if (passed < span && visit.isAlive)
    log.cutShort.push(`Time ran out after ${log.seconds} of ${span / 1000} s of the work's time.`);
}
