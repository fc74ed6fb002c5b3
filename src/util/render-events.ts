/** Every render emits events here, for `--timings`. */
import { EventEmitter } from 'node:events';

export interface RenderTiming {
  /** Such as `baseline` or `replay`. */
  purpose: string;
  url: string;
  /** Milliseconds since the process began. */
  start: number;
  end: number;
  /** CPU seconds of the page's renderer process: script, layout and paint. */
  pageSeconds: number;
  /** CPU seconds that the browser's other processes have used since its launch. */
  browserSeconds: number;
}

export const renderEvents = new EventEmitter<{ timed: [RenderTiming] }>();
