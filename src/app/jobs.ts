/** The queue of jobs. They run one at a time, whether or not a tab is open. */
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import pLimit from 'p-limit';
import { explain, PreserveError } from '../util/errors.js';
import type { Scratch } from '../util/scratch.js';
import type { Headline, Job, JobRequest } from './protocol.js';
import { outcomeOf, taskOf, titleOf, uploadsOf, type Task, type TaskResult, type Workplace } from './tasks.js';
import type { Order, Report } from './worker.js';

interface Entry {
  job: Job;
  /** The folder for what it writes, other than archives. */
  files: string;
  frames: Map<number, Uint8Array>;
  remarks: Headline[];
  worker?: ChildProcess;
}

/** The relative path works from both `src/` and `dist/`. */
const WORKER = fileURLToPath(new URL('../../dist/app/worker.js', import.meta.url));
const FRAMES_KEPT = 5;
const ENDED_JOBS_KEPT = 30;
/** In milliseconds. A worker that is deep in a computation cannot read its order. */
const WAIT_BEFORE_KILLING = 10_000;

function hasEnded({ job }: Entry): boolean {
  return job.state !== 'waiting' && job.state !== 'running';
}

function order({ worker }: Entry, what: Order): void {
  // The worker may have ended just now.
  worker?.send(what, () => {});
}

export class Jobs {
  readonly #place: Workplace;
  readonly #scratch: Scratch;
  readonly #onChange: () => void;
  readonly #entries = new Map<number, Entry>();
  readonly #queue = pLimit(1);
  #lastId = 0;

  constructor(place: Workplace, scratch: Scratch, onChange: () => void) {
    [this.#place, this.#scratch, this.#onChange] = [place, scratch, onChange];
  }

  all(): Job[] {
    return [...this.#entries.values()].map(({ job }) => job);
  }

  add(request: JobRequest): Job {
    const job: Job = { id: ++this.#lastId, request, title: titleOf(request), state: 'waiting', frames: [] };
    const entry: Entry = { job, files: this.#scratch.freshPath(), frames: new Map(), remarks: [] };
    this.#entries.set(job.id, entry);
    for (const old of [...this.#entries.values()].filter(hasEnded).slice(0, -ENDED_JOBS_KEPT)) this.remove(old.job.id);
    void this.#queue(() => (job.state === 'waiting' ? this.#run(entry) : undefined));
    this.#onChange();
    return job;
  }

  /** Cancels a job that has not ended, and forgets one that has. */
  remove(id: number): void {
    const entry = this.#entries.get(id);
    if (!entry) return;
    if (hasEnded(entry)) {
      this.#entries.delete(id);
      void this.#clearUp(entry);
    } else {
      entry.job.state = 'cancelled';
      order(entry, 'cancel');
      setTimeout(() => entry.worker?.kill('SIGKILL'), WAIT_BEFORE_KILLING).unref();
    }
    this.#onChange();
  }

  finishPlaying(id: number): void {
    const entry = this.#entries.get(id);
    if (entry) order(entry, 'finish-playing');
  }

  frame(id: number, number: number): Uint8Array | undefined {
    return this.#entries.get(id)?.frames.get(number);
  }

  fileOf(id: number, name: string): string | undefined {
    const files = this.#entries.get(id)?.files;
    return files && path.join(files, path.basename(name));
  }

  async close(): Promise<void> {
    for (const entry of this.#entries.values()) if (!hasEnded(entry)) this.remove(entry.job.id);
    await this.#queue(() => {});
  }

  async #clearUp({ job, files }: Entry): Promise<void> {
    await this.#discardUploads(job);
    await rm(files, { recursive: true, force: true }).catch(() => {});
  }

  /** An upload stays while another job, such as a second try, needs it. */
  async #discardUploads({ request }: Job): Promise<void> {
    const needed = this.all().flatMap((other) => (other.state === 'done' ? [] : uploadsOf(other.request)));
    for (const id of uploadsOf(request)) if (!needed.includes(id)) await this.#place.uploads.discard(id);
  }

  async #run(entry: Entry): Promise<void> {
    const { job, files } = entry;
    const end = (ending: Partial<Job>): void => void (job.state === 'running' && Object.assign(job, ending));
    Object.assign(job, { state: 'running', step: 'Starting' });
    this.#onChange();
    let hidden: string[] = [];
    const shown = (text: string): string =>
      hidden.reduce((rest, folder) => rest.replaceAll(folder + path.sep, ''), text);
    try {
      hidden = [...uploadsOf(job.request).map((id) => this.#place.uploads.folderOf(id)), this.#place.folder.path];
      await mkdir(files);
      const task = await taskOf(job.request, this.#place, files);
      if (job.state !== 'running') return;
      const outcome = outcomeOf(job.request, task, await this.#perform(entry, task), this.#place.folder);
      outcome.headlines.push(...entry.remarks);
      for (const headline of outcome.headlines) headline.text = shown(headline.text);
      // A job that finished before its cancellation arrived has made its archive, and says so.
      Object.assign(job, { state: 'done', outcome });
      await this.#discardUploads(job);
    } catch (error) {
      const { message, ...rest } = explain(error);
      end({ state: 'failed', error: { ...rest, message: shown(message) } });
    } finally {
      this.#onChange();
    }
  }

  async #perform(entry: Entry, task: Task): Promise<TaskResult> {
    const { job, frames } = entry;
    let last: Report | undefined;
    entry.worker = fork(WORKER, {
      serialization: 'advanced',
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    entry.worker.on('message', (report: Report) => {
      if (report.is === 'progress') Object.assign(job, report.changes);
      else if (report.is === 'remark') entry.remarks.push({ text: report.text, tone: 'doubt' });
      else if (report.is === 'frame') {
        const number = (job.frames.at(-1) ?? 0) + 1;
        frames.set(number, report.png);
        // The page may still be fetching one that it was told of a moment ago.
        frames.delete(number - 4 * FRAMES_KEPT);
        job.frames = [...job.frames, number].slice(-FRAMES_KEPT);
      } else last = report;
      this.#onChange();
    });
    order(entry, task);
    await once(entry.worker, 'close');
    if (last?.is === 'done') return last.result;
    if (last?.is === 'failed') throw new PreserveError(last.error.message, last.error.advice, last.error);
    throw new PreserveError(
      'The job ended unexpectedly, perhaps for lack of memory.',
      'Close other programs, and try again.',
    );
  }
}
