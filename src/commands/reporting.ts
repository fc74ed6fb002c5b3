/** The options and steps that `audit`, `vendor` and `verify` share for their condition report. */
import type { RenderContext } from '../browser/render.js';
import { pdfOf } from '../report/pdf.js';
import { checkNumber } from './options.js';
import type { OutputGuard } from './outputs/guard.js';

export interface ReportOptions {
  /** A Markdown file with the conservator's own text, for the report. */
  notes?: string;
  /** A file to write the report to, for print. */
  pdf?: string;
}

export interface EditionOptions {
  /** How many other outputs of a generative work to draw. */
  editions?: number;
}

const MAX_EDITIONS = 48;

export function editionCountOf({ editions }: EditionOptions): number {
  return editions === undefined ? 0 : checkNumber('--editions', editions, 1, MAX_EDITIONS);
}

export async function saveReport(
  context: Omit<RenderContext, 'conditions'>,
  guard: OutputGuard,
  { html, pdf }: { html?: string; pdf?: string },
  write: () => string,
): Promise<void> {
  if (!html && !pdf) return;
  const page = write();
  if (html) await guard.save(html, page);
  if (pdf) await guard.save(pdf, await pdfOf(context, page));
}
