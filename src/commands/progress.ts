/** Tells the user which stage of a command is running. The stages are fixed at the start, so their total never grows. */

const STAGES = {
  checking: 'Checking the checksums',
  examining: 'Examining the work',
  measuring: 'Measuring what each loss would do',
  copying: 'Trying the copy offline',
  restoring: 'Restoring the work',
  mending: 'Mending the source',
  copyingRestored: 'Trying the restored copy offline',
  editions: 'Drawing other editions',
  filming: 'Filming',
  firefox: 'Trying it in Firefox',
  comparing: 'Comparing the two versions',
  writing: 'Writing the archive',
  reporting: 'Writing the report',
} as const;

type Stage = keyof typeof STAGES;

/** `stages` counts those that have ended, and all that there will be. */
export type ProgressListener = (step: string, stages?: { done: number; total: number }) => void;

export class Progress {
  readonly #planned: Stage[];
  readonly #listener: ProgressListener | undefined;
  /** Each with its words. */
  readonly #running = new Map<Stage, string>();
  readonly #ended = new Set<Stage>();

  /** `plan` says which stages will run. Of several that run at once, the first in it is named. */
  constructor(plan: Partial<Record<Stage, unknown>>, { onProgress }: { onProgress?: ProgressListener }) {
    this.#planned = (Object.keys(plan) as Stage[]).filter((stage) => plan[stage]);
    this.#listener = onProgress;
  }

  /** `task` may give the stage more exact words as it goes. A stage that is not in the plan runs unannounced. */
  async during<T>(stage: Stage, task: (say: (step: string) => void) => Promise<T>): Promise<T> {
    if (!this.#planned.includes(stage)) return task(() => {});
    const say = (step: string): void => {
      this.#running.set(stage, step);
      this.#tell();
    };
    say(STAGES[stage]);
    try {
      return await task(say);
    } finally {
      this.#running.delete(stage);
      this.#ended.add(stage);
      this.#tell();
    }
  }

  #tell(): void {
    const step = this.#planned.map((stage) => this.#running.get(stage)).find(Boolean);
    if (step) this.#listener?.(step, { done: this.#ended.size, total: this.#planned.length });
  }
}
