/** The library without the app, which is built on these functions alone. */
export { audit, type AuditOptions } from './commands/audit.js';
export { exportArchive } from './commands/export/export.js';
export type { ExportOptions } from './commands/export/options.js';
export { describeSite } from './report/site.js';
export { fix, type FixOptions } from './commands/fix/fix.js';
export type { FixResult } from './commands/fix/result.js';
export { describeFix } from './commands/fix/words.js';
export { forecast, type ForecastOptions } from './commands/forecast/forecast.js';
export { optimize, type OptimizeOptions } from './commands/optimize.js';
export { play, type Player, type PlayOptions } from './commands/play.js';
export { record, type RecordOptions } from './commands/record.js';
export { review, type ReviewOptions } from './commands/review.js';
export { describeKey, makeKey } from './commands/make-key.js';
export { vendor } from './commands/vendor/vendor.js';
export type { VendorOptions } from './commands/vendor/options.js';
export { vendorList, type VendorListOptions } from './commands/vendor/list.js';
export { verify } from './commands/verify/verify.js';
export type { VerifyOptions } from './commands/verify/options.js';
export {
  list,
  USUAL_LEDGER,
  type ListedArchive,
  type ListOptions,
  type ListResult,
  type PastCheck,
} from './commands/list/list.js';
export {
  describeArchive,
  readPicture,
  readPortrait,
  type ArchiveDescription,
  type NumberedFinding,
} from './commands/list/describe.js';
export { conclusionOfResult } from './commands/results.js';
export { startBrowser, type SharedBrowser } from './browser/browser.js';
export { PreserveError, type Explanation } from './util/errors.js';
export type { Finding } from './archive/record.js';
export type {
  ArchiveResult,
  AuditResult,
  ExportResult,
  ForecastResult,
  MakeKeyResult,
  OptimizeResult,
  RecordResult,
  ReviewResult,
  VendorListResult,
  VendorResult,
  VerifyResult,
} from './commands/results.js';
export type { Verdict } from './verify/verdict.js';

export { describeRisk, type Risk } from './report/risks.js';
