/** What the recorder in a visible window tells the code outside it. */
import type { PlayedInput } from './played-steps.js';

/** The name of the recorder's own world of scripts, which the work cannot see, and of the function by which it tells. */
export const RECORDER_NAME = 'netartPreserveRecorder';

/** The event by which the work's world tells the recorder's that the work itself goes back or forward. */
export const OWN_JOURNEY = 'netart-preserve-journey';

export interface RecorderSettings {
  /** The browser's own shortcuts are switched off. */
  isKiosk: boolean;
}

export type Happening =
  | { is: 'input'; input: PlayedInput }
  /** A page loads or a dialog is open. On the checker's clock that takes no time. */
  | { is: 'pause' | 'resumption' }
  /** Something is being typed into a password field, which now holds `value`. */
  | { is: 'secret'; value: string };

export interface Report {
  /** Milliseconds since 1970. */
  at: number;
  happening: Happening | { is: 'own-journey' };
  /** The size of the frame, in which a point is given. */
  width: number;
  height: number;
}
