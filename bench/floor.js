// What Chrome needs for the showings which a verdict cannot do without, whatever the checker costs.
// They get the clock and the gestures, and V8 counts what runs where the verdict rests on that. Nothing reads the counts,
// and there is no probe, search for controls, copy or comparison.
import { openArchive } from '../dist/archive/open.js';
import { storedSource } from '../dist/archive/stored-source.js';
import { Browser } from '../dist/browser/browser.js';
import { render } from '../dist/browser/render.js';
import { untouchedPart, withLastFrameOnly } from '../dist/examine/score.js';
import { followToEnd } from '../dist/explore/trace.js';
import { sum } from '../dist/lists.js';
import { withAnyCacheBuster } from '../dist/replay/lenient-source.js';
import { bodyOf } from '../dist/storage/body.js';
import { withScratch } from '../dist/storage/scratch.js';
import { renders } from '../dist/timings.js';
import { measure } from './measure.js';

const EMPTY_PAGE = {
  status: 200,
  headers: { 'content-type': 'text/html' },
  body: bodyOf(''),
  from: { kind: 'repair' },
};

/**
 * Starts a fresh Chrome, and shows all `chains` side by side and the showings of each in turn. Returns the seconds that
 * have `elapsed` when it has ended, and those for which it kept a processor `busy`.
 */
async function secondsFor(chains, source) {
  const [browser, timings, start] = [new Browser('chrome'), [], performance.now()];
  const note = (timing) => timings.push(timing);
  const show = async (chain) => {
    for (const { conditions, request, direct } of chain) {
      await render({ browser, conditions, timeout: 600_000 }, { ...request, source }, direct);
    }
  };
  renders.on('timed', note);
  try {
    await Promise.all(chains.map(show));
  } finally {
    renders.off('timed', note);
    await browser.close();
  }
  return {
    elapsed: (performance.now() - start) / 1000,
    busy: sum(timings.map((each) => each.pageSeconds)) + Math.max(...timings.map((each) => each.browserSeconds)),
  };
}

/** The showings of each command. Those with scripts off, looking ahead, controls, trials and second tries are left out. */
function chainsOf({ pages, conditions, play }, exploring) {
  const scores = (pick) =>
    pages.map(({ url, approach, score }) => [{ conditions, request: { url, approach }, direct: pick(score) }]);
  const routes = pages.flatMap(({ url, approach, routes, stranger }) =>
    (stranger ? routes : []).map((route) => [
      {
        conditions: stranger.conditions,
        request: { url, approach, scale: stranger.scale, explorer: true, coverage: 'functions' },
        direct: (visit) => followToEnd(visit, route),
      },
    ]),
  );
  const once = [...scores((score) => score), ...routes];
  const verify = play.needsServer.length > 0 ? once : [...once, ...once];
  return { audit: [...exploring, ...scores(quickScore)], verify, vendor: [...exploring, ...once, ...verify] };
}

/** `audit --quick` does not look ahead, and takes one frame, before the work is touched. */
function quickScore(score) {
  const untouched = untouchedPart(score);
  const ahead = untouched.findIndex((step) => step.do === 'skip');
  const touches = score.slice(untouched.length).filter((step) => step.do !== 'frame');
  return [...withLastFrameOnly(ahead < 0 ? untouched : untouched.slice(0, ahead)), ...touches];
}

/**
 * `zip` is a work's archive, and `exploring` what `exploringOf` gave for it. For each command, returns two bounds in seconds:
 * - `floor`: how long its showings take, with the start of a Node process that does nothing.
 * - `own`: the processor time of the work's script and drawing, which is all but what the same showings of an empty page take.
 */
export function floorsOf(zip, exploring) {
  return withScratch(async (scratch) => {
    const archive = await openArchive(zip, scratch, { extract: true });
    const source = withAnyCacheBuster(storedSource(archive), archive.record.resources);
    const floors = {};
    for (const [command, chains] of Object.entries(chainsOf(archive.record, exploring))) {
      const [node, work] = [await measure(['--eval', '']), await secondsFor(chains, source)];
      const empty = await secondsFor(chains, async () => EMPTY_PAGE);
      floors[command] = { floor: node.seconds + work.elapsed, own: work.busy - empty.busy };
    }
    return floors;
  });
}
