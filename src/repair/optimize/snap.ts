import { encodeSVGPath } from 'svg-pathdata';
import type { Shape } from '../../browser/page/probe/api.js';
import { findAttribute, readAttribute, type MarkupElement } from '../../formats/references/markup.js';
import type { Edit } from '../../formats/text.js';
import { groupBy, sum } from '../../util/collections.js';
import { count, list } from '../../util/words.js';
import { edgesOf, isSoft, keyOf, type Edge } from '../geometry/edges.js';
import { parsePath } from '../geometry/path-segments.js';
import { respelt } from './path-data.js';
import type { Drawing, Step } from './step.js';

type Axis = 'x' | 'y';
/** Maps a coordinate in the shape's own system to its snapped value. */
type Move = (axis: Axis, value: number) => number;

/** A snapped edge is this near the grid, in pixels. More digits would only lengthen the file. */
const PRECISION = 0.02;
const NEGLIGIBLE = 1e-6;

/** For each of the shape's own axes, the screen's axis that it runs along. Undefined if it is slanted. */
function axesOf({
  matrix: [a, b, c, d, e, f],
}: Shape): Record<Axis, { axis: Axis; scale: number; offset: number }> | undefined {
  if (Math.hypot(b, c) < NEGLIGIBLE) {
    return { x: { axis: 'x', scale: a, offset: e }, y: { axis: 'y', scale: d, offset: f } };
  }
  return Math.hypot(a, d) < NEGLIGIBLE
    ? { x: { axis: 'y', scale: b, offset: f }, y: { axis: 'x', scale: c, offset: e } }
    : undefined;
}

function softEdgesOf(shape: Shape): Edge[] {
  return edgesOf(shape).filter((edge) => isSoft(edge, 1));
}

/** Where its middle goes. The addition breaks a tie the same way for two neighbours whose figures differ in the last digit. */
function snapped({ at, halfWidth }: Edge): number {
  return Math.round(at - halfWidth + 1e-3) + halfWidth;
}

/** Two edges that would come to lie on one another stay where they are. */
function isThin(edge: Edge, all: readonly Edge[]): boolean {
  return all.some(
    (other) =>
      other.axis === edge.axis &&
      Math.abs(other.at - edge.at) > 0.01 &&
      snapped(other) === snapped(edge) &&
      Math.abs(other.at - edge.at) < 1,
  );
}

function moveOf(shape: Shape): Move | undefined {
  const [axes, all] = [axesOf(shape), edgesOf(shape)];
  // An edge that is nearly on the grid moves too, or a seam would open between it and a neighbour that moves.
  const movable = all.filter((edge) => Math.abs(snapped(edge) - edge.at) > PRECISION && !isThin(edge, all));
  if (!axes || movable.length === 0) return undefined;
  return (own, value) => {
    const { axis, scale, offset } = axes[own];
    const edge = movable.find((each) => each.axis === axis && Math.abs(each.at - (value * scale + offset)) < 0.01);
    const digits = Math.max(0, Math.ceil(Math.log10(Math.abs(scale) / (2 * PRECISION))));
    return edge ? Number(((snapped(edge) - offset) / scale).toFixed(digits)) : value;
  };
}

function numberIn(element: MarkupElement, name: string): number {
  return Number((readAttribute(element, name) ?? '0').replace(/px$/, ''));
}

