import { setImmediate as nextTurn } from 'node:timers/promises';
import { startBrowser } from '../browser/browser.js';
import type { ProgressListener } from '../commands/progress.js';
import { Printout } from '../report/terminal.js';
import { printable } from '../util/words.js';
import { Timings } from './timings.js';

const SPINNER = '|/-\\';
const BAR_WIDTH = 20;
const WIDEST = 110;

export function printout(stream: NodeJS.WriteStream = process.stdout): Printout {
  // In a pipe or a log a sentence stays on one line, where it can be searched for.
  const columns = stream.isTTY ? Math.min(WIDEST, stream.columns || WIDEST) : Infinity;
  return new Printout({ columns, hasColour: stream.isTTY && stream.hasColors() });
}

interface Progress {
  onProgress?: ProgressListener;
  onCount?: (done: number, total: number) => void;
}

/** Shows the current step while `task` runs, after a bar of the stages or, for a collection, of the works. A pipe gets nothing. */
async function withProgress<T>(task: (progress: Progress) => Promise<T>): Promise<T> {
  const { stderr } = process;
  if (!stderr.isTTY) return task({});
  let [step, bar, turn, countsWorks] = ['Starting', '', 0, false];
  const barOf = (done: number, total: number): string =>
    `[${'#'.repeat((BAR_WIDTH * done) / (total || 1)).padEnd(BAR_WIDTH, '-')}] ${done}/${total} `;
  const draw = (): boolean =>
    stderr.write(
      `\r${`${SPINNER[turn++ % SPINNER.length]} ${bar}${step}`.slice(0, (stderr.columns || WIDEST) - 1)}\x1b[K`,
    );
  const timer = setInterval(draw, 120);
  try {
    return await task({
      onProgress(next, stages) {
        step = printable(next);
        if (stages && !countsWorks) bar = barOf(stages.done, stages.total);
      },
      onCount: (done, total) => ([bar, countsWorks] = [barOf(done, total), true]),
    });
  } finally {
    clearInterval(timer);
    stderr.write('\r\x1b[K');
  }
}

/** Prints a result as JSON or in words, and sets the exit code by it. */
export function finish<T extends { passed: boolean }>(
  result: T,
  asJson: boolean | undefined,
  print: (out: Printout, result: T) => void,
): void {
  const out = printout();
  if (!asJson) print(out, result);
  process.stdout.write(asJson ? `${JSON.stringify(result, null, 2)}\n` : String(out));
  process.exitCode = result.passed ? 0 : 1;
}

/** The flags of a command: its function's options, under the names that commander gives them. */
export type Flags<Options> = Options & {
  json?: boolean;
  timings?: boolean;
  allowHost?: string[];
  font?: Record<string, string>;
};

/** `command` should load its own code, which then happens while the browser starts. */
export async function runWith<Options, Result>(
  flags: Flags<Options> & { browser?: string; checksumsOnly?: boolean },
  command: (options: Options) => Promise<Result>,
): Promise<Result> {
  const timings = flags.timings ? new Timings() : undefined;
  const sharedBrowser = flags.checksumsOnly ? undefined : startBrowser(flags.browser);
  // Let the browser's process start before the command's code loads.
  await nextTurn();
  const options = { ...flags, sharedBrowser, timings: undefined, allowHosts: flags.allowHost, fonts: flags.font };
  const result = await withProgress(({ onProgress, onCount }) =>
    command({
      ...options,
      onCount,
      onProgress: ((step, stages) => [timings?.begin(step), onProgress?.(step, stages)]) satisfies ProgressListener,
    }),
  ).finally(() => sharedBrowser?.close());
  if (timings) process.stderr.write(String(timings));
  return result;
}
