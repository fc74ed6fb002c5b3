import type { Capture, Trial } from '../capture/capture.js';
import type { CallSite } from '../page/api.js';

/** From the least to the most serious. */
export const SEVERITIES = ['note', 'warning', 'error'] as const;

export type Severity = (typeof SEVERITIES)[number];

/** What a finding is about: a threat to the work, the insides of a library, or the artist's polish. */
export const CONCERNS = ['work', 'library', 'polish'] as const;

export type Concern = (typeof CONCERNS)[number];

/** A finding as a rule states it. */
export interface Problem {
  severity: Severity;
  message: string;
  advice: string;
  /** What to say in its place to someone who is reading an archive of the work. */
  adviceInArchive?: string;
  /** Nothing of the work is at stake. */
  isPolish?: boolean;
  /** The most telling place first. With none, the finding is about the start page. */
  sites: CallSite[];
  /** How often it occurs, if more often than `sites` shows. */
  count?: number;
  /** The work is not whole today. */
  isDamage?: boolean;
  /** Whether a visitor misses anything cannot be judged. */
  isQuestion?: boolean;
  /** What a visitor does to meet it. */
  steps?: string[];
  /** What the work looks like without the thing in question. */
  trial?: Trial;
  /** The repair of `--restore` that can mend it. */
  repair?: string;
}

export interface Rule {
  id: string;
  /** All its findings are polish. */
  isCraft?: boolean;
  /** Its findings are about the code at their sites, which may be a library's, and not about what that code loads. */
  isAboutCode?: boolean;
  check(capture: Capture): Problem[];
}
