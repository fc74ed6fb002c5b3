import type { Conditions, Input, Step } from './conditions.js';
import type { Gateway } from './gateway.js';
import { PageDriver } from './page-driver.js';
import type { Uses } from './page/clock/api.js';
import type { EncodedFrame, FilmSettings, Shot } from './page/encoder/api.js';
import type { PlayedInput } from './page/played-steps.js';
import type { Observation, Read, Run, Survey, TextStyle, Widgets } from './page/probe/api.js';
import { TabClock } from './tab-clock.js';
import type { Face, Realm, ScriptCoverage, ScriptError, Tab } from './tab.js';

export interface Screenshot {
  label: string;
  png: Buffer;
}

export interface FontUse extends TextStyle {
  faces: Face[];
}

export interface DrawnText {
  content: string;
  runs: (Run & { faces: Face[] })[];
}

/** In milliseconds. During a `skip` step, loads finish and animations advance only once in each stride. */
export const SKIP = { stride: 1000, frameLength: 200 };

/** In a wait longer than this many milliseconds, it is cheaper to turn painting off and repaint at the end. */
const LONG_WAIT = 600;

/** A step costs at least this fraction of its real time. See `Visit.cost`. */
const SHARE_OF_REAL_TIME = 1 / 6;

type RequestLog = Pick<
  Gateway,
  'urls' | 'exchanges' | 'navigations' | 'hasImportCalls' | 'allowNavigation' | 'triggers' | 'polling'
>;

/** How long the steps from `start` wait before their next screenshot; 0 if any other step comes first. */
function waitBeforeScreenshot(steps: readonly Step[], start: number): number {
  for (let [index, span] = [start, 0]; ; index++) {
    const step = steps[index];
    if (step?.do !== 'wait' && step?.do !== 'skip') return step?.do === 'frame' ? span : 0;
    span += step.ms;
  }
}

/** A work open in a tab, on the virtual clock. */
export class Visit {
  readonly screenshots: Screenshot[] = [];
  /** The steps taken so far. */
  readonly replayScript: Step[] = [];
  /** What the work has asked for so far. */
  readonly log: RequestLog;
  readonly driver: PageDriver;
  /** The distinct errors so far. */
  readonly errors: () => ScriptError[];
  readonly #onScreenshot: ((screenshot: Screenshot) => void) | undefined;
  readonly #tab: Tab;
  readonly #tabClock: TabClock;
  readonly #clock: Conditions['clock'];
  readonly #observed = new WeakSet<Realm>();
  readonly #start = performance.now();
  #costOfLoading = 0;
  #costLimit = Infinity;

