import type { Capture, Trial } from '../capture/capture.js';
import type { CallSite } from '../page/api.js';

/** From the least to the most serious. */
export const SEVERITIES = ['note', 'warning', 'error'] as const;

export type Severity = (typeof SEVERITIES)[number];

/** A finding as a rule states it. */
export interface Problem {
  severity: Severity;
  message: string;
  advice: string;
  /** The most telling place first. With none, the finding is about the start page. */
  sites: CallSite[];
  /** How often it occurs, if more often than `sites` shows. */
  count?: number;
  /** The work is not whole today. */
  isDamage?: boolean;
  /** What the work looks like without the thing in question. */
  trial?: Trial;
  /** The repair of `--restore` that can mend it. */
  repair?: string;
}

export interface Rule {
  id: string;
  check(capture: Capture): Problem[];
}
