import type { Capture, TextFile } from '../capture/capture.js';
import type { Edit } from '../content/text.js';

/** A face that the conservator supplies. */
export interface SuppliedFont {
  family: string;
  bytes: Buffer;
}

export interface Change {
  file: TextFile;
  edits: Edit[];
  /** New files, by URL. */
  added?: Record<string, string>;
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
  plan(capture: Capture, fonts: readonly SuppliedFont[]): Change[] | Promise<Change[]>;
}

/** The changes that `edit` wants in each of the work's text files. */
export function editEach({ texts }: Pick<Capture, 'texts'>, edit: (file: TextFile) => Edit[]): Change[] {
  return [...texts.values()].map((file) => ({ file, edits: edit(file) })).filter(({ edits }) => edits.length > 0);
}
