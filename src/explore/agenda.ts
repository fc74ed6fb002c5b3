import type { RouteStep } from '../browser/conditions.js';
import { COVERED_MEMBERS, NO_HANDLE, type Offer } from '../page/actions.js';
import type { Lead } from './code-map.js';
import type { Patience } from './patience.js';

/** An action that is known, with what came of it so far. */
export interface Task {
  /** The same in every visit to the page. */
  key: string;
  offer: Offer & { window: number };
  family: Family;
  /** The steps after which it was first seen, or uncovered. Taken again, they bring it back. */
  way: () => RouteStep[];
  /** It was out of reach even then. */
  wasBuried: boolean;
  /** It is tried however dull the rest of its family was. */
  isSure: boolean;
  tries: number;
  /** Tries since the last that brought anything, and the longest such run that ended well. */
  dull: number;
  longestWait: number;
  /** Tries that brought a file or a page. */
  gains: number;
  /** It has run code that could load another file under other conditions. */
  choosesFiles: boolean;
  /** It was out of reach when its turn came. */
  missed?: 'covered' | 'gone';
}

export interface Family {
  name: string;
  tasks: Task[];
  /** Members that were tried, and those of them since the last that brought anything. */
  tried: number;
  dull: number;
  /** Members in a row that something covered. */
  covered: number;
  gains: number;
  /** It has brought other controls. */
  opensDoors: boolean;
  /** Those of its latest try. */
  leads: readonly Lead[];
}

/** What one step brought. */
export interface News {
  /** Files and pages. */
  gains: number;
  hasControls: boolean;
  hasCode: boolean;
  choosesFiles: boolean;
  leads: readonly Lead[];
}

/** Dull members of a family after which the rest are passed over. */
const DULL_MEMBERS = 4;
const DULL_MEMBERS_OF_A_LOADER = 100;
/** The same over all the families that one handler serves, if it has never loaded anything and no code is left that could. */
const DULL_FOR_A_HANDLER = 8;
/** Controls with words of their own differ more than their handlers show. */
const MOST_SURE_MEMBERS = 40;
/** An action that has loaded n files may pick among them by chance, and then takes some n tries to find the last. */
const TRIES_PER_GAIN = 4;
const DULL_REPEATS_OF_A_LOADER = 8;
const MEMBER_COST = 0.25;

export function isFruitful({ gains, hasControls, hasCode }: News): boolean {
  return gains > 0 || hasControls || hasCode;
}

/** What is still to be tried. The newest comes first, since it may soon be gone. */
export class Agenda {
  readonly families = new Map<string, Family>();
  readonly #tasks = new Map<string, Task>();
  readonly #patience: Patience;
  /** A task may stand here twice, if its element was made anew before its turn. */
  #stack: { task: Task; tries: number }[] = [];
  /** By `Offer.handler`: first tries since the last that brought anything. */
  readonly #dullByHandler = new Map<string, number>();
  readonly #mayStillLoad: () => boolean;
  readonly #favourites: ReadonlySet<string>;

  /**
   * `mayStillLoad` says whether any of the work's code that could load something has yet to run. `favourites` are the keys
   * of tasks to try before any others.
   */
  constructor(patience: Patience, mayStillLoad: () => boolean, favourites: ReadonlySet<string> = new Set()) {
    this.#favourites = favourites;
    this.#mayStillLoad = mayStillLoad;
    this.#patience = patience;
  }

