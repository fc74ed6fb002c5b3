import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const inSamples = (name) => path.join(root, 'samples', name);

/**
 * The samples, each with the options that its reference frames are made with.
 * The embedded browser has a pinned version, so the frames do not change when a system's browser does.
 */
export const SAMPLES = [
  ...['tide-table', 'night-windows', 'sediment', 'loom'].map((name) => ({ name, piece: inSamples(name) })),
  {
    name: 'last-transmission',
    piece: inSamples('last-transmission/work'),
    mirror: inSamples('last-transmission/mirror'),
  },
].map(({ name, piece, mirror }) => ({
  name,
  piece,
  options: { mirror, offline: true, explore: 0, quick: true, browser: 'embedded' },
  frames: path.join(root, 'baselines', name),
}));
