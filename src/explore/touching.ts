/** Exploring by doing what the page invites. */
import type { RouteStep } from '../browser/conditions.js';
import { groupBy } from '../lists.js';
import { withoutFragment } from '../references/urls.js';
import { isFruitful, type Family, type Task } from './agenda.js';
import { isLoad } from './code-map.js';
import type { Result, Scout } from './scout.js';
import { Suggestions } from './suggestions.js';

const MOST_RETRIES = 3;
/** A page that grows as it is scrolled has no end. */
const MOST_DULL_SCREENS = 60;
const MOST_PAIRED = 5;
const DULL_PAIRS = 3;

function stepOf({ offer: { do: kind, window, frame, target, value, manner } }: Task): RouteStep {
  return { do: kind, window, frame, target, value, manner };
}

export class Touching {
  gestures = 0;
  readonly #scout: Scout;
  readonly #onMiss: (task: Task) => void;
  readonly #suggestions: Suggestions;
  readonly #paired = new Set<string>();
  /** The scout's turn in which each was last retried. */
  readonly #retried = new Map<Task, number>();

  /** `onMiss` is told of each task that was out of reach when its turn came. */
  constructor(scout: Scout, onMiss: (task: Task) => void) {
    this.#scout = scout;
    this.#onMiss = onMiss;
    this.#suggestions = new Suggestions(scout.agenda);
  }

  /** Works through the agenda. Returns whether anything came of it. */
  async tryAll(): Promise<boolean> {
    const { agenda } = this.#scout;
    let hasNews = false;
    for (let round = 0; ; round++) {
      const { touched, ...tried } = await this.#tryNext();
      hasNews ||= tried.hasNews;
      if (!this.#scout.hasSteps || (round > 0 && touched.size === 0)) return hasNews;
      // What was done since may have uncovered something. In a pile, each that is taken uncovers the next.
      const covered = agenda.untried.filter(({ missed }) => missed === 'covered');
      await this.#retry(covered.filter(({ family }) => round < MOST_RETRIES || touched.has(family)));
    }
  }

  /**
   * Alike cards that bring nothing are passed over, but the last of them may lie on a control that loads. So whatever
   * covers a buried control is clicked, for as long as that is something untried. Returns whether anything came of it.
   */
  async dig(): Promise<boolean> {
    const scout = this.#scout;
    let [hasNews, gestures] = [false, -1];
    while (this.gestures > gestures && scout.hasSteps && scout.agenda.hasBuried && scout.code.mayStillLoad) {
      gestures = this.gestures;
      await scout.noteUncovered();
      scout.agenda.insistOn(await scout.visit.tour.lids(), scout.log.wayHere());
      hasNews = (await this.#tryNext()).hasNews || hasNews;
    }
    return hasNews;
  }

  /** A button may load what a menu has chosen, and "zoom" the slide that "next" has shown. */
  async tryPairs(): Promise<void> {
    const families = [...this.#scout.agenda.families.values()].filter(({ tasks }) =>
      tasks.some(({ tries, offer }) => tries > 0 && !offer.link),
    );
    const kindOf = ({ tasks }: Family): string => tasks[0]?.offer.do ?? '';
    const loads = ({ gains, leads }: Family): boolean => gains > 0 || leads.some(isLoad);
    const triggers = families.filter((family) => /^(click|key|submit)$/.test(kindOf(family)) && loads(family));
    const setters = families.filter(
      (family) => family.gains > 0 || kindOf(family) === 'choose' || /^click \S+ input/.test(family.name),
    );
    for (const trigger of triggers.sort((a, b) => b.gains - a.gains).slice(0, MOST_PAIRED)) {
      const others = setters.filter((setter) => setter !== trigger && (trigger.gains > 0 || setter.gains === 0));
      for (const setter of others.slice(0, MOST_PAIRED)) await this.#alternate(setter, trigger);
    }
  }

  /** Tries what is on the agenda until it is empty. */
  async #tryNext(): Promise<{ touched: Set<Family>; hasNews: boolean }> {
    const [scout, touched] = [this.#scout, new Set<Family>()];
    let hasNews = false;
    for (let task; scout.hasSteps && (task = scout.agenda.next());) {
      const result = await this.#try(task);
      if (result) touched.add(task.family);
      hasNews ||= result !== undefined && isFruitful(result);
    }
    return { touched, hasNews };
  }

  async #retry(covered: readonly Task[]): Promise<void> {
    const { agenda, visit, turn } = this.#scout;
    const due = covered.filter((task) => this.#retried.get(task) !== turn);
    if (due.length === 0) return;
    for (const task of due) this.#retried.set(task, turn);
    const families = groupBy(due, ({ family }) => family).values();
    const reachable = await visit.tour.withinReach(
      [...families].map((tasks) => tasks.map((task) => ({ ...task.offer, task }))),
    );
    agenda.retry(reachable.map(({ task }) => task));
  }

  async #alternate(setter: Family, trigger: Family): Promise<void> {
    const [scout, pair] = [this.#scout, `${setter.name} + ${trigger.name}`];
    const best = ({ tasks }: Family): Task[] =>
      tasks.filter(({ tries }) => tries > 0).sort((a, b) => b.gains - a.gains);
    const [[second], all] = [best(trigger), best(setter)];
    // One that loads again and again steps through something by itself.
    const firsts = (all[0]?.gains ?? 0) > 1 ? all.slice(0, 1) : all;
    if (!second || this.#paired.has(pair)) return;
    this.#paired.add(pair);
    for (let turn = 0, dull = 0; dull < DULL_PAIRS && scout.hasSteps; turn++) {
      const first = firsts[turn % firsts.length] ?? second;
      let gains = 0;
      for (const task of [first, second]) {
        const result = await scout.take(stepOf(task), pair, { handle: task.offer.handle });
        if (!('gains' in result)) return;
        gains += result.gains;
        this.gestures++;
      }
      dull = gains > 0 ? 0 : dull + 1;
    }
  }

  async #try(task: Task): Promise<Result | undefined> {
    const scout = this.#scout;
    const { handle, label, link, window } = task.offer;
    if (link?.frame !== undefined && scout.log.innerPages.has(withoutFragment(link.url))) return void task.tries++;
    const isFirst = task.tries === 0;
    const judge = (result: Result): void => {
      const isWorthMore = scout.agenda.record(task, result);
      const { outcome } = result;
      const scrolls = outcome.is === 'done' && outcome.hasMore === true && task.dull < MOST_DULL_SCREENS;
      if (task.offer.do === 'scroll' ? scrolls : isWorthMore) scout.agenda.push([task]);
      if (isFirst) this.#suggestions.follow(task, result);
    };
    let result = await scout.take(
      stepOf(task),
      task.family.name,
      { handle, label: isFirst ? label : undefined },
      judge,
    );
    // A link in a frame goes when another is followed, but its page can still be put there.
    const frame = 'gains' in result || !link?.frame ? undefined : this.#nearestFrame(window, link.frame);
    if (frame && link) {
      result = await scout.take(
        { do: 'open', window, frame, target: '', value: link.url },
        task.family.name,
        {},
        judge,
      );
    }
    if ('gains' in result) return (this.gestures++, result);
    if (result.is !== 'done') scout.agenda.miss(task, result.is);
    this.#onMiss(task);
    return undefined;
  }

  #nearestFrame(window: number, wanted: string): string {
    let frame = wanted;
    while (frame && !this.#scout.frames.has(`${window} ${frame}`)) frame = frame.replace(/\.?\d+$/, '');
    return frame;
  }
}
