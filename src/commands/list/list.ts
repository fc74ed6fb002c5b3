import { existsSync } from 'node:fs';
import path from 'node:path';
import pLimit from 'p-limit';
import * as z from 'zod/mini';
import { parseJson } from '../../archive/open.js';
import { capitalised, NEXT_STEPS } from '../../report/ledger.js';
import { byUrgency, describeEffect, describeState, stateOn } from '../../report/risks.js';
import { bodyOf } from '../../util/body.js';
import { groupBy, uniqueBy } from '../../util/collections.js';
import { PreserveError } from '../../util/errors.js';
import { Ledger } from '../../verify/ledger/ledger.js';
import { accessionKeyOf, HARMS, ownerIn, type Line } from '../../verify/ledger/standing.js';
import { findArchivesIn } from '../collection/find-archives.js';
import { readCached, stampOf, writeCached } from './cache.js';
import { STATES, Summary, summaryOf, type Condition } from './summary.js';

export interface ListOptions {
  /** Default: `ledger.csv` in the folder, if it is there. */
  ledger?: string;
}

/** A line of the ledger. `change` and `harm` are its words. */
export const PastCheck = z.object({
  date: z.string(),
  change: z.string(),
  harm: z.string(),
  /** False if only its checksums were checked. */
  replayed: z.boolean(),
  browser: z.string(),
  remark: z.string(),
});

export const ListedArchive = z.extend(Summary, {
  /** Its path from the folder, with forward slashes. */
  archive: z.string(),
  needsAttention: z.boolean(),
  /** `risk`, in words. */
  outlook: z.optional(z.string()),
  lastCheck: z.optional(PastCheck),
  /** The folder's other archives of the same work. */
  versions: z.array(z.string()),
});

export const ListResult = z.object({
  command: z.literal('list'),
  /** False if an archive is harmed, faulty or damaged. */
  passed: z.boolean(),
  /** Those that need attention first. */
  archives: z.array(ListedArchive),
});

export type PastCheck = z.infer<typeof PastCheck>;
export type ListedArchive = z.infer<typeof ListedArchive>;
export type ListResult = z.infer<typeof ListResult>;

export const USUAL_LEDGER = 'ledger.csv';
const ARCHIVES_AT_ONCE = 4;
const Cached = z.record(z.string(), Summary);

export function pastCheckOf({ date, change, harm, fidelity, browser, remark }: Line): PastCheck {
  return { date, change, harm, replayed: fidelity !== '', browser, remark };
}

/** Only archives that are new or changed are opened. One that could not be read is tried again each time. */
async function summariesOf(folder: string, names: readonly string[]): Promise<Summary[]> {
  const stored = await readCached(path.resolve(folder));
  const cached = Cached.safeParse(parseJson(stored && bodyOf(stored))).data ?? {};
  const stamped = await pLimit(ARCHIVES_AT_ONCE).map(names, async (name) => {
    const stamp = stampOf(name);
    return [stamp, cached[stamp] ?? (await summaryOf(name))] as const;
  });
  const kept = stamped.filter(([, { id }]) => id);
  if (kept.some(([stamp]) => !cached[stamp])) {
    await writeCached(path.resolve(folder), JSON.stringify(Object.fromEntries(kept)));
  }
  return stamped.map(([, summary]) => summary);
}

/** Also what can be told without a check: that an archive is gone, or has another id. */
function harmIn(name: string, { id }: Summary, lines: readonly Line[]): Condition | undefined {
  const [last, owner] = [lines.at(-1), ownerIn(lines)];
  const known = HARMS.find((each) => each === last?.harm);
  const harm =
    known ??
    (!last ? undefined : !existsSync(name) ? 'missing' : id && owner && id !== owner.id ? 'swapped' : undefined);
  // Why a file cannot be read says more than that it was not checked.
  if (!harm || (harm === 'not checked' && !id)) return undefined;
  const since = harm === 'missing' ? 'It is no longer there.' : 'Another archive is in its place.';
  return {
    state: 'harmed',
    label: capitalised(harm),
    summary: known ? (last?.remark ?? '') : since,
    nextStep: NEXT_STEPS[harm],
  };
}

