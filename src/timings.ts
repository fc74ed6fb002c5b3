/** Renders announce themselves here, for whoever shows progress or times a run. With no listener it costs nothing. */
import { EventEmitter } from 'node:events';

export interface RenderTiming {
  /** What it was for, such as `baseline` or `replay`. */
  purpose: string;
  url: string;
  /** Milliseconds since the process began. */
  start: number;
  end: number;
  /** Seconds of processor time in the page's own process: its scripts, layout and drawing. */
  pageSeconds: number;
  /** The same so far in the browser's other processes, which open tabs, load files and put frames together. */
  browserSeconds: number;
}

export const renders = new EventEmitter<{ queued: []; ended: []; timed: [RenderTiming] }>();
