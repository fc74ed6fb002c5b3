import type { RenderContext } from '../browser/render.js';
import type { Capture, TextFile } from '../capture/capture.js';
import { liftEdits } from '../formats/references/markup.js';
import type { Edit } from '../formats/text.js';
import type { Source } from '../input/source.js';
import { groupBy } from '../util/collections.js';
import type { Place } from './obsolete/changed-meanings.js';

/** A font that the conservator supplies. */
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
  added?: Record<string, string | Buffer>;
}

/** Replaces the whole content of a file. */
export interface Replacement {
  url: string;
  type: string;
  bytes: Buffer;
  /** A description of the old and new content, for the log. */
  summary: { before: string; after: string };
}

export type Change = Editing | Replacement;

/** What a repair can use besides the capture. */
export interface RepairContext {
  fonts: readonly SuppliedFont[];
  /** The work with all earlier repairs applied. */
  source: Source;
  /** For a repair that needs a browser. A trial has none. */
  context?: RenderContext;
  /** The repair is only being tried, to find out whether it is needed. */
  isTrial?: boolean;
}

export interface Repair {
  id: string;
  /** What it does and why, for the conservator. */
  reason: string;
  /** It must leave the picture unchanged, or it is withdrawn. */
  isInvisible?: boolean;
  /** With `isInvisible`: edges may be smoothed differently. That is reported as a visible change. */
  mayChangeSmoothing?: boolean;
  /** Its effect shows only with scripts disabled. */
  showsWithoutScripts?: boolean;
  /** With `isInvisible`: a further reason to withdraw it, from the work before and after. */
  objection?: (before: Capture, after: Capture) => string | undefined;
  /** Returns no changes if the work does not need the repair, or already has it. */
  plan(capture: Capture, context: RepairContext): Change[] | Promise<Change[]>;
}

/** Calls `edit` on each of the work's text files, and collects the changes. */
export function editEach({ texts }: Pick<Capture, 'texts'>, edit: (file: TextFile) => Edit[]): Editing[] {
  return [...texts.values()].map((file) => ({ file, edits: edit(file) })).filter(({ edits }) => edits.length > 0);
}

/** Calls `edit` for each of these declarations. Its offsets are relative to the style sheet. */
export function editDeclarations(places: readonly Place[], edit: (place: Place) => Edit[]): Editing[] {
  const editings = [...groupBy(places, ({ file }) => file)].map(([file, inFile]) => ({
    file,
    edits: [...groupBy(inFile, ({ sheet }) => sheet)].flatMap(([{ region }, group]) =>
      liftEdits(file.text, region, group.flatMap(edit)),
    ),
  }));
  return editings.filter(({ edits }) => edits.length > 0);
}
