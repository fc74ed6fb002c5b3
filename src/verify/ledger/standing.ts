/** Judges one check of an archive against the ledger's earlier lines for the same path. */
import * as z from 'zod/mini';

/** One row of the ledger. */
export const COLUMNS = [
  'date',
  'archive',
  'change',
  'harm',
  'title',
  'artist',
  'accession',
  'checksums',
  'fidelity',
  'health',
  'reach',
  'browser',
  'remark',
  'differences',
  'id',
  'sha512',
  'tool',
] as const;

export type Line = Record<(typeof COLUMNS)[number], string>;

export const HARMS = ['altered', 'swapped', 'missing', 'drifted', 'not checked'] as const;
const CHANGES = [...HARMS, 'new', 'unchanged', 'moved', 'put right', 'accepted', 'withdrawn'] as const;

/** The first column that later checks rely on and that has an invalid value. */
export function findBadColumn(line: Line): keyof Line | undefined {
  const isAmong = (words: readonly string[], value: string): boolean => words.includes(value);
  const wasSound = line.checksums === 'right';
  const validity: [keyof Line, boolean][] = [
    ['archive', line.archive !== ''],
    ['change', isAmong(CHANGES, line.change)],
    ['harm', isAmong(['', ...HARMS], line.harm)],
    ['checksums', isAmong(['', 'right', 'wrong'], line.checksums)],
    ['id', line.id !== '' || !wasSound],
    ['sha512', /^[\da-f]{128}$/.test(line.sha512) || (line.sha512 === '' && !wasSound)],
    // The last column, so a truncated row lacks it.
    ['tool', line.tool !== ''],
  ];
  return validity.find(([, isValid]) => !isValid)?.[0];
}

type Harm = (typeof HARMS)[number];

export const Standing = z.object({
  /** Since the last line for this archive. */
  change: z.enum(CHANGES),
  /** What has gone wrong since arrival and has not been put right. */
  harm: z.optional(z.enum(HARMS)),
  /** When that harm was first found. */
  since: z.optional(z.string()),
  /** What the harm or the change is, in a sentence. */
  detail: z.optional(z.string()),
  /** What was already wrong when it was archived or accepted. */
  known: z.array(z.string()),
  lastChecked: z.optional(z.string()),
  /** If it is harmed and has not merely drifted: the work that should be there. */
  expected: z.optional(z.object({ title: z.string(), artist: z.string(), accession: z.string() })),
  /** If it is new: the ledger's other archives with its accession number. */
  versions: z.optional(z.array(z.string())),
});

export type Standing = z.infer<typeof Standing>;

/** What one check found. */
export interface Check {
  isMissing: boolean;
  /** Of the zip, or of the list of an unpacked archive's checksums. Empty if it cannot be read. */
  sha512: string;
  /** The archive's own identifier and title, if its record can be read. */
  id: string;
  title: string;
  accession: string;
  /** When it was made. */
  date: string;
  /** Its review, in a line. */
  review: string;
  /** Its own checksums are right. */
  hasRightChecksums: boolean;
  /** See `digestDifferences`. Absent if it was not replayed. */
  differences?: string;
  /** The same digest from when the archive was made. */
  differedAs: string;
  /** The first thing that went wrong, in words. */
  remark: string;
  /** Why it could not be checked. */
  error?: string;
  known: string[];
}

/** The lines since the last withdrawal or move, which frees the path for another archive. */
export function linesInForce(lines: readonly Line[]): Line[] {
  return lines.slice(lines.findLastIndex(({ change }) => change === 'withdrawn') + 1);
}

/** The reference state: the last that was accepted, or else the first with right checksums. */
function referenceIn(lines: readonly Line[]): Line | undefined {
  // So that sorting the rows in a spreadsheet cannot make a swapped archive the first.
  const genuine = lines.filter(({ harm }) => harm !== 'swapped' && harm !== 'altered');
  return (
    lines.findLast(({ change }) => change === 'accepted') ?? genuine.find(({ checksums }) => checksums === 'right')
  );
}

