// The ground is a list of heights, one for each STEP across the section.
const LEFT = 44;
const STEP = 4;
const COLUMNS = 229;

export const between = (low, high) => low + Math.random() * (high - low);
export const pick = (list) => list[Math.floor(Math.random() * list.length)];

const xOf = (column) => LEFT + column * STEP;

function swell() {
  const length = between(90, 240);
  const phase = between(0, 2 * Math.PI);
  return (column) => Math.sin(xOf(column) / length + phase);
}

export function bedrock(level) {
  const fold = swell();
  return Array.from({ length: COLUMNS }, (_, column) => level + 22 * fold(column));
}

/** The surface after one more bed. Hollows fill first, so bumps fade. */
export function deposit(surface, thickness) {
  const current = swell();
  const mean = surface.reduce((sum, y) => sum + y) / COLUMNS;
  return surface.map((y, column) => {
    const near = surface.slice(Math.max(0, column - 4), column + 5);
    const local = near.reduce((sum, height) => sum + height) / near.length;
    const fill = thickness * (1 + 0.7 * current(column)) + (y - mean) * 0.045;
    return Math.min(y - 0.6, local - fill);
  });
}

/** A stone half sunk in the surface, and the surface drifted up over it. */
export function dropStone(surface) {
  const place = Math.floor(between(20, COLUMNS - 20));
  const r = between(11, 27);
  const stone = { cx: xOf(place), cy: surface[place] - r * 0.15, r };
  const covered = surface.map((y, column) => {
    const distance = (xOf(column) - stone.cx) / (r * 1.9);
    return y - r * 1.2 * Math.exp(-distance * distance);
  });
  return { stone, covered };
}

export function outline(surface) {
  return surface.map((y, column) => `${xOf(column)},${y.toFixed(1)}`);
}
