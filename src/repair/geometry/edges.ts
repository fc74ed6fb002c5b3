import { GEOMETRY_ATTRIBUTES, type Shape } from '../../browser/page/probe/api.js';
import { readAttribute, type MarkupElement } from '../../formats/references/markup.js';
import { parsePath, segmentsOf, type Point } from './path-segments.js';

/** A horizontal or vertical edge, in CSS pixels after all transforms. */
export interface Edge {
  axis: 'x' | 'y';
  /** Its coordinate on `axis`. */
  at: number;
  /** Half the width of its stroke; 0 for a fill. */
  halfWidth: number;
}

/** Shorter edges, in pixels, are taken to be part of a curve, unless the whole shape is of upright and level lines. */
const SHORTEST_EDGE = 4;
const STRAIGHT = 0.01;
/** An offset of less than this fraction of a pixel is not visible. */
const SLACK = 0.1;

function toScreen({ matrix: [a, b, c, d, e, f] }: Shape, { x, y }: Point): Point {
  return { x: a * x + c * y + e, y: b * x + d * y + f };
}

export function edgesOf(shape: Shape): Edge[] {
  const lines = segmentsOf(parsePath(shape.path)).map((segment) => {
    const [from, to] = [toScreen(shape, segment.from), toScreen(shape, segment.to)];
    const [dx, dy] = [Math.abs(to.x - from.x), Math.abs(to.y - from.y)];
    const axis = dx < dy ? 'x' : 'y';
    const edge: Edge = { axis, at: from[axis], halfWidth: shape.stroke[axis] / 2 };
    return { edge, length: Math.max(dx, dy), isStraight: segment.kind !== 'curve' && Math.min(dx, dy) <= STRAIGHT };
  });
  // As the cells of pixel art are, whose seams show however small they are.
  const shortest = lines.every(({ isStraight }) => isStraight) ? 2 * STRAIGHT : SHORTEST_EDGE;
  return lines.flatMap(({ edge, length, isStraight }) => (isStraight && length >= shortest ? edge : []));
}

/**
 * Whether the edge is blurred. A fill is crisp if its outline is on the pixel grid, and a stroke if both its sides are.
 */
export function isSoft({ at, halfWidth }: Edge, density: number): boolean {
  return [at - halfWidth, at + halfWidth].some((side) => Math.abs(side * density - Math.round(side * density)) > SLACK);
}

/** The `key` that the probe reports for this element, used to match rendered shapes to their source. */
export function keyOf(element: MarkupElement): string {
  return [element.name, ...GEOMETRY_ATTRIBUTES.map((name) => readAttribute(element, name) ?? '')]
    .join('|')
    .replace(/\s+/g, ' ');
}
