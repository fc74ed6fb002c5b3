import type { Repair } from '../repair.js';
import { addTwins } from '../twins.js';

/** Gradients have a repair of their own. The first flexible boxes lay out otherwise than today's. */
const NO_EXACT_TWIN = /gradient$|-(inline-)?box$|-box-(align|pack|orient|direction|flex|ordinal-group)$/;

export const prefixes: Repair = {
  id: 'prefixes',
  reason: 'Adds the standard form beside CSS prefixes that still work, for the day when they do not.',
  isInvisible: true,
  plan(capture) {
    return addTwins(capture, this.id, ({ standing, name }) => standing !== 'dead' && !NO_EXACT_TWIN.test(name));
  },
};