function movedAttributes(element: MarkupElement, move: Move): Record<string, string | number> {
  if (element.name === 'rect') {
    const side = (axis: Axis, length: string): Record<string, number> => {
      const [from, size] = [numberIn(element, axis), numberIn(element, length)];
      const [start, end] = [move(axis, from), move(axis, from + size)];
      const hasMoved = start !== from || end !== from + size;
      return hasMoved && end > start ? { [axis]: start, [length]: Number((end - start).toFixed(6)) } : {};
    };
    return { ...side('x', 'width'), ...side('y', 'height') };
  }
  if (element.name === 'line') {
    return Object.fromEntries(
      ['x1', 'x2', 'y1', 'y2'].map((name) => [name, move(name[0] as Axis, numberIn(element, name))]),
    );
  }
  const isPath = element.name === 'path';
  const commands =
    parsePath(isPath ? (readAttribute(element, 'd') ?? '') : `M${readAttribute(element, 'points')}`)?.round(1e6)
      .commands ?? [];
  const moved = commands.map((command) => ({
    ...command,
    ...('x' in command && { x: move('x', command.x) }),
    ...('y' in command && { y: move('y', command.y) }),
  }));
  if (moved.length === 0) return {};
  // Written out in absolute coordinates, a path from an editor would be much longer.
  return isPath
    ? { d: respelt([encodeSVGPath(moved)])[0] ?? encodeSVGPath(moved) }
    : { points: moved.map((point) => ('x' in point && 'y' in point ? `${point.x},${point.y}` : '')).join(' ') };
}

function setAttributes(element: MarkupElement, values: Record<string, string | number>): Edit[] {
  if (Object.values(values).some((value) => Number.isNaN(value))) return [];
  return Object.entries(values).flatMap(([name, value]) => {
    const old = findAttribute(element, name)?.value;
    const start = element.start + 1 + element.tag.length;
    if (old) return old.text === String(value) ? [] : [{ start: old.start, end: old.end, text: String(value) }];
    return value === 0 ? [] : [{ start, end: start, text: ` ${name}="${value}"` }];
  });
}

function shapesOf({ capture }: Drawing): Shape[] {
  return capture.pages[0]?.surveys[0]?.shapes ?? [];
}

/** Elements with identical geometry are paired with their shapes in order, if all of them are drawn. */
function elementsByShape(drawing: Drawing): Map<Shape, MarkupElement> {
  const shapes = groupBy(shapesOf(drawing), ({ key }) => key);
  const pairs = [...groupBy(drawing.markup.elements, keyOf)].flatMap(([key, elements]) => {
    const drawn = shapes.get(key);
    return drawn?.length === elements.length
      ? drawn.map((shape, index) => [shape, elements[index] as MarkupElement] as const)
      : [];
  });
  return new Map(pairs);
}

function whySoft(edge: Edge, shape: Shape, isInMarkup: boolean): string {
  const width = 2 * edge.halfWidth;
  if (Math.abs(width - Math.round(width)) > 0.1) return 'on a stroke that is not a whole number of pixels wide';
  if (isThin(edge, edgesOf(shape))) return 'on a part that is thinner than a pixel';
  if (!axesOf(shape)) return 'on a shape that is turned or slanted';
  return isInMarkup
    ? 'on a shape whose size is in other units or comes from a style'
    : 'on a shape that a script makes, or that has a hidden twin';
}

export const snap: Step = {
  id: 'snap',
  allows: 'change',
  attempts(drawing) {
    const edits = [...elementsByShape(drawing)].flatMap(([shape, element]) => {
      const move = moveOf(shape);
      return move ? setAttributes(element, movedAttributes(element, move)) : [];
    });
    return [{ edits }];
  },
  describe(before, after) {
    const inMarkup = elementsByShape(after);
    const reasons = shapesOf(after).flatMap((shape) =>
      softEdgesOf(shape).map((edge) => whySoft(edge, shape, inMarkup.has(shape))),
    );
    const total = sum(shapesOf(before).map((shape) => softEdgesOf(shape).length));
    if (total === 0) return undefined;
    const groups = [...groupBy(reasons, String)].map(([reason, { length }]) => `${length} ${reason}`);
    const { width, height } = after.context.conditions.viewport;
    const left = reasons.length > 0 ? ` Still soft: ${list(groups, Infinity)}.` : '';
    return `At ${width} by ${height} pixels, ${Math.max(0, total - reasons.length)} of ${count(total, 'soft edge')} became sharp.${left}`;
  },
};
