/**
 * The schema of `capture.json` in the current format. An archive is untrusted, so its record is validated against this.
 * A new field needs a value for older archives in migrate.ts. Stored names never change; docs/glossary.md maps them to
 * those in the code.
 */
import * as z from 'zod/mini';
import { CONCERNS, SEVERITIES } from '../audit/rule.js';
import { KEYS } from '../browser/conditions.js';
import { PlayedInput, PlayOpening } from '../browser/page/played-steps.js';
import { EDITION_CAUSES, REFERENCE_OUTCOMES } from '../capture/capture.js';
import { PlayRecord } from '../capture/play-record.js';
import { ROLES } from '../formats/references/roles.js';
import { CONTAINERS, DELIVERY_FORMATS } from '../input/deliveries/delivery.js';
import { PIECE_KINDS, REFERENCE_ORIGINS } from '../input/piece.js';
import { FAILURES } from '../input/source.js';
import { LONGEST_WAIT } from '../util/limits.js';
import { Exploration, Reach, Route, TraceRecord } from './route-record.js';

export const FORMAT = 2;

export const LARGEST_VIEWPORT = 8192;

const text = z.string();
const texts = z.array(text);
const whole = z.int().check(z.gte(0));
const share = z.number().check(z.gte(0), z.lte(1));
const address = text.check(z.refine((value) => URL.canParse(value)));
const webAddress = address.check(z.regex(/^https?:/));
const side = z.int().check(z.gte(1), z.lte(LARGEST_VIEWPORT));

export const Box = z.object({ x: whole, y: whole, width: whole, height: whole });
const Site = z.object({ url: text, line: z.number() });
const Place = z.object({ file: text, line: z.number(), source: z.optional(text) });

export const Finding = z.object({
  rule: text,
  severity: z.enum(SEVERITIES),
  /** Absent in format 1, where it is taken to be `work`. */
  concern: z.optional(z.enum(CONCERNS)),
  message: text,
  advice: text,
  location: z.object({ file: text, line: z.number() }),
  /** `location` again, with its source line, and up to four more. */
  places: z.array(Place),
  count: whole,
  /** The missing files that it is about. */
  files: z.optional(texts),
  /** It makes the work's health `damaged`. */
  damage: z.boolean(),
  /** The tool cannot judge whether a visitor misses anything. */
  question: z.optional(z.boolean()),
  /** The steps that reproduce it. */
  steps: z.optional(texts),
  /** The repair of `--restore` that can mend it. */
  repair: z.optional(text),
  /** Its entry in the forecast: see `Threat`. */
  risk: z.optional(
    z.object({
      cause: text,
      browser: text,
      affects: z.enum(['original', 'copy', 'both']),
      date: z.optional(z.iso.date()),
      source: z.optional(text),
      breaks: z.optional(z.boolean()),
      isOtherEngine: z.optional(z.boolean()),
    }),
  ),
  /** What was blocked, how much that changes the picture, and the paths of the two pictures. See docs/findings.md. */
  harm: z.optional(
    z.object({
      share,
      gone: z.optional(share),
      altered: z.optional(share),
      loss: z.optional(text),
      before: text,
      after: text,
    }),
  ),
});

export const Conditions = z.object({
  seed: z.int(),
  date: z.iso.datetime(),
  timeZone: text.check(z.regex(/^[\w/+-]+$/)),
  locale: text.check(z.regex(/^[a-z]{2,3}(-\w+)*$/)),
  viewport: z.object({ width: side, height: side }),
  clock: z.literal([1, 2]),
  awaitsFrames: z.optional(z.boolean()),
});

export const Environment = z.object({ browser: text, os: text, fonts: texts });

const Step = z.union([
  z.object({ do: z.enum(['hover', 'click', 'drag', 'wheel']), x: z.number(), y: z.number() }),
  z.object({ do: z.literal('key'), key: z.enum(KEYS) }),
  z.object({ do: z.literal('scroll'), x: z.optional(z.number()), y: z.number() }),
  z.object({ do: z.enum(['wait', 'skip']), ms: z.number().check(z.gte(0), z.lte(LONGEST_WAIT)) }),
  z.object({ do: z.literal('frame'), label: text }),
  PlayOpening,
  z.object({ do: z.literal('hand'), input: PlayedInput }),
]);

