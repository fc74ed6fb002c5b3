/** What the commands return, and print with `--json`. docs/output.schema.json is made from these. */
import * as z from 'zod/mini';
import { ChecksumProblem } from '../archive/bag/check.js';
import {
  Conditions,
  Editions,
  Environment,
  Finding,
  Font,
  Library,
  Reference,
  Video,
  Work,
  type ArchiveRecord,
  type Examination,
} from '../archive/record.js';
import { Reach } from '../archive/route-record.js';
import { conclusionOf, type Conclusion } from '../report/conclusion.js';
import { dependenciesOf } from '../report/dependencies.js';
import { WorkForecast } from '../report/forecast.js';
import { repairsMade } from '../report/html/findings.js';
import { Risk, risksOf } from '../report/risks.js';
import { healthWord, summariseExploration } from '../report/sentences.js';
import { Site } from '../report/site.js';
import { Changes } from '../verify/against.js';
import { Standing } from '../verify/ledger/standing.js';
import { Review } from '../verify/review.js';
import { EngineResult, survives } from '../verify/second-engine.js';
import { allOf, isPass, RestoredVerdict, restoredVerdict, Verdict, type Judgements } from '../verify/verdict.js';
import { FixResult } from './fix/result.js';
import { ListResult } from './list/list.js';

const Dependency = z.object({
  url: z.string(),
  roles: z.array(z.string()),
  state: z.enum([
    'live',
    'supplied',
    'captured',
    'web-archive',
    'redirect',
    'dead',
    'not-checked',
    'held-back',
    'tracker',
    'refused',
  ]),
  size: z.optional(z.int()),
});

const Explored = z.object({
  pages: z.int(),
  seconds: z.number(),
  gestures: z.int(),
  seeds: z.int(),
  screens: z.int(),
  returns: z.int(),
  cutShort: z.array(z.string()),
});

const Examined = z.extend(Reach, {
  work: Work,
  findings: z.array(Finding),
  /** The forecast, the most urgent first. */
  risks: z.array(Risk),
  reference: z.optional(Reference),
  editions: z.optional(Editions),
  dependencies: z.array(Dependency),
  libraries: z.array(Library),
  fonts: z.array(Font),
  explored: Explored,
  conditions: Conditions,
  environment: Environment,
});

/** `passed` is true when the command line would exit with 0. */
export const AuditResult = z.object({
  command: z.literal('audit'),
  passed: z.boolean(),
  health: Verdict.shape.health,
  questions: Verdict.shape.questions,
  engines: z.optional(z.array(EngineResult)),
  ...Examined.shape,
});

export const VendorResult = z.object({
  command: z.literal('vendor'),
  passed: z.boolean(),
  archive: z.string(),
  ...Verdict.shape,
  restored: z.optional(RestoredVerdict),
  engines: z.optional(z.array(EngineResult)),
  ...Examined.shape,
  leftOut: z.array(z.object({ name: z.string(), reason: z.string() })),
  /** Its path in the archive. */
  video: z.optional(Video),
});

export const RecordResult = z.extend(VendorResult, { command: z.literal('record') });

const Explanation = z.object({
  message: z.string(),
  advice: z.string(),
  /** If the start page is unclear: the pages to choose from. */
  candidates: z.optional(z.array(z.string())),
});

/** The verdict's fields are absent if the work was not replayed. */
export const ArchiveResult = z.object({
  archive: z.string(),
  passed: z.boolean(),
  /** Why this archive could not be checked at all. */
  error: z.optional(Explanation),
  checksums: z.optional(
    z.object({
      ok: z.boolean(),
      files: z.int(),
      problems: z.array(ChecksumProblem),
    }),
  ),
  ...z.partial(Verdict).shape,
  restored: z.optional(RestoredVerdict),
  engines: z.optional(z.array(EngineResult)),
  against: z.optional(Changes),
  /** The review beside it, if there is one or `--trust` requires one. */
  review: z.optional(Review),
  /** With a ledger: how this check compares with the earlier ones. */
  ledger: z.optional(Standing),
  /** The result comes from an earlier, interrupted run. */
  resumed: z.optional(z.boolean()),
  work: z.optional(Work),
  findings: z.optional(z.array(Finding)),
});

export const VerifyResult = z.object({
  command: z.literal('verify'),
  passed: z.boolean(),
  archives: z.array(ArchiveResult),
});

export const VendorListResult = z.object({
  command: z.literal('vendor-list'),
  passed: z.boolean(),
  archives: z.array(ArchiveResult),
  /** How the columns of a table were read. One without `readAs` was ignored. */
  columns: z.array(z.object({ heading: z.string(), readAs: z.optional(z.string()) })),
  warnings: z.array(z.string()),
});

