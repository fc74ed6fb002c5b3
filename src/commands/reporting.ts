/** The options and steps that `audit`, `vendor` and `verify` share for their condition report. */
import { readFile, stat } from 'node:fs/promises';
import type { RenderContext } from '../browser/render.js';
import { describeFileError, PreserveError } from '../errors.js';
import { formatBytes } from '../limits.js';
import { pdfOf } from '../report/pdf.js';
import { saveFile } from '../storage/atomic-write.js';
import { bodyOf, type Body } from '../storage/body.js';
import { decodeTyped } from '../text/typed-text.js';

export interface ReportOptions {
  /** A Markdown file with the conservator's own text, for the report. */
  notes?: string;
  /** A file to write the report to, for print. */
  pdf?: string;
}

const LARGEST_NOTES = 2 ** 20;

export async function readNotes({ notes: file }: ReportOptions): Promise<{ body: Body; text: string } | undefined> {
  if (file === undefined) return undefined;
  const read = async (): Promise<Buffer | undefined> =>
    (await stat(file)).size > LARGEST_NOTES ? undefined : readFile(file);
  const bytes = await read().catch((error: unknown) => {
    throw new PreserveError(
      `Cannot read the notes ${file}: ${describeFileError(error)}.`,
      'Check the path after --notes.',
    );
  });
  const text = bytes && decodeTyped(bytes).text;
  if (bytes && text !== undefined && !/\0|^(%PDF-|\{\\rtf)/.test(text)) return { body: bodyOf(bytes), text };
  throw new PreserveError(
    `${file} is not a text file of at most ${formatBytes(LARGEST_NOTES)}.`,
    'Save the notes as plain text or Markdown.',
  );
}

export async function saveReport(
  context: Omit<RenderContext, 'conditions'>,
  { html, pdf }: { html?: string; pdf?: string },
  write: () => string,
): Promise<void> {
  if (!html && !pdf) return;
  const page = write();
  if (html) await saveFile(html, page);
  if (pdf) await saveFile(pdf, await pdfOf(context, page));
}