const Page = z.object({
  url: webAddress,
  /** The pages to visit first, for the cookies and storage that they set. */
  approach: z.array(z.object({ url: webAddress, route: Route })),
  score: z.array(Step),
  frames: z.array(z.object({ label: text, path: text, unstable: z.array(Box) })),
  errors: z.array(z.object({ message: text, site: z.optional(Site), afterHeldBack: z.optional(z.literal(true)) })),
  unverifiable: z.optional(text),
  /** The render did not finish, so there is nothing to replay. */
  interrupted: z.boolean(),
  exploration: Exploration,
  /** The routes that exploring took, each from a fresh tab. Format 1 has none. */
  routes: z.optional(z.array(Route)),
  /** The holdout visit to the original: its conditions, and a trace of each route. */
  stranger: z.optional(
    z.object({ conditions: Conditions, scale: z.number().check(z.gte(1), z.lte(4)), traces: z.array(TraceRecord) }),
  ),
  /** Present if `score`, the replay script, is a recorded play that starts on this page. */
  play: z.optional(PlayRecord),
});

const Provenance = z.union([
  z.object({ kind: z.literal('file'), name: text }),
  z.object({ kind: z.literal('mirror'), name: text }),
  z.object({ kind: z.literal('capture'), date: z.optional(text) }),
  z.object({ kind: z.literal('repair') }),
  z.object({ kind: z.literal('network'), date: text }),
  z.object({ kind: z.literal('web-archive'), url: text, date: text }),
]);

const Response = z.object({
  status: z.int().check(z.gte(100), z.lte(999)),
  /** The real error status of a page that is stored with status 200. */
  sentWith: z.optional(z.int().check(z.gte(400), z.lte(499))),
  headers: z.record(text, text),
  size: whole,
  sha512: text,
  from: Provenance,
  /** Absent for an empty redirect or error. */
  path: z.optional(text),
  /** The request headers that selected it, if the URL has several responses. */
  chosenBy: z.optional(z.record(text, text)),
});

const Resource = z.object({
  url: address,
  roles: z.array(z.enum(ROLES)),
  requested: z.boolean(),
  /** Requested during the baseline, and not only by exploring. */
  inBaseline: z.boolean(),
  askedBy: z.array(Site),
  animated: z.optional(z.boolean()),
  refusal: z.optional(text),
  response: z.optional(Response),
  /** Its other responses, which scripts selected through the request headers that its `Vary` names. */
  variants: z.optional(z.array(Response)),
  failure: z.optional(z.object({ kind: z.enum(FAILURES), detail: text })),
});

const Edit = z.object({ line: whole, reason: text, before: text, after: text });

const CopiedFile = z.object({
  path: text,
  url: z.optional(address),
  edits: z.array(Edit),
  /** The query parameters that may differ: cache busters, timestamps, and a JSONP callback's name. */
  query: z.optional(z.object({ cacheBusters: texts, timeParameters: texts, callback: z.optional(text) })),
});

const Copy = z.object({
  /** One for each of the record's pages, relative to the copy's folder. */
  pageUrls: texts,
  files: z.array(CopiedFile),
  /** Why it does not play by double-click; empty if it does. */
  needsServer: texts,
});

export const Intervention = z.object({
  repair: text,
  reason: text,
  outcome: z.enum(['invisible', 'visible', 'withdrawn']),
  note: z.optional(text),
  /** The fraction of drawn pixels that changed, and the pictures' paths. */
  pictures: z.optional(z.object({ share, before: text, after: text })),
  /** The pictures were taken with scripts off. */
  withoutScripts: z.boolean(),
  edits: z.array(z.extend(Edit, { file: text })),
});

const Restored = z.extend(Reach, {
  copy: Copy,
  pages: z.array(Page).check(z.minLength(1)),
  findings: z.array(Finding),
  interventions: z.array(Intervention),
});

export const Font = z.object({
  asked: texts,
  drawn: z.array(z.object({ family: text, webFont: z.boolean() })),
  sample: text,
});

export const Library = z.object({ name: text, version: z.optional(text), licence: z.optional(text), url: text });

const Description = z.object({
  title: text,
  artist: z.optional(text),
  year: z.optional(text),
  medium: z.optional(text),
  edition: z.optional(text),
  creditLine: z.optional(text),
  accession: z.optional(text),
  organization: z.optional(text),
  rights: z.optional(text),
});

/** The catalogue fields among `fields`. */
export function descriptionIn(fields: Description): Description {
  return z.partial(Description).parse(fields);
}

