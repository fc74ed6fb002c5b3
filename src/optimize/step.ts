import type { RenderRequest, RenderContext } from '../browser/render.js';
import type { Capture, TextFile } from '../capture/capture.js';
import type { Markup } from '../references/markup.js';
import type { Edit } from '../text/text.js';

/** The drawing as the steps so far have left it. */
export interface Drawing {
  context: RenderContext;
  request: RenderRequest;
  capture: Capture;
  file: TextFile;
  markup: Markup;
}

export interface Attempt {
  edits: Edit[];
  /** The points that it removes. */
  points?: number;
  /** What it had to leave undone. */
  note?: string;
}

export interface Step {
  id: string;
  /** What may become of the picture: nothing, other smoothing of the same shapes, or what the user asked for. */
  allows: 'nothing' | 'smoothing' | 'change';
  /** The boldest first. The first whose picture is allowed is kept. */
  attempts(drawing: Drawing): Attempt[] | Promise<Attempt[]>;
}
