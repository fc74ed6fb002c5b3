/** The lines in which two versions of a text file differ. */
import { structuredPatch } from 'diff';
import * as z from 'zod/mini';
import { gunzipped } from '../formats/gzip.js';
import { decodeText } from '../formats/text.js';
import { readBody, type Body } from '../util/body.js';

export const ChangedLines = z.object({
  file: z.string(),
  /** `line` is where it starts in the first version. Long lines are cut around their first difference. */
  hunks: z.array(z.object({ line: z.int(), removed: z.array(z.string()), added: z.array(z.string()) })),
  /** More has changed than is given. */
  isCut: z.boolean(),
});

export type ChangedLines = z.infer<typeof ChangedLines>;

const LARGEST_TEXT = 2 ** 22;
/** The time that a diff takes grows with the square of its length. */
const MAX_EDITS = 2000;
const [MAX_HUNKS, MAX_LINES, LONGEST_LINE, CONTEXT] = [10, 12, 200, 40];

/** Undefined for a file that is not text. */
function textOf(body: Body): string | undefined {
  if (body.size > LARGEST_TEXT) return undefined;
  const stored = readBody(body);
  const { text } = decodeText(gunzipped(stored) ?? stored, 'js');
  return text.includes('\0') ? undefined : text;
}

/** A minified file is one line, so the place where it departs from `other` is shown. */
function excerpt(line: string, other = ''): string {
  let same = 0;
  while (same < line.length && line[same] === other[same]) same++;
  const start = line.length > LONGEST_LINE ? Math.max(0, same - CONTEXT) : 0;
  return `${start > 0 ? '…' : ''}${line.slice(start, start + LONGEST_LINE)}${line.length > start + LONGEST_LINE ? '…' : ''}`;
}

/** Undefined unless both are text. */
export function changedLines(file: string, before: Body, after: Body): ChangedLines | undefined {
  const [was, is] = [textOf(before), textOf(after)];
  if (was === undefined || is === undefined) return undefined;
  const options = { context: 0, stripTrailingCr: true, maxEditLength: MAX_EDITS };
  const patch = structuredPatch(file, file, was, is, undefined, undefined, options);
  const hunks = (patch?.hunks ?? []).map(({ oldStart, lines }) => {
    const signed = (sign: string): string[] => lines.flatMap((line) => (line.startsWith(sign) ? line.slice(1) : []));
    return { line: oldStart, removed: signed('-'), added: signed('+') };
  });
  const shown = (lines: string[], others: string[]): string[] =>
    lines.slice(0, MAX_LINES).map((line, index) => excerpt(line, others[index]));
  return {
    file,
    hunks: hunks
      .slice(0, MAX_HUNKS)
      .map(({ line, removed, added }) => ({ line, removed: shown(removed, added), added: shown(added, removed) })),
    isCut:
      !patch ||
      hunks.length > MAX_HUNKS ||
      hunks.some(({ removed, added }) => Math.max(removed.length, added.length) > MAX_LINES),
  };
}
