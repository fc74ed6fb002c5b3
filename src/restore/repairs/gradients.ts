import type { Repair } from '../repair.js';
import { addTwins } from '../twins.js';

export const gradients: Repair = {
  id: 'gradients',
  reason: "Adds today's syntax beside old gradients that still work, for the day when they do not.",
  isInvisible: true,
  plan(capture) {
    return addTwins(capture, this.id, ({ standing, name }) => standing !== 'dead' && name.endsWith('gradient'));
  },
};
