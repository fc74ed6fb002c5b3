/** Which of the controls that went before their turn are worth a fresh tab, and the tab for the next of them. */
import type { RouteStep } from '../browser/conditions.js';
import type { RenderContext, RenderRequest } from '../browser/render.js';
import type { Task } from './agenda.js';
import { NextTab } from './next-tab.js';
import type { Scout } from './scout.js';

export class GoingBack {
  /** The steps with which the way to every task begins. */
  opening: RouteStep[] = [];
  readonly #context: RenderContext;
  readonly #request: RenderRequest;
  readonly #scout: Scout;
  readonly #sought = new Set<Task>();
  #tab: NextTab | undefined;

  constructor(context: RenderContext, request: RenderRequest, scout: Scout) {
    this.#context = context;
    this.#request = request;
    this.#scout = scout;
  }

  get lostTasks(): Task[] {
    return this.#scout.agenda.untried.filter((task) => this.#isWorthTab(task));
  }

  /** Each is chosen only once. */
  chooseNext(): Task | undefined {
    const [lost] = this.lostTasks;
    if (lost) this.#sought.add(lost);
    return lost;
  }

  /** Nothing could be touched where `lost` was first seen, so going back for others that were seen there would end alike. */
  giveUpPlace(lost: Task): void {
    for (const task of this.lostTasks) if (task.way === lost.way) this.#sought.add(task);
  }

  /** If any of these may need a tab, an idle processor gets one ready. */
  expect(tasks: readonly Task[]): void {
    if (this.#tab || !this.#context.browser.hasIdleProcessor) return;
    if (tasks.some((task) => this.#isWorthTab(task))) this.#tab = this.#newTab();
  }

  takeTab(): NextTab {
    const tab = this.#tab ?? this.#newTab();
    this.#tab = undefined;
    return tab;
  }

  async end(): Promise<void> {
    await this.#tab?.drop();
  }

  #newTab(): NextTab {
    return new NextTab(this.#context, this.#request, this.opening);
  }

  /** Nothing like it was tried, or its like has loaded something. */
  #isWorthTab(task: Task): boolean {
    const { family, isSure, offer, wasBuried } = task;
    if (offer.link || wasBuried || this.#sought.has(task)) return false;
    return (
      (family.tried === 0 && !this.#scout.plan.elusive?.has(family.name)) ||
      family.gains > 0 ||
      (isSure && (family.opensDoors || family.leads.some(({ kind }) => kind !== 'unrun-call')))
    );
  }
}
