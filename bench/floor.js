// The processor time that Chrome needs for the showings which a verdict cannot do without, whatever the checker costs.
// They get the clock and the gestures, and nothing else: no probe, coverage, search for controls, copy or comparison.
import { openArchive } from '../dist/archive/open.js';
import { storedSource } from '../dist/archive/stored-source.js';
import { Browser } from '../dist/browser/browser.js';
import { render } from '../dist/browser/render.js';
import { untouchedPart } from '../dist/examine/score.js';
import { followToEnd } from '../dist/explore/trace.js';
import { sum } from '../dist/lists.js';
import { withAnyCacheBuster } from '../dist/replay/lenient-source.js';
import { bodyOf } from '../dist/storage/body.js';
import { withScratch } from '../dist/storage/scratch.js';
import { renders } from '../dist/timings.js';
import { exploringOf } from './exploring.js';

const EMPTY_PAGE = {
  status: 200,
  headers: { 'content-type': 'text/html' },
  body: bodyOf(''),
  from: { kind: 'repair' },
};

/** In a fresh Chrome, side by side as the commands show them. */
async function secondsFor(showings, source) {
  const [browser, timings] = [new Browser('chrome'), []];
  const note = (timing) => timings.push(timing);
  renders.on('timed', note);
  try {
    await Promise.all(
      showings.map(({ conditions, request, direct }) =>
        render({ browser, conditions, timeout: 600_000 }, { ...request, source }, direct),
      ),
    );
  } finally {
    renders.off('timed', note);
    await browser.close();
  }
  return sum(timings.map((each) => each.pageSeconds)) + Math.max(...timings.map((each) => each.browserSeconds));
}

/** The showings of each command. Those with scripts off, looking ahead, controls, trials and second tries are left out. */
function showingsOf({ pages, conditions, play }, exploring) {
  const scores = (pick) =>
    pages.map(({ url, approach, score }) => ({ conditions, request: { url, approach }, direct: pick(score) }));
  const routes = pages.flatMap(({ url, approach, routes, stranger }) =>
    (stranger ? routes : []).map((route) => ({
      conditions: stranger.conditions,
      request: { url, approach, scale: stranger.scale, explorer: true },
      direct: (visit) => followToEnd(visit, route),
    })),
  );
  const once = [...scores((score) => score), ...routes];
  const verify = play.needsServer.length > 0 ? once : [...once, ...once];
  return { audit: [...exploring, ...scores(quickScore)], verify, vendor: [...exploring, ...once, ...verify] };
}

/** `audit --quick` does not look ahead, and takes no frame once the work has been touched. */
function quickScore(score) {
  const untouched = untouchedPart(score);
  const ahead = untouched.findIndex((step) => step.do === 'skip');
  const touches = score.slice(untouched.length).filter((step) => step.do !== 'frame');
  return [...(ahead < 0 ? untouched : untouched.slice(0, ahead)), ...touches];
}

/**
 * `zip` is the archive of the work at `url`. For each command, returns the seconds of the `floor`, and those of it that
 * are the work's `own` script and drawing: all but what the same showings of an empty page take.
 */
export function floorsOf(url, zip) {
  return withScratch(async (scratch) => {
    const archive = await openArchive(zip, scratch, { extract: true });
    const source = withAnyCacheBuster(storedSource(archive), archive.record.resources);
    const floors = {};
    for (const [command, showings] of Object.entries(showingsOf(archive.record, await exploringOf(url)))) {
      const floor = await secondsFor(showings, source);
      floors[command] = { floor, own: floor - (await secondsFor(showings, async () => EMPTY_PAGE)) };
    }
    return floors;
  });
}
