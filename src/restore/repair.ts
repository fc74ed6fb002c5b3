import type { Capture, TextFile } from '../capture/capture.js';
import type { Source } from '../source/source.js';
import type { Edit } from '../text/text.js';

/** A face that the conservator supplies. */
export interface SuppliedFont {
  family: string;
  bytes: Buffer;
}

export interface Editing {
  file: TextFile;
  edits: Edit[];
  /** A `Content-Type` in place of the server's. */
  type?: string;
  /** New files, by URL. */
  added?: Record<string, string>;
}

/** Other bytes for a whole file. */
export interface Replacement {
  url: string;
  type: string;
  bytes: Buffer;
  /** What it was and what it is, for the log. */
  summary: { before: string; after: string };
}

export type Change = Editing | Replacement;

/** What a repair may draw on, besides the capture. */
export interface Means {
  fonts: readonly SuppliedFont[];
  /** The work as it now is. */
  source: Source;
  /** It is only tried, to learn whether it is needed. */
  isTrial?: boolean;
}

export interface Repair {
  id: string;
  /** Why it is made, for the conservator. */
  reason: string;
  /** It must leave the picture as it is, or be withdrawn. */
  isInvisible?: boolean;
  /** Its effect shows only with scripts off. */
  showsWithoutScripts?: boolean;
  /** No changes if the work does not need it, or has had it. */
  plan(capture: Capture, means: Means): Change[] | Promise<Change[]>;
}

/** The changes that `edit` wants in each of the work's text files. */
export function editEach({ texts }: Pick<Capture, 'texts'>, edit: (file: TextFile) => Edit[]): Editing[] {
  return [...texts.values()].map((file) => ({ file, edits: edit(file) })).filter(({ edits }) => edits.length > 0);
}