  /** Those that were never tried and still deserve to be. */
  get untried(): Task[] {
    return [...this.#tasks.values()].filter((task) => task.tries === 0 && this.#deservesTry(task, 0));
  }

  get hasBuried(): boolean {
    return [...this.#tasks.values()].some(({ wasBuried, tries }) => wasBuried && tries === 0);
  }

  /** Takes in what a page offers. What is buried waits until it is within reach. */
  add(offers: readonly Task['offer'][], way: Task['way'], { areSure = false } = {}): void {
    const tasks = offers.map((offer) => this.#taskFor(offer, way, areSure)).filter(({ tries }) => tries === 0);
    for (const task of tasks) if (task.offer.isBuried) task.missed = 'covered';
    const isFavourite = ({ key }: Task): number => Number(this.#favourites.has(key));
    this.push(tasks.filter(({ offer }) => !offer.isBuried).sort((a, b) => isFavourite(b) - isFavourite(a)));
  }

  /** These were buried. They are tried next, and gone back for by the `way` that has brought them within reach. */
  uncover(offers: readonly Task['offer'][], way: Task['way']): void {
    this.retry(offers.map((offer) => Object.assign(this.#taskFor(offer, way, false), { way, wasBuried: false })));
  }

  /** These are tried next if they never were, however dull their families are. */
  insistOn(offers: readonly Task['offer'][], way: Task['way']): void {
    this.retry(offers.map((offer) => this.#taskFor(offer, way, true)));
  }

  push(tasks: readonly Task[]): void {
    for (const task of tasks.toReversed()) this.#stack.push({ task, tries: task.tries });
  }

  /** For a fresh tab, in which everything will be offered again, and what was covered may not be. */
  clear(): void {
    this.#stack = [];
    for (const family of this.families.values()) family.covered = 0;
    for (const task of this.#tasks.values()) {
      // In another tab the same handle is another element's.
      Object.assign(task, { missed: undefined, offer: { ...task.offer, handle: NO_HANDLE } });
    }
  }

  next(): Task | undefined {
    for (let entry; (entry = this.#stack.pop());) {
      const { task } = entry;
      if (task.tries !== entry.tries) continue;
      if (task.tries > 0 || (task.family.covered < COVERED_MEMBERS && this.#deservesTry(task, MEMBER_COST))) {
        return task;
      }
      if (task.family.covered >= COVERED_MEMBERS) task.missed = 'covered';
    }
    return undefined;
  }

  miss(task: Task, how: 'covered' | 'gone'): void {
    task.missed = how;
    if (how === 'covered') task.family.covered++;
  }

  /** Puts back what was covered, and may no longer be. */
  retry(tasks: readonly Task[]): void {
    for (const { family } of tasks) family.covered = 0;
    this.push(tasks.filter(({ tries }) => tries === 0));
  }

  /** Notes what a try brought. Returns whether the action is worth repeating. */
  record(task: Task, news: News): boolean {
    const { family, offer } = task;
    const isFirst = task.tries++ === 0;
    if (isFruitful(news)) [task.longestWait, task.dull, family.dull] = [Math.max(task.longestWait, task.dull), 0, 0];
    else [task.dull, family.dull] = [task.dull + 1, family.dull + Number(isFirst)];
    task.missed = undefined;
    const dullBefore = this.#dullByHandler.get(offer.handler) ?? 0;
    this.#dullByHandler.set(
      offer.handler,
      news.gains > 0 ? -Infinity : isFruitful(news) ? Math.min(0, dullBefore) : dullBefore + Number(isFirst),
    );
    task.gains += Math.sign(news.gains);
    family.gains += Math.sign(news.gains);
    family.tried += Number(isFirst);
    family.opensDoors ||= news.hasControls;
    task.choosesFiles ||= news.choosesFiles;
    Object.assign(family, { covered: 0, leads: news.leads });

    if (offer.link || /^(choose|submit|type|open)$/.test(offer.do)) return false;
    if (task.dull === 0) return true;
    if (offer.manner && task.gains === 0) return false;
    const counts = news.leads.some(({ kind }) => kind === 'cycle');
    const likely = counts ? task.gains * TRIES_PER_GAIN : 0;
    // One of many alike that each load a file of their own is done with after one dull repeat.
    const isLoader = task.gains > Number(family.tasks.length > 1 && !counts);
    if (isLoader && task.dull < Math.max(DULL_REPEATS_OF_A_LOADER, 2 * task.longestWait, likely)) return true;
    // Of a keyboard or a field of dots, only what stands out is worth patience.
    const standsOut = task.isSure || task.gains > 0 || family.tasks[0] === task;
    return standsOut && offer.do !== 'hover' && this.#patience.allowsTry(news.leads, task.dull);
  }

  #deservesTry({ family, isSure, offer }: Task, cost: number): boolean {
    if (isSure) return true;
    const isWornOut = (this.#dullByHandler.get(offer.handler) ?? 0) >= DULL_FOR_A_HANDLER;
    if (isWornOut && !this.#mayStillLoad()) return false;
    if (family.tried === 0) return true;
    if (offer.link) return false;
    if (family.dull < (family.gains > 0 ? DULL_MEMBERS_OF_A_LOADER : DULL_MEMBERS)) return true;
    return this.#patience.allowsTry(family.leads, 0, cost);
  }

  #taskFor(offer: Task['offer'], way: Task['way'], isSure: boolean): Task {
    const { link, label, value, frame, target } = offer;
    const place = link?.frame === undefined ? [offer.window > 0, frame, target.split('#')[0], label] : [];
    const key = JSON.stringify([offer.do, link?.url ?? offer.family, value, ...place]);
    const family = this.families.get(offer.family) ?? this.#newFamily(offer.family);
    let task = this.#tasks.get(key);
    if (!task) {
      const isDistinct = label !== '' && !link && offer.do === 'click' && family.tasks.length < MOST_SURE_MEMBERS;
      const isOption = /^(choose|submit)$/.test(offer.do) && !offer.family.includes(' input');
      const counts = { tries: 0, dull: 0, longestWait: 0, gains: 0 };
      const firstSight = { key, way, wasBuried: offer.isBuried === true, choosesFiles: false };
      task = { offer, family, isSure: isDistinct || isOption || link?.frame !== undefined, ...firstSight, ...counts };
      this.#tasks.set(key, task);
      family.tasks.push(task);
    }
    return Object.assign(task, { offer, isSure: task.isSure || isSure || this.#favourites.has(key) });
  }

  #newFamily(name: string): Family {
    const family = { name, tasks: [], tried: 0, dull: 0, covered: 0, gains: 0, opensDoors: false, leads: [] };
    this.families.set(name, family);
    return family;
  }
}
