import { optimize } from 'svgo';
import { escapeMarkup, readAttribute } from '../../formats/references/markup.js';
import { parseXml } from '../../formats/references/xml.js';
import { freeOutlines, type Attempt, type Drawing, type Step } from './step.js';

/** Only the notation changes: no curve is refitted and no segment is dropped. */
const RESPELL = {
  applyTransforms: false,
  makeArcs: false,
  straightCurves: false,
  convertToQ: false,
  convertToZ: false,
  removeUseless: false,
  collapseRepeated: false,
  curveSmoothShorthands: false,
  smartArcRounding: false,
  floatPrecision: 9,
};

/** Each path in its shortest notation. SVGO gets only the path data, so it cannot drop an id, an animation or a node. */
export function respelt(outlines: readonly string[], params: object = {}): (string | undefined)[] {
  const paths = outlines.map((outline) => `<path d="${escapeMarkup(outline)}"/>`).join('');
  const { data } = optimize(`<svg>${paths}</svg>`, {
    plugins: [{ name: 'convertPathData', params: { ...RESPELL, ...params } as object }],
  });
  return parseXml(data)
    .elements.slice(1)
    .map((element) => readAttribute(element, 'd'));
}

function respell(drawing: Drawing, params: object): Attempt {
  const values = freeOutlines(drawing).flatMap(({ value, isPath }) => (isPath ? [value] : []));
  const written = respelt(
    values.map(({ text }) => text),
    params,
  );
  const edits = values.flatMap(({ start, end }, index) => {
    const text = written[index];
    return text && text.length < end - start ? [{ start, end, text }] : [];
  });
  return { edits };
}

export const pathData: Step = {
  id: 'path-data',
  allows: 'nothing',
  mustShrink: true,
  attempts: (drawing) => [respell(drawing, {}), respell(drawing, { forceAbsolutePath: true })],
};
