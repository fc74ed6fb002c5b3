/** Gives a work that a person plays the checker's luck and date, so that their gestures meet the same again. Time stays real. */
import type { ClockSettings } from '../api.js';
import { seedChance } from '../clock/chance.js';
import { dateCookies } from '../clock/cookies.js';
import { replaceDate } from '../clock/time.js';
import { announceJourneys } from './journeys.js';

declare const settings: Pick<ClockSettings, 'seed' | 'epoch'>;

const now = performance.now.bind(performance);
const date = (): number => settings.epoch + Math.floor(now());
seedChance({ seed: settings.seed, shift: 0 }, { chance: false, date: false });
replaceDate(date);
dateCookies(date);
announceJourneys();
