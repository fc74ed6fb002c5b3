import type { RouteStep } from '../browser/conditions.js';
import type { Exchange } from '../browser/gateway.js';
import type { Visit } from '../browser/visit.js';
import type { Observation } from '../page/api.js';
import { withoutQuery } from '../references/urls.js';
import { isSuccess } from '../source/source.js';
import { contentKeyOf, isAskedByWork, siteKeyOf } from './contents.js';

interface Entry {
  step: RouteStep;
  /** The family of the action, or the kind of step. */
  group: string;
  /** A route that leaves it out would miss something. */
  matters: boolean;
}

/** A page can be given any number of queries. */
const MOST_QUERIES = 32;
/** A chart may link each of its hundreds of dots to another site. All are tried, and a route needs only so many. */
const MOST_EXITS_TO_A_SITE = 16;

export interface Gains {
  /** New files and pages. */
  gains: number;
  /** Those of them that are one more page of another site. */
  repeats: number;
}

/** What exploring has done and met, over all its tabs. */
export class Logbook {
  readonly observations: Observation[] = [];
  /** Where the work leads, each with the steps that left its cookies and storage as they then were, if it has any. */
  readonly exits = new Map<string, RouteStep[] | undefined>();
  /** The documents that were shown in frames and pop-ups. */
  readonly innerPages = new Set<string>();
  /** The steps that left the first tab's cookies and storage as they were in the end, if it had any. */
  wayToState: RouteStep[] | undefined;
  /** A digest of those cookies and that storage. */
  state = '';
  steps = 0;
  /** The step that last brought a file from outside the work's folder. What came as the page opened, no step brought. */
  lastOutsideFile = -Infinity;
  readonly #contents: Set<string>;
  readonly #isInWork: (url: string) => boolean;
  readonly #exitsBySite = new Map<string, number>();
  readonly #queries = new Map<string, number>();
  readonly #tabs: Entry[][] = [];
  #read = { exchanges: 0, navigations: 0 };
  #state = { digest: '', way: undefined as RouteStep[] | undefined };

  /** `known` files and sites are no news. */
  constructor(known: Iterable<string>, isInWork: (url: string) => boolean) {
    this.#contents = new Set(known);
    this.#isInWork = isInWork;
  }

  /** For each tab that brought something, its steps without the dull ones at the end of each group. */
  get routes(): RouteStep[][] {
    return this.#tabs.filter((entries, index) => index === 0 || entries.some(({ matters }) => matters)).map(trimmed);
  }

  get isInFirstTab(): boolean {
    return this.#tabs.length === 1;
  }

  /** A fresh tab has been brought to where it is by `way`. */
  openTab(way: readonly RouteStep[]): void {
    this.#tabs.push(way.map((step) => ({ step, group: '', matters: false })));
    this.#read = { exchanges: 0, navigations: 0 };
    this.#state = { digest: '', way: undefined };
  }

  /** The entry's `matters` is for the caller to set, once the step's fruit is known. */
  add(step: RouteStep, group: string): Entry {
    const entry = { step, group, matters: false };
    this.#tabs.at(-1)?.push(entry);
    this.steps++;
    return entry;
  }

  /** The last step belongs in the route after all. */
  keepLastStep(): void {
    const entry = this.#tabs.at(-1)?.at(-1);
    if (entry) entry.matters = true;
  }

  /** A function that gives the steps taken in this tab up to now. */
  wayHere(): () => RouteStep[] {
    const entries = this.#tabs.at(-1) ?? [];
    const { length } = entries;
    return () => entries.slice(0, length).map(({ step }) => step);
  }

  noteState(digest: string): void {
    if (digest === this.#state.digest) return;
    const entries = this.#tabs.at(-1) ?? [];
    const way = trimmed(
      entries.map((entry, index) => ({ ...entry, matters: entry.matters || index === entries.length - 1 })),
    );
    this.#state = { digest, way: digest ? way : undefined };
    if (this.isInFirstTab) [this.state, this.wayToState] = [digest, this.#state.way];
  }

  /** Reads what the visit has asked for since the last time. */
  read({ log }: Visit): Gains {
    const exchanges = log.exchanges.slice(this.#read.exchanges).filter(isAskedByWork);
    const navigations = log.navigations.slice(this.#read.navigations);
    this.#read = { exchanges: log.exchanges.length, navigations: log.navigations.length };
    for (const { url, role, answer, isTop } of exchanges) {
      if (role === 'document' && isSuccess(answer) && !isTop) this.innerPages.add(url);
    }
    const files = exchanges.filter((exchange) => this.#isNewFile(exchange));
    const hasOutsideFile = files.some(({ answer }) => isSuccess(answer) && answer.from.kind !== 'file');
    if (hasOutsideFile && this.steps > 0) this.lastOutsideFile = this.steps;
    const exits = navigations.filter(({ url }) => this.#isNewExit(url));
    return { gains: files.length + exits.length, repeats: exits.filter(({ url }) => this.#isRepeat(url)).length };
  }

  #isNewFile(exchange: Exchange): boolean {
    const key = contentKeyOf(exchange);
    return isSuccess(exchange.answer) && !this.#contents.has(key) && Boolean(this.#contents.add(key));
  }

  #isNewExit(url: string): boolean {
    if (this.exits.has(url)) return false;
    this.exits.set(url, this.#state.way);
    if (!this.#isInWork(url) && this.#contents.has(siteKeyOf(url))) return false;
    const path = withoutQuery(url);
    this.#queries.set(path, (this.#queries.get(path) ?? 0) + 1);
    return (this.#queries.get(path) ?? 0) <= MOST_QUERIES;
  }

  #isRepeat(url: string): boolean {
    if (this.#isInWork(url)) return false;
    const times = (this.#exitsBySite.get(siteKeyOf(url)) ?? 0) + 1;
    this.#exitsBySite.set(siteKeyOf(url), times);
    return times > MOST_EXITS_TO_A_SITE;
  }
}

/** A dull step before a fruitful one of its group stays: it may have moved a counter. */
function trimmed(entries: readonly Entry[]): RouteStep[] {
  const lastFruit = new Map(entries.flatMap(({ group, matters }, index) => (matters ? [[group, index] as const] : [])));
  return entries
    .filter(({ group }, index) => group === '' || index <= (lastFruit.get(group) ?? -1))
    .map(({ step }) => step);
}
