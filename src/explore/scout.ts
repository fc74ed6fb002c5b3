import type { RouteStep } from '../browser/conditions.js';
import type { Tour } from '../browser/tour.js';
import type { Visit } from '../browser/visit.js';
import type { ActOptions, Outcome } from '../page/actions.js';
import { withoutFragment } from '../references/urls.js';
import { Agenda, isFruitful, type News, type Task } from './agenda.js';
import { CodeMap, type Activity, type Lead } from './code-map.js';
import type { ExplorePlan } from './explore.js';
import { Logbook, type Gains } from './logbook.js';
import { Patience } from './patience.js';
import { sheetTexts } from './sheet-texts.js';

/** For one page, over all its tabs. */
const MOST_STEPS = 1500;
/** Blocks of code that those steps may run through: some tens of seconds, and the same on any machine. */
const MOST_EFFORT = 150_000_000;
/** Each step asks every frame. Beyond a frameset's few, that counts as so many blocks for each. */
const [FEW_FRAMES, EFFORT_PER_FRAME] = [4, 25_000];
/** A visit under other conditions ends after so many steps in a row without a new file or page. */
const DULL_STEPS_AGAIN = 80;

export interface Result extends News, Gains {
  outcome: Outcome;
  activity: Activity;
}

/** Takes steps in a tab and tells what each brought. It remembers from tab to tab, and decides nothing. */
export class Scout {
  readonly patience: Patience;
  readonly agenda: Agenda;
  readonly code: CodeMap;
  readonly log: Logbook;
  /** Where the page's links lead, apart from those that fill a frame. */
  readonly links = new Set<string>();
  /** `isLate` unless it was seen only as the page opened. */
  readonly leads = new Map<string, Lead & { isLate: boolean }>();
  /** The frames that there are now, as `window frame`. */
  frames = new Set<string>();
  /** Counts the steps and the fresh tabs. While it stands, so does the page. */
  turn = 0;
  readonly plan: ExplorePlan;
  readonly #url: string;
  /** The first step of each group belongs in the route, whatever it brought here. */
  readonly #groups = new Set<string>();
  #visit: Visit | undefined;
  #effort = 0;
  #lastGain = 0;

  constructor(url: string, plan: ExplorePlan) {
    this.#url = url;
    this.plan = plan;
    this.patience = new Patience(this.isSecondVisit);
    this.agenda = new Agenda(this.patience, () => this.code.mayStillLoad, plan.favourites);
    this.code = new CodeMap(plan.isLibrary);
    this.log = new Logbook(plan.known ?? [], plan.isInWork);
  }

  get visit(): Visit {
    if (!this.#visit) throw new Error('No tab is open');
    return this.#visit;
  }

  get hasSteps(): boolean {
    return this.log.steps < MOST_STEPS && this.#effort < MOST_EFFORT && !this.isSated;
  }

  /** The page has been explored before, under other conditions. */
  get isSecondVisit(): boolean {
    return this.plan.known !== undefined;
  }

  /** On a second visit: these conditions bring nothing more. */
  get isSated(): boolean {
    return this.isSecondVisit && this.log.steps - this.#lastGain >= DULL_STEPS_AGAIN;
  }

  /** Begins in a fresh tab, which has been brought to where it is by `way`. */
  async enter(visit: Visit, way: readonly RouteStep[]): Promise<void> {
    this.#visit = visit;
    this.log.openTab(way);
    this.agenda.clear();
    await this.takeStock();
  }

  /** `judge` is told what the step brought before its new controls go on the agenda, so that those come first. */
  async take(
    step: RouteStep,
    group: string,
    options?: ActOptions,
    judge?: (result: Result) => void,
  ): Promise<Result | Outcome> {
    const { navigations } = this.visit.log;
    const before = navigations.length;
    const outcome = await this.visit.tour.take(step, options);
    if (outcome.is !== 'done') return outcome;
    const entry = this.log.add(
      {
        ...step,
        ...('target' in step && { target: outcome.target }),
        leaves: navigations.length > before || undefined,
      },
      group,
    );
    const result = await this.takeStock(outcome, judge);
    const bringsNews = isFruitful({ ...result, gains: result.gains - result.repeats });
    entry.matters = bringsNews || outcome.hasMore === true || !this.#groups.has(group);
    this.#groups.add(group);
    this.#effort += result.activity.effort + Math.max(0, this.frames.size - FEW_FRAMES) * EFFORT_PER_FRAME;
    if (isFruitful(result) || !('target' in step)) await this.noteUncovered();
    return result;
  }

  /** Finds out what is new, and puts new controls on the agenda. */
  async takeStock(outcome: Outcome = { is: 'done', target: '' }, judge?: (result: Result) => void): Promise<Result> {
    const { visit, log, agenda } = this;
    this.turn++;
    const [coverage, looks, observations] = await Promise.all([
      visit.takeCoverage(),
      this.#look(),
      visit.observe({ onlyNew: true }),
    ]);
    log.observations.push(...observations);
    log.noteState([...new Set(looks.map(({ state }) => state))].join(''));
    this.frames = new Set(looks.map(({ window, frame }) => `${window} ${frame}`));
    const offers = looks
      .flatMap(({ offers: found, window }) => found.map((offer) => ({ ...offer, window })))
      .filter((offer) => this.#admit(offer));
    const activity = this.code.add(coverage);
    for (const lead of activity.leads) this.leads.set(lead.id, { ...lead, isLate: log.steps > 0 });
    const result: Result = {
      outcome,
      activity,
      ...log.read(visit),
      hasControls: offers.some(({ family }) => !agenda.families.has(family)),
      hasCode: activity.isNew,
      leads: activity.leads,
      choosesFiles: activity.choosesFiles,
    };
    if (result.gains > 0) {
      this.patience.reward();
      this.#lastGain = log.steps;
    }
    judge?.(result);
    agenda.add(offers, log.wayHere());
    return result;
  }

  /** New code or the passing of time may have taken a splash screen away. */
  async noteUncovered(): Promise<void> {
    if (!this.agenda.hasBuried) return;
    const offers = (await this.visit.tour.uncovered()).filter((offer) => this.#admit(offer));
    if (offers.length > 0) this.log.keepLastStep();
    this.agenda.uncover(offers, this.log.wayHere());
  }

  /** Looks again, with their texts, if a frame has style sheets that it may not read. */
  async #look(): ReturnType<Tour['look']> {
    const { tour, log } = this.visit;
    const findsBuried = this.plan.span > 0 && this.log.isInFirstTab;
    const looks = await tour.look({ findsBuried });
    const unread = looks.flatMap(({ unreadSheets = [] }) => unreadSheets);
    if (unread.length === 0) return looks;
    return [...looks, ...(await tour.look({ findsBuried, sheets: sheetTexts(unread, log.exchanges) }))];
  }

  #admit({ link, family, window }: Task['offer']): boolean {
    if (!link) return !this.plan.skip?.has(family);
    const url = withoutFragment(link.url);
    if (!this.plan.isInWork(url)) return false;
    if (link.frame !== undefined) return !this.log.innerPages.has(url) && url !== withoutFragment(this.#url);
    if (window === 0) this.links.add(link.url);
    return !family.includes('link new') && !this.plan.skip?.has(family);
  }
}
