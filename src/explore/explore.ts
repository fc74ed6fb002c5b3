/**
 * Looks for all that a page can load, show and run, by what is new.
 *
 * In a slide show, a click on "next" brings 2.jpg, so it is repeated: up to 8.jpg, and some more times, since its
 * handler counts and loads. In a loop that only draws, four seconds bring no code that had not run, and exploring ends.
 * A control that vanished before its turn is gone back for in a fresh tab. What comes out is all that the page asked
 * for, and the routes by which a copy can be taken to the same places.
 */
import type { RouteStep } from '../browser/conditions.js';
import { renderOnce, withRetries, type RenderContext, type Rendering, type RenderRequest } from '../browser/render.js';
import type { ScriptCoverage } from '../browser/tab.js';
import type { Visit } from '../browser/visit.js';
import type { Observation, Uses } from '../page/api.js';
import type { Task } from './agenda.js';
import type { CodeMap } from './code-map.js';
import { isAskedByWork } from './contents.js';
import { GoingBack } from './going-back.js';
import { hintsOf, type Hints } from './hints.js';
import { PassingTime } from './passing-time.js';
import { reachesIn } from './reaches.js';
import { Scout } from './scout.js';
import { Touching } from './touching.js';
import { Waiting } from './waiting.js';

export interface ExplorePlan {
  /** Milliseconds for which time is run on without anything new, if there is a lead. With 0 nothing is explored. */
  span: number;
  /** Whether an address is a page of the work. */
  isInWork: (url: string) => boolean;
  isLibrary: (script: ScriptCoverage) => boolean;
  /** What to do in the first tab before exploring. Returns the steps that do the same in a route. */
  opening(visit: Visit): Promise<RouteStep[]>;
  /** For a visit under other conditions: the files and other sites that are no news, and the families of controls to pass over. */
  known?: Iterable<string>;
  skip?: ReadonlySet<string>;
  /** For such a visit: the families that are gone back for only if they bring something. */
  elusive?: ReadonlySet<string>;
  /** For such a visit: the keys of the tasks to begin with. */
  favourites?: ReadonlySet<string>;
}

export interface Explored {
  /** One for each tab. */
  renderings: Rendering[];
  interruption?: string;
  routes: RouteStep[][];
  observations: Observation[];
  uses: Uses;
  /** Where the page leads, each with the steps that leave the cookies and storage for it, if there are any. */
  exits: Map<string, RouteStep[] | undefined>;
  wayToState?: RouteStep[];
  /** A digest of what that way leaves. Empty if there is none. */
  state: string;
  innerPages: Set<string>;
  /** For each of the work's own functions, whether it ran. */
  functions: Map<string, boolean>;
  scripts: CodeMap['scripts'];
  mayLoadOthers: CodeMap['mayLoadOthers'];
  seconds: number;
  gestures: number;
  /** What was still to do when the steps ran out. */
  left: { controls: number; time: boolean; outsideFiles: boolean };
  hints: Hints;
  hasRun: CodeMap['hasRun'];
  /** The places where code that never ran reaches into another document. */
  unrunReaches: ReturnType<CodeMap['findUnrun']>;
}

const MOST_TABS = 40;
const DULL_TABS = 2;
const MOST_ROUNDS = 8;
/** Files that came within so many steps of the end were still coming. */
const RECENT_STEPS = 200;

class Explorer {
  readonly #context: RenderContext;
  readonly #request: RenderRequest;
  readonly #scout: Scout;
  readonly #time: PassingTime;
  readonly #waiting: Waiting;
  readonly #touching: Touching;
  readonly #goingBack: GoingBack;
  readonly #renderings: Rendering[] = [];
  readonly #uses: Uses = { chance: false, date: false };
  #hidingQueries: string[] = [];

  constructor(context: RenderContext, request: RenderRequest, plan: ExplorePlan) {
    this.#context = context;
    this.#request = request;
    this.#scout = new Scout(request.url, plan);
    this.#time = new PassingTime(this.#scout);
    this.#waiting = new Waiting(this.#scout, this.#time);
    this.#touching = new Touching(this.#scout, (task) => this.#goingBack.expect([task]));
    this.#goingBack = new GoingBack(context, request, this.#scout);
  }

  run(): Promise<Explored> {
    return this.#tabAfterTab().finally(() => this.#goingBack.end());
  }