function rowOf(folder: string, name: string, summary: Summary, lines: readonly Line[]): ListedArchive {
  const [harm, owner, last] = [harmIn(name, summary, lines), ownerIn(lines), lines.at(-1)];
  const isAnother = harm && owner && owner.id !== summary.id;
  const own = isAnother ? { work: { title: owner.title, artist: owner.artist, accession: owner.accession } } : summary;
  // The day of a change may have come since the summary was cached.
  const risk =
    'risk' in own && own.risk?.state === 'will-break'
      ? { ...own.risk, state: stateOn(own.risk.when) }
      : 'risk' in own
        ? own.risk
        : undefined;
  const { state, label, summary: sentence, nextStep } = harm ?? summary;
  return {
    ...own,
    ...{ state, label, summary: sentence, nextStep, risk },
    archive: path.relative(folder, name).replaceAll(path.sep, '/'),
    needsAttention: state !== 'sound' || risk?.state === 'will-break' || risk?.state === 'broken',
    outlook: risk && `${describeState(risk)}: ${risk.cause}. ${describeEffect(risk)}`,
    lastCheck: last && pastCheckOf(last),
    versions: [],
  };
}

/** Archives are of one work if they share an accession number, or one was made from the other. */
function withVersions(rows: readonly ListedArchive[]): ListedArchive[] {
  const byId = groupBy(rows, ({ id }) => id);
  const firstOf = (row: ListedArchive, depth = 0): ListedArchive => {
    const earlier = row.addsTo === undefined ? undefined : byId.get(row.addsTo)?.[0];
    return earlier && depth < rows.length ? firstOf(earlier, depth + 1) : row;
  };
  const works = groupBy(
    rows,
    (row) => accessionKeyOf(row.work.accession || firstOf(row).work.accession) || firstOf(row),
  );
  return [...works.values()].flatMap((group) =>
    group.map((row): ListedArchive => {
      const versions = group.filter((other) => other !== row).map(({ archive }) => archive);
      const later = group.find(({ addsTo, state }) => row.id && addsTo === row.id && state !== 'harmed');
      if (!later || row.state === 'harmed') return { ...row, versions };
      const summary = `${later.archive} was made from it, and takes its place.`;
      return {
        ...row,
        versions,
        state: 'superseded',
        label: 'Earlier version',
        summary,
        nextStep: undefined,
        needsAttention: false,
      };
    }),
  );
}

/**
 * The archives in a folder, each with its state and next risk. It reads their records, reviews and ledger, and checks
 * nothing: that is the job of `verify`.
 */
export async function list(folder = '.', options: ListOptions = {}): Promise<ListResult> {
  const ledgerFile = options.ledger ?? path.join(folder, USUAL_LEDGER);
  if (options.ledger !== undefined && !existsSync(ledgerFile)) {
    throw new PreserveError(`There is no ledger ${ledgerFile}.`, 'Check the path after --ledger.');
  }
  const [present, ledger] = await Promise.all([findArchivesIn(folder), Ledger.read(ledgerFile)]);
  const names = uniqueBy([...present, ...(ledger?.expectedIn(folder) ?? [])], (name) => path.resolve(name));
  const summaries = await summariesOf(folder, names);
  const rows = summaries.map((summary, index) => {
    const name = names[index] ?? '';
    return rowOf(folder, name, summary, ledger?.linesOf(name) ?? []);
  });
  const archives = withVersions(rows).sort(
    (a, b) =>
      STATES.indexOf(a.state) - STATES.indexOf(b.state) ||
      byUrgency(a.risk, b.risk) ||
      (a.archive < b.archive ? -1 : 1),
  );
  return {
    command: 'list',
    passed: !archives.some(({ state }) => STATES.indexOf(state) <= STATES.indexOf('damaged')),
    archives,
  };
}
