import { encodeSVGPath, SVGPathData, type SVGCommand } from 'svg-pathdata';
import { sum } from '../../util/collections.js';
import { parsePath, redundantCommands, segmentsOf, type Segment } from '../geometry/path-segments.js';
import { freeOutlines, type Attempt, type Drawing, type Step } from './step.js';

/** Rounds away the floating-point error from adding up relative coordinates. */
const PRECISION = 1e9;

function removing(drawing: Drawing, mayGo: (segment: Segment) => boolean): Attempt {
  const results = freeOutlines(drawing).flatMap(({ value, isPath }) => {
    const path = parsePath(isPath ? value.text : `M${value.text}`)?.round(PRECISION);
    const segments = new Map(segmentsOf(path).map((segment) => [segment.index, segment]));
    const gone = new Set(
      redundantCommands([...segments.values()]).filter((index) => mayGo(segments.get(index) as Segment)),
    );
    if (!path || gone.size === 0) return [];
    const kept = path.commands.flatMap((command, index): SVGCommand[] => {
      const segment = segments.get(index);
      if (gone.has(index)) return [];
      // An `H` or `V` command takes one coordinate from the previous point, which may have been removed.
      return [segment?.kind === 'line' ? { type: SVGPathData.LINE_TO, relative: false, ...segment.to } : command];
    });
    const text = isPath
      ? encodeSVGPath(kept)
      : kept.map((command) => ('x' in command && 'y' in command ? `${command.x},${command.y}` : '')).join(' ');
    return [{ edit: { start: value.start, end: value.end, text }, points: gone.size }];
  });
  return { edits: results.map(({ edit }) => edit), points: sum(results.map(({ points }) => points)) };
}

export const redundantPoints: Step = {
  id: 'redundant-points',
  allows: 'nothing',
  mustShrink: true,
  // A diagonal line is anti-aliased slightly differently in one piece than in several, so the second attempt keeps
  // those points.
  attempts: (drawing) => [
    removing(drawing, () => true),
    removing(drawing, ({ from, to }) => from.x === to.x || from.y === to.y),
  ],
};
