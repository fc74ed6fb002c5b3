import type { Shape } from '../page/api.js';
import { parsePath, segmentsOf, type Point } from './path-segments.js';

/** A straight upright or level edge, in CSS pixels after all transforms. */
export interface Edge {
  axis: 'x' | 'y';
  /** Where the outline runs. */
  at: number;
  /** Half the width of its stroke; 0 for a fill. */
  reach: number;
}

/** Shorter ones are details of a curve. */
const SHORTEST_EDGE = 4;
const STRAIGHT = 0.01;
/** Less of a pixel than this cannot be seen. */
const SLACK = 0.1;

function toScreen({ matrix: [a, b, c, d, e, f] }: Shape, { x, y }: Point): Point {
  return { x: a * x + c * y + e, y: b * x + d * y + f };
}

export function edgesOf(shape: Shape): Edge[] {
  return segmentsOf(parsePath(shape.path)).flatMap((segment): Edge[] => {
    const [from, to] = [toScreen(shape, segment.from), toScreen(shape, segment.to)];
    const [dx, dy] = [Math.abs(to.x - from.x), Math.abs(to.y - from.y)];
    if (segment.kind === 'curve' || Math.max(dx, dy) < SHORTEST_EDGE || Math.min(dx, dy) > STRAIGHT) return [];
    const axis = dx < dy ? 'x' : 'y';
    return [{ axis, at: from[axis], reach: shape.stroke[axis] / 2 }];
  });
}

/** A fill is crisp when its outline is on the grid; a stroke when both of its sides are. */
export function isSoft({ at, reach }: Edge, density: number): boolean {
  return [at - reach, at + reach].some((side) => Math.abs(side * density - Math.round(side * density)) > SLACK);
}