  async #tabAfterTab(): Promise<Explored> {
    const [scout, goingBack] = [this.#scout, this.#goingBack];
    let [lost, dullTabs]: [Task | undefined, number] = [undefined, 0];
    do {
      let hasNews = false;
      const gesturesBefore = this.#touching.gestures;
      const lead = async (visit: Visit): Promise<void> => void (hasNews = await this.#inTab(visit, lost));
      const rendering = await (lost ? goingBack.takeTab().take(lead) : renderOnce(this.#context, this.#request, lead));
      this.#renderings.push(rendering);
      if (lost && this.#touching.gestures === gesturesBefore) goingBack.giveUpPlace(lost);
      // In a menu that loads, each choice is worth its tab, whatever the one before it brought.
      const isOfMenu = lost?.isSure === true && lost.family.gains > 0;
      dullTabs = hasNews || !lost ? 0 : dullTabs + Number(!isOfMenu);
      if (rendering.interruption || dullTabs === DULL_TABS) return this.#result([]);
      lost = scout.plan.span > 0 ? goingBack.chooseNext() : undefined;
    } while (lost && scout.hasSteps && this.#renderings.length < MOST_TABS);
    const isOver = scout.hasSteps && scout.plan.span > 0;
    return this.#result(isOver ? (lost ? [lost, ...goingBack.lostTasks] : []) : scout.agenda.untried);
  }

  async #inTab(visit: Visit, lost: Task | undefined): Promise<boolean> {
    const [scout, waiting, touching] = [this.#scout, this.#waiting, this.#touching];
    const way = await (lost ? this.#goTo(visit, lost) : this.#open(visit));
    await scout.enter(visit, way);
    let hasNews = false;
    if (scout.plan.span > 0) {
      if (lost) scout.agenda.push([lost]);
      else await this.#leaveAlone();
      for (let round = 0; round < MOST_ROUNDS; round++) {
        const gestures = touching.gestures;
        hasNews = (await touching.tryAll()) || hasNews;
        hasNews = (await touching.dig()) || hasNews;
        await touching.tryPairs();
        if (round > 0 && touching.gestures === gestures) break;
        await waiting.watchRound(async () => (hasNews = (await touching.tryAll()) || hasNews));
        if (touching.gestures > gestures) await waiting.runOn();
        await waiting.leapToTimers();
        await waiting.doze();
        await waiting.leapAhead();
        await waiting.outlastAnimations();
      }
    }
    scout.log.observations.push(...(await visit.observe()));
    const { chance, date } = await visit.uses();
    Object.assign(this.#uses, { chance: this.#uses.chance || chance, date: this.#uses.date || date });
    this.#time.isCutShort ||= scout.plan.span === 0 && visit.tour.isAlive;
    return hasNews;
  }

  async #open(visit: Visit): Promise<RouteStep[]> {
    await visit.tour.stopDrawing();
    const loaded = visit.log.exchanges.length;
    const way = await this.#scout.plan.opening(visit);
    // The opening may have taken a picture.
    await visit.tour.stopDrawing();
    this.#waiting.hasLoadedEarly = visit.log.exchanges.slice(loaded).some(isAskedByWork);
    this.#goingBack.opening = way;
    return way;
  }

  /** From the end of the opening. */
  async #goTo(visit: Visit, lost: Task): Promise<RouteStep[]> {
    const [goingBack, way] = [this.#goingBack, lost.way()];
    goingBack.expect(this.#scout.agenda.untried);
    await visit.tour.follow(way.slice(goingBack.opening.length));
    return way;
  }

  /** The first touch may end what the work does by itself. */
  async #leaveAlone(): Promise<void> {
    await this.#waiting.watchRound();
    await this.#waiting.runOn();
    await this.#waiting.leapToTimers();
    await this.#waiting.doze();
    await this.#waiting.outlastAnimations();
    this.#hidingQueries = await this.#scout.visit.tour.hidingQueries();
  }

  #result(untried: readonly Task[]): Explored {
    const { log, code, links, hasSteps, isSated, plan } = this.#scout;
    const controls = untried.filter(({ offer, isSure }) => !offer.link || isSure).length;
    return {
      renderings: this.#renderings,
      interruption: this.#renderings.at(-1)?.interruption,
      routes: log.routes,
      observations: log.observations,
      uses: this.#uses,
      exits: new Map([...[...links].map((url) => [url, log.wayToState] as const), ...log.exits]),
      wayToState: log.wayToState,
      state: log.state,
      innerPages: log.innerPages,
      functions: code.functions,
      scripts: code.scripts,
      mayLoadOthers: code.mayLoadOthers,
      seconds: this.#time.passed / 1000,
      gestures: this.#touching.gestures,
      left: {
        // An action that was still bringing things counts as one.
        controls: hasSteps || this.#time.isCutShort ? controls : Math.max(1, controls),
        time: this.#time.isCutShort,
        outsideFiles:
          (!hasSteps || controls > 0) && !isSated && plan.span > 0 && log.steps - log.lastOutsideFile < RECENT_STEPS,
      },
      hints: hintsOf(this.#scout, { hasWaitingGained: this.#time.hasGained, hidingQueries: this.#hidingQueries }),
      hasRun: (lead) => code.hasRun(lead),
      unrunReaches: log.innerPages.size > 0 ? code.findUnrun(reachesIn(code.ownText)) : [],
    };
  }
}

/** If the browser fails, all is begun again, so that no step is taken for known whose requests were lost. */
export function explore(context: RenderContext, request: RenderRequest, plan: ExplorePlan): Promise<Explored> {
  const watched = {
    ...request,
    purpose: 'exploring',
    probe: true,
    explorer: true,
    coverage: 'blocks',
    mayPopUp: plan.isInWork,
  } as const;
  return withRetries(context, request.url, () => new Explorer(context, watched, plan).run());
}