/** The line that says which archive belongs at a path. */
export function ownerIn(lines: readonly Line[]): Line | undefined {
  return referenceIn(lines) ?? lines.find(({ id, harm }) => id && harm !== 'swapped');
}

/** The digest of the differences that were accepted, also at an earlier path. */
export function acceptedDifferences(lines: readonly Line[]): string {
  const reference = referenceIn(lines);
  return reference?.change === 'accepted' || reference?.change === 'moved' ? reference.differences : '';
}

/** Without letter case and spaces, and without the apostrophe that keeps a spreadsheet from reading a formula. */
export function accessionKeyOf(accession = ''): string {
  return accession.replace(/^'|\s/g, '').toLowerCase();
}

export function isSameAccession(a: { accession: string }, b: { accession: string }): boolean {
  return a.accession !== '' && accessionKeyOf(a.accession) === accessionKeyOf(b.accession);
}

function findHarm(found: Check, lines: readonly Line[]): { harm: Harm; detail: string } | undefined {
  const [reference, owner] = [referenceIn(lines), ownerIn(lines)];
  if (found.isMissing && lines.length > 0) return { harm: 'missing', detail: 'It is no longer there.' };
  if (owner && found.id && found.id !== owner.id) {
    const detail = isSameAccession(owner, found)
      ? `Another version of "${owner.title}" has taken its place. Each version needs a file of its own.`
      : `It was an archive of "${owner.title}", and is now another, of "${found.title}".`;
    return { harm: 'swapped', detail };
  }
  const isOther = reference !== undefined && found.sha512 !== '' && found.sha512 !== reference.sha512;
  if (found.error !== undefined) return { harm: isOther ? 'altered' : 'not checked', detail: found.error };
  if (!found.hasRightChecksums) return { harm: 'altered', detail: found.remark };
  if (isOther) return { harm: 'altered', detail: "It agrees with its own checksums, but not with the ledger's." };
  if (found.differences === undefined) {
    // A check of checksums alone cannot clear what a replay found.
    const replayed = lines.findLast(({ fidelity, harm }) => fidelity && (!harm || harm === 'drifted'));
    const isOpen = replayed?.harm && !lines.slice(lines.indexOf(replayed)).some(({ change }) => change === 'accepted');
    return isOpen ? { harm: 'drifted', detail: replayed.remark } : undefined;
  }
  const isKnown = ['', found.differedAs, acceptedDifferences(lines)].includes(found.differences);
  return isKnown ? undefined : { harm: 'drifted', detail: found.remark };
}

/** `lines` are those in force, oldest first. With `accepts`, what is found becomes the reference if it can. */
export function standingOf(found: Check, lines: readonly Line[], now: string, accepts: boolean): Standing {
  const last = lines.at(-1);
  const common = { known: found.known, lastChecked: last?.date };
  const { harm, detail } = findHarm(found, lines) ?? {};
  if (!harm) {
    const known = found.differences ? [...found.known, 'The copy differs from the original.'] : found.known;
    const wasHarmed = last?.harm && last.harm !== 'not checked';
    return { ...common, known, change: !last ? 'new' : wasHarmed ? 'put right' : 'unchanged' };
  }
  if (accepts && (harm === 'missing' || (found.hasRightChecksums && found.error === undefined))) {
    return { ...common, change: harm === 'missing' ? 'withdrawn' : 'accepted', detail };
  }
  const isSame = last?.harm === harm && last.sha512 === found.sha512;
  const since = isSame ? lines[lines.findLastIndex((line) => line.harm !== harm) + 1]?.date : now;
  const owner = harm === 'drifted' ? undefined : ownerIn(lines);
  const expected = owner && { title: owner.title, artist: owner.artist, accession: owner.accession };
  return { ...common, change: isSame ? 'unchanged' : harm, harm, since, detail, expected };
}
