/** What the page and the server say to each other. The page imports only the types. */
import * as z from 'zod/mini';
import type { ArchiveDescription, ArchiveResult, Explanation, ListedArchive } from '../library.js';

const text = z.optional(z.string());
/** A path from the folder of archives. */
const archive = z.string();

/** A file or folder within an upload. */
const Uploaded = z.object({ upload: z.string(), name: z.string() });

export const Intake = z.object({
  kind: z.literal('intake'),
  from: z.union([
    Uploaded,
    z.object({ address: z.string() }),
    z.object({ archive }),
    z.object({ sample: z.literal(true) }),
  ]),
  /** `from` is a spreadsheet of works. */
  isList: z.optional(z.boolean()),
  /** Write a mended source folder in place of an archive. */
  isFix: z.optional(z.boolean()),
  byHand: z.optional(z.boolean()),
  notes: text,
  supply: z.optional(z.record(z.string(), Uploaded)),
  /** They go to `vendor` as they are. */
  options: z.object({
    ...{ title: text, artist: text, year: text, medium: text, edition: text, creditLine: text },
    ...{ accession: text, organization: text, rights: text, entry: text, wayback: text },
    restore: z.optional(z.boolean()),
    video: z.optional(z.boolean()),
    editions: z.optional(z.number()),
  }),
});

export const JobRequest = z.union([
  Intake,
  z.object({ kind: z.literal('check-all') }),
  z.object({ kind: z.enum(['check', 'accept', 'report', 'forecast']), archive }),
  z.object({ kind: z.literal('compare'), archive, other: archive }),
  z.object({ kind: z.literal('export'), archive, format: z.enum(['wacz', 'site']) }),
]);

export const ReviewRequest = z.object({
  by: z.string(),
  intended: z.record(z.string(), z.string()),
  answered: z.record(z.string(), z.string()),
  ...{ acceptRestoration: text, remark: text, timestamp: text, passphrase: text },
  signs: z.boolean(),
});

export type Uploaded = z.infer<typeof Uploaded>;
export type Intake = z.infer<typeof Intake>;
export type JobRequest = z.infer<typeof JobRequest>;
export type ReviewRequest = z.infer<typeof ReviewRequest>;

export interface Headline {
  text: string;
  tone: 'good' | 'doubt' | 'bad';
  /** The archive that it is about, if there is one. */
  archive?: string;
}

export interface Outcome {
  headlines: Headline[];
  /** Lists to unfold, such as the changes of a fix. */
  sections?: { heading: string; lines: string[] }[];
  /** For the check of one archive. Its pictures are files of the job. */
  result?: ArchiveResult;
  risks?: ArchiveDescription['risks'];
  /** A file of the job, to save. */
  download?: string;
}

export interface Job {
  id: number;
  request: JobRequest;
  title: string;
  state: 'waiting' | 'running' | 'done' | 'failed' | 'cancelled';
  step?: string;
  progress?: { done: number; total: number };
  /** A window is open for a person to play in. */
  isPlaying?: boolean;
  /** The numbers of its latest screenshots. */
  frames: number[];
  outcome?: Outcome;
  error?: Explanation;
}

/** Sent whenever it changes. */
export interface Status {
  jobs: Job[];
  /** The archive that is showing for a gallery. */
  gallery?: string;
}

export interface Collection {
  folder: string;
  archives: ListedArchive[];
}

export interface KeyStatus {
  file: string;
  exists: boolean;
  fingerprint?: string;
}
