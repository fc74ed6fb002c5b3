/** Finds what chooses the output of a generative work, and draws others. */
import { dateAfter, DAY, type Conditions } from '../../browser/conditions.js';
import { render, type RenderContext } from '../../browser/render.js';
import { withoutFragment } from '../../formats/references/urls.js';
import type { Source } from '../../input/source.js';
import { shortHash } from '../../util/short-hash.js';
import { EDITION_CAUSES, type Capture, type Editions, type PageCapture } from '../capture.js';
import { isOwn } from '../lookups.js';
import { untouchedPart } from './replay-script.js';

type Cause = Editions['causes'][number];

const MAX_PARAMETERS = 4;
const MAX_UNSET = 12;
const SHORTEST_HASH = 12;
/** It changes the weekday, the month and the time of day together. */
const DATE_STEP = 37 * DAY + 19_021_000;

interface Variation {
  /** From 1. With 0, all is as in the baseline. */
  number: number;
  causes?: readonly Cause[];
  parameters?: readonly string[];
}

/** Another value of the same form. A hash has its characters shuffled after the first two, which may be `0x` or `oo`. */
function otherValue(value: string, number: number): string {
  if (/^\d+$/.test(value)) return String(BigInt(value) + BigInt(number));
  if (value.length < SHORTEST_HASH) return value + number;
  const keyed = [...value.slice(2)].map((sign, index) => ({ sign, key: shortHash(`${number} ${index}`) }));
  return (
    value.slice(0, 2) +
    keyed
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .map(({ sign }) => sign)
      .join('')
  );
}

/** Changed values are our own invention, so no host is asked for anything: only files at hand answer. */
function offlineSource({ source, capture }: { source: Source; capture: Capture }, page: string, alias: string): Source {
  return async (request) => {
    const url = request.url === withoutFragment(alias) ? withoutFragment(page) : request.url;
    if (capture.work.kind !== 'url' && isOwn(capture, url)) return source({ ...request, url });
    return capture.resources.get(url)?.answer ?? { failure: 'absent', detail: 'it was never captured' };
  };
}

function vary(
  page: PageCapture,
  conditions: Conditions,
  { number, causes = [], parameters = [] }: Variation,
): { url: string; conditions: Conditions; label: string } {
  const url = new URL(page.url);
  for (const name of parameters) url.searchParams.set(name, otherValue(url.searchParams.get(name) ?? '', number));
  const seed = causes.includes('chance') ? (conditions.seed + number) % 2 ** 32 : conditions.seed;
  const date = causes.includes('date') ? dateAfter(conditions, number * DATE_STEP) : conditions.date;
  const label = [
    ...parameters.map((name) => `${name}=${url.searchParams.get(name)}`),
    ...causes.map((cause) => (cause === 'chance' ? `seed ${seed}` : date.slice(0, 16).replace('T', ' '))),
  ];
  return { url: url.href, conditions: { ...conditions, seed, date }, label: label.join(', ') };
}

/** The last timed screenshot under a variation. Undefined if the render did not get that far. */
type Draw = (variation: Variation) => Promise<{ label: string; png: Buffer } | undefined>;

function drawerOf(context: RenderContext, work: { source: Source; capture: Capture }, page: PageCapture): Draw {
  const all = untouchedPart(page.replayScript);
  const last = all.findLast((step) => step.do === 'frame');
  const steps = all.filter((step) => step.do !== 'frame' || step === last);
  return async (variation) => {
    const { url, conditions, label } = vary(page, context.conditions, variation);
    const request = { source: offlineSource(work, page.url, url), url, purpose: 'edition' };
    const [screenshot] = (await render({ ...context, conditions }, request, steps)).screenshots;
    return screenshot && { label, png: screenshot.png };
  };
}

async function differ(draw: Draw, first: Variation, second: Variation): Promise<boolean> {
  const [a, b] = await Promise.all([draw(first), draw(second)]);
  return a !== undefined && b !== undefined && !a.png.equals(b.png);
}

async function filterAsync<T>(items: readonly T[], test: (item: T) => Promise<boolean>): Promise<T[]> {
  const passes = await Promise.all(items.map(test));
  return items.filter((_, index) => passes[index]);
}

/** Exploring has changed chance and the date together. Telling them apart takes renders, which only a sheet is worth. */
async function causesOf(page: PageCapture, draw: Draw | undefined): Promise<Pick<Editions, 'causes' | 'evidence'>> {
  const read = EDITION_CAUSES.filter((cause) => page.uses[cause]);
  if (draw) {
    const changes = (cause: Cause): Promise<boolean> =>
      differ(draw, { number: 1, causes: [cause] }, { number: 2, causes: [cause] });
    const causes = await filterAsync(read, changes);
    if (causes.length > 0) return { causes, evidence: 'seen' };
  }
  const trial = page.trials.find(({ kind }) => kind === 'chance');
  // Most animations read the date only to keep time.
  if (!trial) return { causes: read.filter((cause) => cause === 'chance'), evidence: 'untried' };
  return { causes: trial.share > 0 ? read : [], evidence: read.length > 1 ? 'together' : 'seen' };
}

/**
 * For the start page, with `count` other outputs. A parameter counts if two other values give two pictures, which a
 * switch such as `?mode=dark` does not. Undefined if nothing was found and no sheet was asked for.
 */
export async function findEditions(
  context: RenderContext,
  work: { source: Source; capture: Capture },
  count = 0,
): Promise<Editions | undefined> {
  const [page] = work.capture.pages;
  if (!page || page.unverifiable) return undefined;
  const [draw, given] = [drawerOf(context, work, page), new URL(page.url).searchParams];
  const hasScripts = page.observations.some((observation) => observation.hasScripts);
  const [names, { causes, evidence }] = await Promise.all([
    filterAsync(hasScripts ? [...new Set(given.keys())].slice(0, MAX_PARAMETERS) : [], (name) =>
      differ(draw, { number: 1, parameters: [name] }, { number: 2, parameters: [name] }),
    ),
    causesOf(page, count > 0 ? draw : undefined),
  ]);
  const varies = names.length + causes.length > 0;
  if (!varies && count === 0) return undefined;
  const drawing = Array.from({ length: varies ? count : 0 }, (_, index) =>
    draw({ number: index + 1, causes, parameters: names }),
  );
  const sought = new Set(page.observations.flatMap(({ soughtParameters }) => soughtParameters));
  return {
    causes,
    evidence,
    parameters: names.map((name) => `${name}=${given.get(name)}`),
    unset: [...sought].filter((name) => !given.has(name)).slice(0, MAX_UNSET),
    others: (await Promise.all(drawing)).filter((other) => other !== undefined),
  };
}