export const ForecastResult = z.object({
  command: z.literal('forecast'),
  passed: z.boolean(),
  /** The most urgent first. */
  works: z.array(WorkForecast),
  /** The page with the pictures, if one was written. */
  report: z.optional(z.string()),
});

export const ExportResult = z.object({
  command: z.literal('export'),
  passed: z.boolean(),
  out: z.string(),
  format: z.enum(['wacz', 'warc', 'site']),
  /** For a site, the number of its files. */
  responses: z.int(),
  site: z.optional(Site),
  /** What a web-archive system is known not to replay, or what is wrong with a site. */
  warnings: z.array(z.string()),
});

export const OptimizeResult = z.object({
  command: z.literal('optimize'),
  passed: z.boolean(),
  out: z.string(),
  bytesBefore: z.int(),
  bytesAfter: z.int(),
  pointsSaved: z.int(),
  steps: z.array(
    z.object({
      step: z.string(),
      outcome: z.enum(['kept', 'dropped', 'nothing-to-do']),
      bytesSaved: z.int(),
      pointsSaved: z.int(),
      note: z.optional(z.string()),
    }),
  ),
});

export const ReviewResult = z.object({
  command: z.literal('review'),
  passed: z.literal(true),
  archive: z.string(),
  sha512: z.string(),
  /** The review's file, and all its entries. The last is the new one. */
  file: z.string(),
  entries: Review.shape.entries,
});

export const MakeKeyResult = z.object({
  command: z.literal('make-key'),
  passed: z.literal(true),
  /** The two files. */
  key: z.string(),
  publicKey: z.string(),
  fingerprint: z.string(),
});

const Failure = z.object({ passed: z.literal(false), error: Explanation });

export const Output = z.union([
  AuditResult,
  VendorResult,
  RecordResult,
  VerifyResult,
  VendorListResult,
  OptimizeResult,
  ExportResult,
  ForecastResult,
  FixResult,
  ListResult,
  ReviewResult,
  MakeKeyResult,
  Failure,
]);

export type AuditResult = z.infer<typeof AuditResult>;
export type VendorResult = z.infer<typeof VendorResult>;
export type RecordResult = z.infer<typeof RecordResult>;
export type ArchiveResult = z.infer<typeof ArchiveResult>;
export type OptimizeResult = z.infer<typeof OptimizeResult>;
export type VendorListResult = z.infer<typeof VendorListResult>;
export type ForecastResult = z.infer<typeof ForecastResult>;
export type ExportResult = z.infer<typeof ExportResult>;
export type ReviewResult = z.infer<typeof ReviewResult>;
export type MakeKeyResult = z.infer<typeof MakeKeyResult>;
export type VerifyResult = z.infer<typeof VerifyResult>;

export function summarise(examination: Examination): z.infer<typeof Examined> {
  const { work, findings, libraries, fonts, conditions, environment, reach, unreached } = examination;
  return {
    work,
    findings,
    risks: risksOf(findings, repairsMade(examination)),
    reference: examination.reference,
    editions: examination.editions,
    dependencies: dependenciesOf(examination),
    libraries,
    fonts,
    reach,
    unreached,
    explored: summariseExploration(examination),
    conditions,
    environment,
  };
}

export function summariseJudgements(
  record: ArchiveRecord,
  judgements: Judgements,
  engine?: EngineResult,
): Verdict & { passed: boolean; restored?: RestoredVerdict; engines?: EngineResult[] } {
  return {
    passed: allOf(judgements).every(({ verdict }) => isPass(verdict)) && (!engine || survives(engine)),
    ...judgements.judgement.verdict,
    restored: restoredVerdict(record, judgements.restored),
    engines: engine && [engine],
  };
}

export function verdictOf(result: ArchiveResult): Verdict | undefined {
  return Verdict.safeParse(result).data;
}

/** The headline of a report on this result, and its tone. */
export function conclusionOfResult(result: ArchiveResult): Conclusion {
  const { checksums, restored, engines, against, review, ledger: standing } = result;
  return conclusionOf({
    verdict: verdictOf(result),
    checksums: checksums?.problems,
    restored,
    engine: engines?.[0],
    against,
    review,
    standing,
  });
}

/** The cells of a table. Nothing is said of the work in an archive whose checksums are wrong. */
export function verdictWordsOf(result: ArchiveResult): Record<'checksums' | 'fidelity' | 'health' | 'reach', string> {
  const { checksums } = result;
  const { fidelity = '', health, settled, reach = '' } = checksums?.ok === false ? {} : result;
  return {
    checksums: checksums ? (checksums.ok ? 'right' : 'wrong') : '',
    fidelity,
    health: !health ? '' : settled === 'restored' ? settled : healthWord({ health, settled }),
    reach,
  };
}
