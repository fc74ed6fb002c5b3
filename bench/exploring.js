// Notes what exploring does to a work, tab by tab, so that the same can be done again without the checker's instruments.
import { AsyncLocalStorage } from 'node:async_hooks';
import { Browser } from '../dist/browser/browser.js';
import { Tour } from '../dist/browser/tour.js';
import { Visit } from '../dist/browser/visit.js';
import { audit } from '../dist/index.js';
import { groupBy } from '../dist/lists.js';

const OCCASION = [
  'url',
  'approach',
  'shift',
  'scale',
  'isDark',
  'reducesMotion',
  'raisesContrast',
  'isTouch',
  'mayPopUp',
];

const currentTab = new AsyncLocalStorage();

/** Has `note` told of each call that has ended, with the tab that it was made in. */
function after(prototype, name, note) {
  const method = prototype[name];
  prototype[name] = async function (...args) {
    const result = await method.apply(this, args);
    const tab = currentTab.getStore();
    if (tab) note(tab, args, result);
    return result;
  };
}

// What came before was the approach, which a render takes by itself.
after(Visit.prototype, 'begin', (tab) => (tab.moves = []));
after(Visit.prototype, 'perform', (tab, [steps]) => tab.moves.push((visit) => visit.perform(steps)));
// A tab that was opened in case of need, and never looked at, is no part of the floor.
after(Visit.prototype, 'takeCoverage', (tab) => (tab.wasUsed = true));
after(Tour.prototype, 'stopDrawing', (tab) => tab.moves.push(({ tour }) => tour.stopDrawing()));
after(Tour.prototype, 'take', (tab, [step], { is, target }) => {
  if (is === 'done') tab.moves.push(({ tour }) => tour.take({ ...step, target }));
});

class WatchedBrowser extends Browser {
  tabs = [];

  withEngine(task) {
    const tab = {};
    const watched = (engine) => ({
      ...engine,
      open: (settings) => (this.tabs.push(Object.assign(tab, settings)), engine.open(settings)),
    });
    return super.withEngine((engine) => currentTab.run(tab, () => task(watched(engine))));
  }
}

/**
 * For each tab: its `conditions`, its `request` without a source, and a function that will `direct` a visit in the same
 * way. Those of one page and occasion make a chain, since each goes back for what the one before could not reach.
 */
export async function exploringOf(url) {
  const sharedBrowser = new WatchedBrowser('chrome');
  await audit(url, { quick: true, sharedBrowser }).finally(() => sharedBrowser.close());
  const tabs = sharedBrowser.tabs
    .filter(({ variation, wasUsed }) => variation.purpose === 'exploring' && wasUsed)
    .map(({ conditions, variation, moves }) => ({
      conditions,
      request: {
        ...Object.fromEntries(OCCASION.map((key) => [key, variation[key]])),
        explorer: true,
        coverage: 'blocks',
      },
      async direct(visit) {
        for (const move of moves) await move(visit);
      },
    }));
  return [...groupBy(tabs, ({ conditions, request }) => JSON.stringify([conditions, request])).values()];
}