/** The web capture or package in which a work was delivered. A bag that is a folder has no size or checksum. */
const Delivery = z.object({
  format: z.enum(DELIVERY_FORMATS),
  name: text,
  size: z.optional(whole),
  sha512: z.optional(text),
  /** Its path in the archive, or else why only its checksum is kept. */
  path: z.optional(text),
  notKept: z.optional(text),
  /** The container that held the capture. `name`, `size` and `sha512` then describe the container. */
  within: z.optional(z.enum(CONTAINERS)),
});

export const Work = z.extend(Description, {
  name: text,
  kind: z.enum(PIECE_KINDS),
  entry: webAddress,
  /** The base URL of a work on disk, if it is not `http://work.localhost/`. */
  base: z.optional(webAddress),
  delivery: z.optional(Delivery),
});

/** The options that limited the capture. */
const Scope = z.object({
  at: z.array(whole),
  explore: whole,
  /** `--budget`, in seconds. Absent in archives of version 0.1.0. */
  budget: z.optional(z.number()),
  depth: whole,
  maxPages: whole,
  include: texts,
  exclude: texts,
});

/** How the work compares with a picture from its own day. `path` is that file, and the other two are for the report. */
export const Reference = z.object({
  outcome: z.enum(REFERENCE_OUTCOMES),
  likeness: share,
  origin: z.enum(REFERENCE_ORIGINS),
  path: text,
  before: text,
  after: text,
});

/** What chooses the output of a generative work, and pictures of other outputs. See `Editions` in the capture. */
export const Editions = z.object({
  causes: z.array(z.enum(EDITION_CAUSES)),
  evidence: z.enum(['seen', 'together', 'untried']),
  parameters: texts,
  unset: texts,
  others: z.array(z.object({ label: text, path: text })),
});

export const Video = z.object({
  path: text,
  seconds: z.number(),
  /** It shows the restored work, and it follows a recorded play. */
  isRestored: z.optional(z.boolean()),
  isPlayed: z.optional(z.boolean()),
});

const Examination = z.extend(Reach, {
  tool: z.object({ name: text, version: text }),
  date: z.iso.datetime(),
  work: Work,
  conditions: Conditions,
  scope: Scope,
  environment: Environment,
  pages: z.array(Page).check(z.minLength(1)),
  skippedPages: z.array(z.object({ url: text, reason: text })),
  resources: z.array(Resource),
  fonts: z.array(Font),
  libraries: z.array(Library),
  findings: z.array(Finding),
  reference: z.optional(Reference),
  editions: z.optional(Editions),
});

export const ArchiveRecord = z.extend(Examination, {
  format: z.literal(FORMAT),
  id: z.uuid(),
  /** The work's own files, with their original names and their paths in the archive. */
  files: z.array(
    z.object({ name: text, path: text, size: whole, sha512: text, modified: z.optional(z.iso.datetime()) }),
  ),
  leftOut: z.array(z.object({ name: text, reason: text })),
  play: Copy,
  restored: z.optional(Restored),
  /** The missing files for which the user gave one, by name or address. */
  supplied: z.optional(texts),
  /** The archive that it was made from. */
  addsTo: z.optional(z.object({ id: z.uuid(), date: z.iso.datetime() })),
  /** The paths of the conservator's notes and of the film. */
  notes: z.optional(text),
  video: z.optional(Video),
  /** The pictures that the notes name, by the address that they use. */
  notePictures: z.optional(z.array(z.object({ href: text, path: text }))),
  /** How the copies differed from the original when the archive was made: see `digestDifferences`. */
  differedAs: z.optional(text),
});

/** The record as stored. The checksums are added last, when all other files are final. */
export const StoredRecord = z.extend(ArchiveRecord, {
  /** The SHA-512 of every other payload file, by path. Repositories regenerate manifests, but not this. */
  checksums: z.record(text, text.check(z.regex(/^[\da-f]{128}$/))),
});

export type Description = Partial<z.infer<typeof Description>>;
export type DeliveryRecord = z.infer<typeof Delivery>;
export type EditionsRecord = z.infer<typeof Editions>;
export type Finding = z.infer<typeof Finding>;
export type PageRecord = z.infer<typeof Page>;
export type ResponseRecord = z.infer<typeof Response>;
export type ResourceRecord = z.infer<typeof Resource>;
export type InterventionRecord = z.infer<typeof Intervention>;
export type RestoredRecord = z.infer<typeof Restored>;
export type CopyRecord = z.infer<typeof Copy>;
/** What an audit and an archive both say about a work. */
export type Examination = z.infer<typeof Examination>;
export type ArchiveRecord = z.infer<typeof ArchiveRecord>;
export type StoredRecord = z.infer<typeof StoredRecord>;
