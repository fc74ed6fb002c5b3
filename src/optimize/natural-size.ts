import type { Conditions } from '../browser/conditions.js';
import { readAttribute, type Markup } from '../references/markup.js';

const PIXELS_IN: Record<string, number | undefined> = {
  '': 1,
  px: 1,
  pt: 4 / 3,
  pc: 16,
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
};
const [SMALLEST, LARGEST] = [16, 4096];

/** A window that shows all of a drawing at the size that it asks for. */
export function naturalViewport({ elements: [root] }: Markup): Conditions['viewport'] | undefined {
  const box = (root && readAttribute(root, 'viewBox'))?.trim().split(/[\s,]+/) ?? [];
  const side = (name: string, fallback: string | undefined): number => {
    const [, number, unit = ''] = /^\s*([\d.]+)\s*([a-z]*)\s*$/.exec((root && readAttribute(root, name)) ?? '') ?? [];
    const pixels = Number(number) * (PIXELS_IN[unit] ?? NaN) || Number(fallback);
    return Math.min(LARGEST, Math.max(SMALLEST, Math.ceil(pixels)));
  };
  const [width, height] = [side('width', box[2]), side('height', box[3])];
  return width && height ? { width, height } : undefined;
}
