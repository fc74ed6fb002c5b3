/** A work's forecast, which is derived from its findings. */
import * as z from 'zod/mini';
import type { Finding } from '../archive/record.js';
import { groupBy } from '../util/collections.js';
import { count } from '../util/words.js';
import { adviceOf } from './sentences.js';

/** From the most to the least urgent. The first two fail a forecast. */
const STATES = ['broken', 'will-break', 'other-browsers', 'at-risk'] as const;

export const NO_DATE = 'no date';

export const Risk = z.object({
  cause: z.string(),
  state: z.enum(STATES),
  /** Such as `Chrome 158`, `Safari` or `any`. */
  browser: z.string(),
  /** The day of the change as `YYYY-MM-DD`, or `no date`. */
  when: z.string(),
  /** Where that date is stated. */
  source: z.optional(z.string()),
  /** The measure of harm by which risks are ranked, or `null` if there is none. `detail` has the figures to quote. */
  loss: z.nullable(z.number()),
  affects: z.enum(['original', 'copy', 'both']),
  action: z.string(),
  /** The evidence, in sentences. */
  detail: z.string(),
});

export type Risk = z.infer<typeof Risk>;

/** For damage that has no cause of its own. */
const CAUSES: Record<string, string | undefined> = {
  'missing-resource': 'missing files',
  'script-error': 'an error in a script',
  'blank-render': 'a blank page',
  'plug-in': 'a plug-in',
  'server-code': 'code for a server',
  'server-dependency': 'a server that must answer',
  'changed-data': 'data that has changed its form',
  'sound-needs-gesture': 'sound that starts by itself',
  'external-dependency': 'a page that leads elsewhere',
  'reference-picture': 'a picture that has changed',
};

export function stateOn(date: string | undefined): Risk['state'] {
  return date && date > new Date().toISOString().slice(0, 10) ? 'will-break' : 'broken';
}

function riskOf(finding: Finding, repairsMade: readonly string[]): Risk[] {
  const { rule, damage, risk, harm, message } = finding;
  if (!risk && !damage) return [];
  const { cause = CAUSES[rule] ?? rule, browser = 'any', affects = 'both', date, source } = risk ?? {};
  const isBroken = risk?.breaks ?? damage;
  const state = isBroken ? stateOn(date) : risk?.isOtherEngine ? 'other-browsers' : 'at-risk';
  const [when, loss, action] = [date ?? NO_DATE, harm?.share ?? null, adviceOf(finding, repairsMade)];
  return [{ cause, state, browser, when, source, loss, affects: isBroken ? 'both' : affects, action, detail: message }];
}

/** Sorts by state, then a risk to the copy before one that archiving ends, then by date, and then by loss. */
export function byUrgency(a: Risk | undefined, b: Risk | undefined): number {
  if (!a || !b) return Number(!a) - Number(!b);
  return (
    STATES.indexOf(a.state) - STATES.indexOf(b.state) ||
    Number(a.affects === 'original') - Number(b.affects === 'original') ||
    (a.state === 'will-break' ? a.when.localeCompare(b.when) : 0) ||
    Number(a.when === NO_DATE) - Number(b.when === NO_DATE) ||
    (b.loss ?? 0) - (a.loss ?? 0)
  );
}

/** The most urgent first, and one for each cause. */
export function risksOf(findings: readonly Finding[], repairsMade: readonly string[] = []): Risk[] {
  const risks = findings.flatMap((finding) => riskOf(finding, repairsMade)).sort(byUrgency);
  return [...groupBy(risks, ({ cause }) => cause).values()].map(([worst]) => worst);
}

export function failsForecast({ state }: Risk): boolean {
  return state === 'broken' || state === 'will-break';
}

export function describeState({ state, when, browser }: Risk): string {
  const [isDated, where] = [when !== NO_DATE, browser === 'any' ? '' : ` in ${browser}`];
  return {
    broken: isDated ? `Broken since ${browser} (${when})` : `Broken${where}`,
    'will-break': `Will break${where} on ${when}`,
    'other-browsers': `Already fails${where}`,
    'at-risk': isDated ? `Changes by ${browser} (${when})` : `At risk${where}, with no date`,
  }[state];
}

export function describeEffect({ affects }: Risk): string {
  const whom = {
    original: 'only the original, not an archive',
    copy: "only the archive's copy",
    both: 'original and copy',
  };
  return `It affects ${whom[affects]}.`;
}

export function tallyForecast(works: readonly { risks: readonly Risk[]; error?: unknown }[]): string {
  const numberOf = (state: Risk['state'] | undefined): number =>
    works.filter(({ risks, error }) => !error && risks[0]?.state === state).length;
  const parts = Object.entries({
    'broken today': numberOf('broken'),
    'due to break': numberOf('will-break'),
    'failing in other browsers': numberOf('other-browsers'),
    'at risk': numberOf('at-risk'),
    'with no risk found': numberOf(undefined),
    'not examined': works.filter(({ error }) => error).length,
  });
  return `${count(works.length, 'work')}: ${parts.flatMap(([words, number]) => (number > 0 ? `${number} ${words}` : [])).join(', ')}.`;
}

/** A risk with its state and its effect in words. */
export function describeRisk(risk: Risk): Risk & { heading: string; effect: string } {
  return { ...risk, heading: describeState(risk), effect: describeEffect(risk) };
}
