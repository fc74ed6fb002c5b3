/** How long to go on with something that brings nothing. All of it counts steps, so it is the same on any machine. */
import type { Lead } from './code-map.js';

/** Dull repeats of one action while there is a lead, unless the lead names a larger number. */
const PATIENT_REPEATS = 24;
const MOST_AWAITED = 100;
/** A lead pays for this many patient actions. Then it is taken to lead nowhere. */
const ACTIONS_PER_LEAD = 2.5;

/** Dull tries since the last new file, over all leads. A bundle with its libraries inside has leads without end. */
const MOST_UNREWARDED = 150;

function repeatsFor({ awaits }: Lead): number {
  return Math.max(PATIENT_REPEATS, Math.min(MOST_AWAITED, awaits) + 2);
}

/** Keeps account of what each lead has been given, so that one branch which is never taken cannot hold up all else. */
export class Patience {
  readonly #spent = new Map<string, number>();
  readonly #isSecondVisit: boolean;
  #unrewarded = 0;

  /** A second visit, under other conditions, has patience for one action only. */
  constructor(isSecondVisit: boolean) {
    this.#isSecondVisit = isSecondVisit;
  }

  /** A file or a page has come. */
  reward(): void {
    this.#unrewarded = 0;
  }

  /** Whether a lead justifies another try of an action after `dull` fruitless ones. If so, it is charged `cost`. */
  allowsTry(leads: readonly Lead[], dull: number, cost = 1): boolean {
    const isWornOut = this.#unrewarded >= (this.#isSecondVisit ? PATIENT_REPEATS + 2 : MOST_UNREWARDED);
    const isPromising = (lead: Lead): boolean =>
      lead.kind === 'unrun-call' || isWornOut
        ? lead.awaits <= MOST_AWAITED && dull > 0 && dull < lead.awaits
        : dull < repeatsFor(lead);
    const allows = this.#charge(
      'tries',
      leads.filter(isPromising),
      cost,
      (lead) => repeatsFor(lead) * ACTIONS_PER_LEAD,
    );
    if (allows) this.#unrewarded += cost;
    return allows;
  }

  /** Whether a lead justifies letting `span` more milliseconds pass. Each gets `limit` in all. */
  allowsTime(leads: readonly Lead[], span: number, limit: number): boolean {
    return this.#charge('time', leads, span, () => limit);
  }

  /** The same for a leap, with an account for each length. A second visit has no patience for it. */
  allowsLeap(leads: readonly Lead[], span: number, limit: number): boolean {
    const limitOf = (lead: Lead): number => Math.max(limit, span * repeatsFor(lead));
    return !this.#isSecondVisit && this.#charge(`leaps of ${span}`, leads, span, limitOf);
  }

  #charge(account: string, leads: readonly Lead[], cost: number, limitOf: (lead: Lead) => number): boolean {
    const spentOn = ({ id }: Lead): number => this.#spent.get(`${account} ${id}`) ?? 0;
    const solvent = leads.filter((lead) => spentOn(lead) < limitOf(lead));
    for (const lead of solvent) this.#spent.set(`${account} ${lead.id}`, spentOn(lead) + cost);
    return solvent.length > 0;
  }
}
