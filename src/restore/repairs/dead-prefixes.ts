import type { Repair } from '../repair.js';
import { addTwins } from '../twins.js';

export const deadPrefixes: Repair = {
  id: 'dead-prefixes',
  reason: "Adds the standard form beside CSS prefixes that today's browser ignores.",
  plan(capture) {
    return addTwins(capture, this.id, ({ standing }) => standing === 'dead');
  },
};
