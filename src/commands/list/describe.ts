/** One archive in full, for a program that shows it. Like `list`, it checks no checksums. */
import { PATHS } from '../../archive/paths.js';
import { peekFiles, peekRecord } from '../../archive/peek.js';
import type { EditionsRecord, Finding, InterventionRecord, PageRecord, StoredRecord } from '../../archive/record.js';
import { isRestored } from '../../archive/restored.js';
import { keyOfFinding, mayDecide, numberedFindings } from '../../archive/review/decisions.js';
import { DECISION_KINDS, type Decision } from '../../archive/review/review-file.js';
import { thumbnailOf } from '../../capture/compare/picture.js';
import { nameOfUrl } from '../../capture/lookups.js';
import { repairsMade } from '../../report/html/findings.js';
import { storedText } from '../../report/html/notes.js';
import { plainEditions, plainFinding, plainReach } from '../../report/plain-words.js';
import { portraitsOf, shownPagesOf } from '../../report/portrait.js';
import { describeSeals } from '../../report/review.js';
import { describeRisk, risksOf } from '../../report/risks.js';
import { describeOutcome } from '../../report/sentences.js';
import { readBody } from '../../util/body.js';
import { Ledger } from '../../verify/ledger/ledger.js';
import { decisionOn, undecided, type ReviewEntry } from '../../verify/review.js';
import { readCached, stampOf, writeCached } from './cache.js';
import { pastCheckOf, type ListOptions, type PastCheck } from './list.js';
import { reviewOf } from './summary.js';

export interface NumberedFinding extends Finding {
  number: number;
  /** For damage or a question: what it means, in a lender's words. */
  plain?: string;
  decision?: Decision;
  /** The decisions that a review may make on it. */
  openTo: Decision['kind'][];
  /** The restored copy does not have it. */
  isMended: boolean;
}

/** Paths are for `readPicture`. Sentences are those of the report. */
export interface ArchiveDescription extends Pick<StoredRecord, 'id' | 'date' | 'tool' | 'work'> {
  startPage: string;
  viewport: StoredRecord['conditions']['viewport'];
  reach: string;
  /** The conservator's notes, as they were typed. */
  notes?: string;
  screenshots: Pick<PageRecord['frames'][number], 'label' | 'path'>[];
  restoration?: {
    standsForWork: boolean;
    screenshots: ArchiveDescription['screenshots'];
    repairs: (Pick<InterventionRecord, 'repair' | 'reason' | 'pictures'> & { outcome: string })[];
  };
  editions?: Pick<EditionsRecord, 'others'> & { summary: string };
  findings: NumberedFinding[];
  risks: ReturnType<typeof describeRisk>[];
  review: (ReviewEntry & { seals: string })[];
  /** The ledger's lines, the latest first. */
  checks: PastCheck[];
}

export async function describeArchive(archive: string, options: ListOptions = {}): Promise<ArchiveDescription> {
  const record = await peekRecord(archive);
  const { id, date, work, tool, conditions, restored, editions } = record;
  const [review, ledger] = await Promise.all([
    reviewOf(archive, record),
    options.ledger ? Ledger.read(options.ledger) : undefined,
  ]);
  const notes = record.notes && (await peekFiles(archive, [record.notes])).get(record.notes);
  const inRestored = new Set(restored?.findings.map(keyOfFinding));
  return {
    ...{
      id,
      date,
      tool,
      work,
      startPage: nameOfUrl(work.entry),
      viewport: conditions.viewport,
    },
    reach: plainReach(isRestored(record) ? record.restored : record),
    notes: notes ? storedText(notes) : undefined,
    screenshots: record.pages[0]?.frames ?? [],
    restoration: restored && {
      standsForWork: isRestored(record),
      screenshots: restored.pages[0]?.frames ?? [],
      repairs: restored.interventions.map((each) => {
        return { repair: each.repair, reason: each.reason, pictures: each.pictures, outcome: describeOutcome(each) };
      }),
    },
    editions: editions && { others: editions.others, summary: plainEditions(editions) },
    findings: numberedFindings(record).map((finding, index) => ({
      ...finding,
      number: index + 1,
      plain: finding.damage || finding.question ? plainFinding(finding) : undefined,
      decision: decisionOn(finding, review),
      openTo: DECISION_KINDS.filter((kind) => mayDecide(kind, finding, record)),
      isMended: restored !== undefined && finding.damage && !inRestored.has(keyOfFinding(finding)),
    })),
    risks: risksOf(undecided(record.findings, review), repairsMade(record)).map(describeRisk),
    review: review?.entries.map((entry) => ({ ...entry, seals: describeSeals(entry) })) ?? [],
    checks: ledger?.linesOf(archive).map(pastCheckOf).reverse() ?? [],
  };
}

/** A PNG that the record names: a screenshot, an edition, or the picture of a finding or repair. */
export async function readPicture(archive: string, path: string): Promise<Buffer | undefined> {
  const isPicture = [PATHS.baseline, PATHS.pictures, PATHS.editions].some((folder) => path.startsWith(folder));
  const body = isPicture ? (await peekFiles(archive, [path])).get(path) : undefined;
  return body && readBody(body);
}

const PORTRAIT_SIDE = 500;
/** A site may have hundreds of pages, and the start page is preferred anyway. */
const PAGES_READ = 3;

/** The lead picture of the archive's report, as a small PNG. */
export async function readPortrait(archive: string): Promise<Buffer | undefined> {
  const key = `portrait ${stampOf(archive)}`;
  const cached = await readCached(key);
  if (cached) return cached;
  const record = await peekRecord(archive);
  const paths = shownPagesOf(record)
    .slice(0, PAGES_READ)
    .flatMap(({ frames }) => frames.map(({ path }) => path));
  const [lead] = portraitsOf(record, await peekFiles(archive, paths), 1);
  const png = lead && thumbnailOf(lead.png, PORTRAIT_SIDE);
  if (png) await writeCached(key, png);
  return png;
}
