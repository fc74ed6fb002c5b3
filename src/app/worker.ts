/** Runs one task in a process of its own, so that the server stays responsive and the task can be ended at once. */
import { exportArchive, fix, forecast, record, vendor, vendorList, verify, type Explanation } from '../library.js';
import { explain } from '../util/errors.js';
import { tuneEngine } from '../util/tuning.js';
import { count } from '../util/words.js';
import type { Job } from './protocol.js';
import type { Task, TaskResult } from './tasks.js';
import { zipFolder } from './zip-folder.js';

export type Order = Task | 'finish-playing' | 'cancel';

export type Report =
  | { is: 'progress'; changes: Pick<Job, 'step' | 'progress' | 'isPlaying'> }
  | { is: 'frame'; png: Uint8Array }
  | { is: 'remark'; text: string }
  | { is: 'done'; result: TaskResult }
  | { is: 'failed'; error: Explanation };

const playing = new AbortController();

function tell(report: Report, then?: () => void): void {
  process.send?.(report, () => then?.());
}

async function perform(task: Task): Promise<TaskResult> {
  let [countsWorks, lastFrame] = [false, undefined as Buffer | undefined];
  const listeners = {
    onProgress(step: string, progress?: Job['progress']): void {
      tell({ is: 'progress', changes: { step, isPlaying: false, ...(progress && !countsWorks && { progress }) } });
    },
    onCount(done: number, total: number): void {
      countsWorks = true;
      tell({ is: 'progress', changes: { progress: { done, total } } });
    },
    onScreenshot({ png }: { png: Buffer }): void {
      if (!lastFrame?.equals(png)) tell({ is: 'frame', png: (lastFrame = png) });
    },
    onPlay({ files, gestures }: { files: number; gestures: number }): void {
      const step = `Play the work in its window. So far: ${count(files, 'file')} and ${count(gestures, 'gesture')}`;
      tell({ is: 'progress', changes: { step, isPlaying: true } });
    },
  };
  if (task.call === 'exportArchive' || task.call === 'fix') {
    const written = await (task.call === 'fix'
      ? fix(task.subject, { ...task.options, ...listeners })
      : exportArchive(task.subject, { ...task.options, ...listeners }));
    if (written.command === 'fix' || written.site) await zipFolder(written.out);
    return written;
  }
  if (task.call === 'forecast') return forecast(task.subject, { ...task.options, ...listeners });
  if (task.call === 'verify') return verify(task.subject, { ...task.options, ...listeners });
  const options = { ...task.options, ...listeners };
  const result = await (task.call === 'record'
    ? record(task.subject, { ...options, signal: playing.signal })
    : { vendor, vendorList }[task.call](task.subject, options));
  const made = 'archives' in result ? result.archives.filter(({ error }) => !error) : [result];
  if (made.length > 0) {
    await enterInLedger(
      made.map(({ archive }) => archive),
      task.ledger,
    );
  }
  return result;
}

/** The archives are made even if this fails, as it does while a spreadsheet holds the ledger open. */
async function enterInLedger(archives: string[], ledger: string): Promise<void> {
  await verify(archives, { ledger, checksumsOnly: true }).catch((error: unknown) => {
    const { message, advice } = explain(error);
    tell({ is: 'remark', text: `${message} ${advice} The next check will enter what is new.` });
  });
}

// Leaving by `exit` runs the handlers that end the browser and remove temporary files.
for (const ending of ['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP']) process.on(ending, () => process.exit(1));
process.on('uncaughtException', (error) => tell({ is: 'failed', error: explain(error) }, () => process.exit(1)));
process.on('message', (order: Order) => {
  if (order === 'cancel') process.exit(1);
  if (order === 'finish-playing') return playing.abort();
  tuneEngine();
  void perform(order)
    .then(
      (result): Report => ({ is: 'done', result }),
      (error: unknown): Report => ({ is: 'failed', error: explain(error) }),
    )
    .then((report) => tell(report, () => process.exit()));
});