  /** `stepDone` is called whenever the visit makes progress. */
  constructor(
    tab: Tab,
    log: RequestLog,
    clock: Conditions['clock'],
    {
      stepDone,
      errors,
      onScreenshot,
    }: { stepDone: () => void; errors: () => ScriptError[]; onScreenshot?: (screenshot: Screenshot) => void },
  ) {
    this.#clock = clock;
    this.errors = errors;
    this.#onScreenshot = onScreenshot;
    this.#tab = tab;
    this.log = log;
    this.#tabClock = new TabClock(tab, stepDone, () => log.polling.reset());
    this.driver = new PageDriver(tab, this.#tabClock, () => log.triggers.gesture());
  }

  async begin(url: string, referrer?: string): Promise<void> {
    await this.#tab.goto(url, referrer);
    await this.#tabClock.settle();
    this.#costOfLoading = Math.max(
      (await this.#tab.mainThreadSeconds?.()) ?? 0,
      this.#realSeconds * SHARE_OF_REAL_TIME,
    );
    await this.#tabClock.move((realm) => realm.call('step', 0));
  }

  async perform(steps: readonly Step[]): Promise<void> {
    for (const [index, step] of steps.entries()) {
      if (this.driver.isAlive && waitBeforeScreenshot(steps, index) > LONG_WAIT) await this.driver.stopDrawing();
      if (step.do === 'wait') {
        this.replayScript.push(...(await this.#wait(step.ms)));
        continue;
      }
      if (step.do === 'skip') await this.skip(step.ms);
      else if (step.do === 'frame') await this.#takeScreenshot(step.label);
      else if (step.do === 'hand') await this.#play(step.input);
      else if (step.do === 'play') {
        this.log.allowNavigation(step.hosts);
        this.#tab.recordedInput?.answerWith(step.answers);
      } else {
        // Hover first, as a real pointer does, so that whatever the hover loads has arrived before the press.
        if (step.do === 'click' || step.do === 'drag') await this.#send({ ...step, do: 'hover' });
        await this.#send(step);
      }
      this.replayScript.push(step);
    }
  }

  /** Advances time like a `skip` step, without adding it to the replay script. */
  async skip(span: number): Promise<void> {
    for (let left = span; left > 0; left -= SKIP.stride) {
      await this.driver.take({ do: 'run', ms: Math.min(left, SKIP.stride), frameLength: SKIP.frameLength });
    }
  }

  /**
   * The visit's cost so far, in seconds: the CPU time of the page's script, style, layout and paint, which does not
   * depend on the machine's load. Real time sets a floor, to account for workers and slow hosts. A WebGL page also pays
   * for the GPU process, which all tabs share.
   */
  async cost(): Promise<number> {
    const [own = 0, hasWebGl] = await Promise.all([
      this.#tab.mainThreadSeconds?.(),
      this.#documents()[0]?.call('hasWebGl'),
    ]);
    const shared = hasWebGl ? await this.#tab.graphicsSeconds?.() : 0;
    return Math.max(own + (shared ?? 0), this.#realSeconds * SHARE_OF_REAL_TIME);
  }

  /** Once this many seconds are spent after loading, each `wait` continues as a `skip`, and is recorded as one. */
  limitCost(seconds: number): void {
    this.#costLimit = this.#costOfLoading + seconds;
  }

  async isOverLimit(): Promise<boolean> {
    return this.#costLimit < Infinity && (await this.cost()) > this.#costLimit;
  }

  async print(): Promise<Buffer | undefined> {
    return this.#tab.print?.();
  }

  /** For a render with the `encoder`. */
  async encode(shots: Shot[], film: FilmSettings): Promise<EncodedFrame[]> {
    const encoded = await this.#documents()[0]?.call('encode', shots, film);
    await this.#tabClock.settle();
    return encoded ?? [];
  }

  takeCoverage(): Promise<ScriptCoverage[]> {
    return this.#tab.takeCoverage();
  }

  /** The widgets of all documents, in window coordinates. */
  async widgets(most: number): Promise<Widgets> {
    const all: Widgets = { targets: [], listensToKeys: false, scrollWidth: 0, scrollHeight: 0 };
    for (const [index, realm] of this.#documents().entries()) {
      const [found, origin] = await Promise.all([realm.call('widgets', most), realm.origin()]);
      if (!found || !origin) continue;
      all.targets.push(
        ...found.targets.map(({ id, x, y, ...rest }) => ({
          ...rest,
          id: id * 1000 + index,
          x: x + origin.x,
          y: y + origin.y,
        })),
      );
      all.listensToKeys ||= found.listensToKeys;
      if (realm.kind === 'top') [all.scrollWidth, all.scrollHeight] = [found.scrollWidth, found.scrollHeight];
    }
    return all;
  }

  /** The top document first. With `onlyNew`, documents that were observed before are left out. */
  async observe({ onlyNew = false, isLean = false } = {}): Promise<Observation[]> {
    const realms = this.#documents().filter((realm) => !(onlyNew && this.#observed.has(realm)));
    for (const realm of realms) this.#observed.add(realm);
    const observations = await Promise.all(realms.map((realm) => realm.call('observe', isLean)));
    return observations.filter((observation) => observation !== undefined);
  }

  async survey(): Promise<Survey[]> {
    const surveys = await Promise.all(this.#documents().map((realm) => realm.call('survey')));
    return surveys.filter((survey) => survey !== undefined);
  }

  async fonts(): Promise<FontUse[]> {
    const uses: FontUse[] = [];
    for (const realm of this.#documents()) {
      const styles = (await realm.call('textStyles')) ?? [];
      uses.push(
        ...(await Promise.all(styles.map(async (style, index) => ({ ...style, faces: await realm.facesOf(index) })))),
      );
    }
    return uses;
  }

  /** The text layout of the top document, with the fonts used. */
  async textLayouts(): Promise<DrawnText[]> {
    const [realm] = this.#documents();
    const withFaces = async (run: Run): Promise<Run & { faces: Face[] }> => ({
      ...run,
      faces: (await realm?.facesOf(run.owner)) ?? [],
    });
    const found = (await realm?.call('textLayouts')) ?? [];
    return Promise.all(
      found.map(async ({ content, runs }) => ({ content, runs: await Promise.all(runs.map(withFaces)) })),
    );
  }

  /** Whether the picture can still change without input. */
  async mayChange(): Promise<boolean> {
    if (this.driver.isAlive) return true;
    return (await Promise.all(this.#documents().map((realm) => realm.call('isAnimated')))).includes(true);
  }

  async uses(): Promise<Uses> {
    const all = await Promise.all(this.#tab.realms().map((realm) => realm.call('uses')));
    return { chance: all.some((uses) => uses?.chance), date: all.some((uses) => uses?.date) };
  }

  /** The inputs that the work has read since the last call, and whether it has ever read random numbers or the date. */
  async takeReads(): Promise<Read[]> {
    const [uses, ...reads] = await Promise.all([
      this.uses(),
      ...this.#documents().map((realm) => realm.call('takeReads')),
    ]);
    return [...(['chance', 'date'] as const).filter((use) => uses[use]), ...reads.flatMap((each) => each ?? [])];
  }

  get #realSeconds(): number {
    return (performance.now() - this.#start) / 1000;
  }

  #documents(): Realm[] {
    return this.#tab.realms().filter(({ kind }) => kind !== 'worker');
  }

  /** Returns the steps that were taken. */
  async #wait(span: number): Promise<Step[]> {
    if (this.#clock === 1) await this.#tabClock.waitByTicks(span, () => !this.log.hasImportCalls());
    const left = this.#clock === 1 ? 0 : await this.#tabClock.wait(span, () => this.isOverLimit());
    await this.skip(left);
    const waited: Step[] = left < span || span === 0 ? [{ do: 'wait', ms: span - left }] : [];
    return left > 0 ? [...waited, { do: 'skip', ms: left }] : waited;
  }

  async #send(input: Input): Promise<void> {
    this.log.triggers.gesture();
    await this.#tab.input(input);
    await (input.do === 'hover' || input.do === 'click' ? this.#tabClock.settle() : this.#tabClock.present());
  }

  async #play(input: PlayedInput): Promise<void> {
    this.log.triggers.gesture();
    await this.#tab.recordedInput?.input(input);
    // Scrolling finishes on the browser's next real frame. For other input, settling is enough.
    if (input.do === 'turn' || input.do === 'key-down' || input.do === 'history') await this.#tabClock.present();
    else await this.#tabClock.settle();
  }

  /** Identical screenshots share one buffer, so they are decoded and measured once. */
  async #takeScreenshot(label: string): Promise<void> {
    await this.driver.present();
    const taken = await this.#tab.screenshot();
    const png = this.screenshots.find((each) => each.png.equals(taken))?.png ?? taken;
    this.screenshots.push({ label, png });
    this.#onScreenshot?.({ label, png });
  }
}
