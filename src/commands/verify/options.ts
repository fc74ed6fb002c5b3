import type { CollectionOptions } from '../collection/run.js';
import type { BrowserOptions, EngineOptions, SourceOptions } from '../options.js';
import type { ReportOptions } from '../reporting.js';

export interface VerifyOptions extends BrowserOptions, EngineOptions, SourceOptions, CollectionOptions, ReportOptions {
  /** A folder for the pictures of any difference. Default: a new temporary folder. */
  diffs?: string;
  /** Do not replay. This needs no browser. */
  checksumsOnly?: boolean;
  /** Today's folder or address of the work, or another archive of it, to compare with the snapshot. */
  against?: string;
  /** PEM files of public keys, one of which must have signed each archive's review, and of timestamp authorities. */
  trust?: readonly string[];
  /** A CSV file to add each check to. With it, only harm since an archive's arrival fails. */
  ledger?: string;
  /** With a ledger: take what is found as the state to hold these archives to from now on. */
  accept?: boolean;
}
