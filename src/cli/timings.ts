/** The tables of `--timings`. */
import { groupBy, sum } from '../util/collections.js';
import { renderEvents, type RenderTiming } from '../util/render-events.js';
import { printable, shorten } from '../util/words.js';

type Row = [name: string, ...figures: (string | number)[]];

function table(rows: readonly Row[]): string {
  const cell = (figure: string | number): string =>
    (typeof figure === 'number' ? figure.toFixed(2) : figure).padStart(10);
  return rows.map(([name, ...figures]) => `${figures.map(cell).join('')}  ${printable(name)}\n`).join('');
}

function lengthOf({ start, end }: Pick<RenderTiming, 'start' | 'end'>): number {
  return (end - start) / 1000;
}

export class Timings {
  readonly #phases = [{ name: 'Starting', start: 0 }];
  readonly #renders: RenderTiming[] = [];

  constructor() {
    renderEvents.on('timed', (timing) => this.#renders.push(timing));
  }

  begin(name: string): void {
    if (name !== this.#phases.at(-1)?.name) this.#phases.push({ name, start: performance.now() });
  }

  /** Renders overlap, so their lengths add up to more than the run's. */
  toString(): string {
    const [now, { user, system }] = [performance.now(), process.cpuUsage()];
    const phases = this.#phases.map(({ name, start }, index): Row => {
      return [name, start / 1000, lengthOf({ start, end: this.#phases[index + 1]?.start ?? now })];
    });
    const each = this.#renders
      .toSorted((a, b) => a.start - b.start)
      .map((one): Row => [`${one.purpose}: ${shorten(one.url)}`, one.start / 1000, lengthOf(one), one.pageSeconds]);
    const totalOf = (name: string, group: readonly RenderTiming[]): Row => [
      ...([name, String(group.length)] as const),
      ...[sum(group.map(lengthOf)), sum(group.map(({ pageSeconds }) => pageSeconds))],
    ];
    const totals = [...groupBy(this.#renders, ({ purpose }) => purpose)].map(([name, group]) => totalOf(name, group));
    const browser = Math.max(0, ...this.#renders.map(({ browserSeconds }) => browserSeconds));
    return [
      table([['Phase', 'Start', 'Seconds'], ...phases]),
      table([['Render', 'Start', 'Seconds', 'Page CPU'], ...each]),
      table([['Purpose', 'Renders', 'Seconds', 'Page CPU'], ...totals, totalOf('all', this.#renders)]),
      `${(now / 1000).toFixed(2)} s in all, with ${((user + system) / 1e6).toFixed(2)} s of CPU in this process and ${browser.toFixed(2)} s in the browser apart from its pages.\n`,
    ].join('\n');
  }
}
