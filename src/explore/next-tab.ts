import type { RouteStep } from '../browser/conditions.js';
import { renderOnce, type RenderContext, type Rendering, type RenderRequest } from '../browser/render.js';
import type { Visit } from '../browser/visit.js';

type Lead = (visit: Visit) => Promise<void>;

/**
 * A fresh tab in which to go back for a control. Every way to one begins with the same `opening`, so the page can be loaded
 * and brought that far while the tab before is still in use. Its clock then stands, so it is the same however early it came.
 */
export class NextTab {
  readonly #rendering: Promise<Rendering>;
  #take: (lead: Lead) => void = () => {};
  #drop: () => void = () => {};

  constructor(context: RenderContext, request: RenderRequest, opening: readonly RouteStep[]) {
    const taken = new Promise<Lead>((resolve) => (this.#take = resolve));
    const dropped = new Promise<void>((resolve) => (this.#drop = resolve));
    const direct: Lead = async (visit) => {
      await visit.tour.stopDrawing();
      await visit.tour.follow(opening);
      const lead = await visit.standBy(taken);
      await lead(visit);
    };
    this.#rendering = renderOnce(context, request, (visit) => Promise.race([dropped, direct(visit)]));
    // Whoever takes the tab learns of its failure.
    this.#rendering.catch(() => {});
  }

  /** `lead` goes on from the end of the opening. */
  take(lead: Lead): Promise<Rendering> {
    this.#take(lead);
    return this.#rendering;
  }

  /** Closes a tab that was not needed after all. Nothing that it met counts. */
  async drop(): Promise<void> {
    this.#drop();
    await this.#rendering.catch(() => {});
  }
}
