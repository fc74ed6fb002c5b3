import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { locateFullChrome } from '../../src/browser/locate.js';
import { journalFolderOf } from '../../src/capture/recording/journal.js';
import { record, verify, type RecordOptions } from '../../src/index.js';
import {
  archiveOf,
  archivePiece,
  BRIEF,
  countGreen,
  forge,
  namesUnder,
  readBag,
  recordIn,
  sharedBrowser,
  textIn,
} from '../support/archives.js';
import { BRIEF_FLAGS, start } from '../support/cli.js';
import { folderOf, freshPath } from '../support/files.js';
import {
  CDN,
  GREEN_TILE,
  page,
  script,
  SQUARE_PIXELS,
  TILE_PIXELS,
  TURN_GREEN,
  withSquare,
} from '../support/markup.js';
import { eventually, screen, withScreen } from '../support/screen.js';
import { serve } from '../support/server.js';
import { onDisk, visitor } from '../support/visitor.js';

/** The keys are summed up, so that no script spells out the way to a level or its address. */
const sumOf = (keys: string) => [...keys].reduce((sum, key) => (sum * 31 + key.charCodeAt(0)) % 999_983, 0);
const gameAt = (host: string, ...ways: string[]) =>
  script(`let sum = 0; onclick = () => sum = 0; onkeydown = ({ key }) => {
    sum = (sum * 31 + key.charCodeAt(0)) % 999983;
    if ([${ways.map((way) => sumOf(way) % 100_003)}].includes(sum % 100003) && sum > 100003)
      document.body.append(Object.assign(document.createElement('script'), { src: atob('${btoa(`${host}/`)}') + sum + atob('LmpzIA==').trim() }));
  }`);
const levelFile = (way: string) => `cdn.example/${sumOf(way)}.js`;
const GAME = { 'index.html': withSquare(gameAt(CDN, 'quartz', 'zigzag')) };
const LEVELS = { [levelFile('quartz')]: TURN_GREEN, [levelFile('zigzag')]: `${TURN_GREEN} // The other level.` };

type Hand = Awaited<ReturnType<typeof screen>>;

/** Records while `act` plays, and then ends the play. */
async function played(piece: string, act: (hand: Hand) => Promise<unknown>, options: Partial<RecordOptions> = {}) {
  const [hand, enter] = [await screen(), new AbortController()];
  const out = options.out ?? freshPath('played.zip');
  const recording = record(piece, { ...BRIEF, explore: 1, out, diffs: folderOf(), signal: enter.signal, ...options });
  const playing = eventually(hand.red)
    .toBeGreaterThan(0)
    .then(() => act(hand));
  await Promise.race([recording, playing]).finally(() => enter.abort());
  const result = await recording;
  const bag = await readBag(out);
  const plays = recordIn(bag).pages.filter((each) => each.play);
  return { result, out, bag, greens: plays.map(({ frames }) => countGreen(bag.get(frames.at(-1).path)!)) };
}

const winBy = (way: string) => async (hand: Hand) => {
  await hand.click(200, 150);
  await hand.type(way);
  await eventually(hand.green).toBe(SQUARE_PIXELS);
};

withScreen(
  'a level that exploring cannot reach is recorded, verified, played from the copy, and added to',
  async () => {
    const mirror = folderOf(LEVELS);
    expect(namesUnder((await archiveOf(GAME, LEVELS, { explore: 1 })).bag, 'data/external/')).toEqual([]);

    const first = await played(folderOf(GAME), winBy('quartz'), {
      offline: true,
      mirror,
      artist: 'The artist',
      video: true,
    });
    expect(first.result).toMatchObject({
      video: { isPlayed: true },
      command: 'record',
      passed: true,
      doubleClick: 'plays',
      plays: [{ gestures: 7, repeats: true }],
    });
    expect(first.greens).toEqual([SQUARE_PIXELS]);
    expect(existsSync(journalFolderOf(first.out))).toBe(false);

    const tab = await (await visitor()).newPage();
    await tab.goto(onDisk(first.bag));
    await tab.keyboard.type('quartz');
    await tab.waitForSelector('#square[fill="#0a0"]');

    // Only the played steps come to this edit, and the checksums are made to fit it.
    const lamed = await forge(first.bag, {
      'data/play/index.html': textIn(first.bag, 'data/play/index.html').replace('id="square"', 'id="other"'),
    });
    const [sound, broken] = (await verify([first.out, lamed], { sharedBrowser, diffs: folderOf() })).archives.sort(
      (a) => (a.archive === first.out ? -1 : 1),
    );
    expect(sound).toMatchObject({ passed: true, plays: [{ repeats: true }] });
    expect(broken.differences).toContainEqual(expect.objectContaining({ frame: 'at the end of the play' }));

    const other = folderOf({ [levelFile('zigzag')]: LEVELS[levelFile('zigzag')] });
    const second = await played(first.out, winBy('zigzag'), { offline: true, mirror: other });
    expect(second.result).toMatchObject({
      passed: true,
      work: { artist: 'The artist' },
      plays: [{ repeats: true }, { repeats: true }],
    });
    expect(second.greens).toEqual([SQUARE_PIXELS, SQUARE_PIXELS]);
    expect(namesUnder(second.bag, 'data/external/')).toEqual(Object.keys(LEVELS).sort());
    expect(recordIn(second.bag)).toMatchObject({
      addsTo: { id: recordIn(first.bag).id },
      files: recordIn(first.bag).files,
    });
  },
);

withScreen('a play goes from page to page, into a frame and back', async () => {
  const frame = '<iframe src="frame.html" style="position:fixed;left:200px;top:100px;border:0"></iframe>';
  const work = folderOf({
    'index.html': withSquare(
      `<a href="room.html" style="position:fixed;inset:0"></a>${script(`if (sessionStorage.won) ${TURN_GREEN}`)}`,
    ),
    'room.html': page(frame),
    'frame.html': page(
      `<p style="margin:0;width:20px;height:20px;background:#c00" onclick="sessionStorage.won = 1; this.remove()">`,
    ),
  });
  const { result, greens } = await played(work, async (hand) => {
    await hand.click(50, 50);
    await eventually(hand.red).toBe(TILE_PIXELS);
    await hand.click(210, 110);
    await eventually(hand.red).toBe(0);
    await hand.key('alt+Left');
    await eventually(hand.green).toBe(SQUARE_PIXELS);
  });
  expect(result).toMatchObject({ passed: true, plays: [{ repeats: true }] });
  expect(greens).toEqual([SQUARE_PIXELS]);
});

withScreen("Back is a gesture from another site and within a page, and the work's own way back is none", async () => {
  const other = await serve({ '/': page(`<body style="height:99vh" onclick="history.back()">${GREEN_TILE}`) });
  const site = await serve({
    '/': withSquare(
      script(`onclick = ({ x }) => location = x > 200 ? '#hidden' : '${other.url}/';
        onhashchange = () => square.style.display = location.hash ? 'none' : '';
        onkeydown = ({ key }) => { if (key === 'z') ${TURN_GREEN} }`),
    ),
  });
  const act = async (hand: Hand) => {
    const goAndReturn = async (x: number, green: number, comeBack: () => Promise<unknown>) => {
      await hand.click(x, 150);
      await eventually(() => [hand.red(), hand.green()]).toEqual([0, green]);
      await comeBack();
      await eventually(hand.red).toBe(SQUARE_PIXELS);
    };
    await goAndReturn(150, TILE_PIXELS, () => hand.key('alt+Left'));
    await goAndReturn(150, TILE_PIXELS, () => hand.click(150, 150));
    await goAndReturn(250, 0, () => hand.key('alt+Left'));
    await hand.type('z');
    await eventually(hand.green).toBe(SQUARE_PIXELS);
  };
  const { bag, greens } = await played(site.url, act, { include: [other.url], allowHosts: [other.host] });
  const { score } = recordIn(bag).pages.find((each) => each.play);
  expect(score.flatMap(({ input }) => (input?.do === 'history' ? input.by : []))).toEqual([-1, -1]);
  expect(greens).toEqual([SQUARE_PIXELS]);
});

withScreen('a work that does not repeat under the gestures says so, and its files are kept', async () => {
  // Only real time has fractions of a millisecond.
  const code = `onclick = () => { for (let n = 0; n < 1e5; n++) if (performance.now() % 1) return void (tile.src = atob('${btoa(`${CDN}/tile.svg`)}')) }`;
  const work = folderOf({ 'index.html': withSquare(`<img id="tile">${script(code)}`) });
  const act = (hand: Hand) => hand.click(50, 50).then(() => eventually(hand.green).toBe(TILE_PIXELS));
  const { result, bag } = await played(work, act, {
    offline: true,
    mirror: folderOf({ 'cdn.example/tile.svg': GREEN_TILE }),
  });
  expect(result).toMatchObject({ reach: 'partial', plays: [{ repeats: false, unmetFiles: [`${CDN}/tile.svg`] }] });
  expect(result.unreached.reasons).toContainEqual(expect.stringContaining('did not repeat'));
  expect(textIn(bag, 'data/play/_external/cdn.example/tile.svg')).toBe(GREEN_TILE);
});

withScreen('a password is in no file, a private address is not reached, and nothing is sent', async () => {
  const stranger = await serve({ '*': GREEN_TILE });
  const field = '<input type="password" name="word" style="position:fixed;left:200px;top:0">';
  const site = await serve({
    '/': withSquare(`<form action="room">${field}</form>`),
    '/room': (request, response) => {
      const room = `<img src="tile.svg"><img src="${stranger.url}/a.svg">${script('fetch("sign", { method: "POST" }).catch(() => {})')}`;
      response
        .writeHead(200, { 'content-type': 'text/html' })
        .end(request.url!.includes('xyzzy') ? page(room) : page('No.'));
    },
    '/tile.svg': GREEN_TILE,
  });
  const out = freshPath('room.zip');
  const { result, bag } = await played(
    site.url,
    async (hand) => {
      await hand.click(220, 10);
      await hand.type('xyzzy 7&\n');
      await eventually(hand.green).toBe(TILE_PIXELS);
      await eventually(() => String(readFileSync(path.join(journalFolderOf(out), 'journal.jsonl')))).toContain('POST');
      const journal = readdirSync(journalFolderOf(out)).map((name) =>
        readFileSync(path.join(journalFolderOf(out), name)),
      );
      expect(journal.join()).not.toMatch(/xyzzy|key-down/);
    },
    { out },
  );
  expect([...bag].filter(([name, body]) => `${name}${body}`.includes('xyzzy'))).toEqual([]);
  expect(result).toMatchObject({ passed: false, plays: [{ password: 'in-address', repeats: false }] });
  expect(textIn(bag, 'data/original/tile.svg')).toBe(GREEN_TILE);
  expect([stranger.connections(), site.asked('/sign').length]).toEqual([0, 0]);
});

withScreen('after a kill the same command goes on, though the server has lost the level', async () => {
  const hand = await screen();
  const site = await serve({ [`/${sumOf('quartz')}.js`]: TURN_GREEN });
  site.routes['/'] = withSquare(gameAt(site.url, 'quartz'));
  const out = freshPath('game.zip');
  const args = ['record', site.url, '--out', out, '--quick', '--explore', '1', '--json', ...BRIEF_FLAGS];
  const first = start(args, { env: { TMPDIR: folderOf() } });
  onTestFinished(() => void first.child.kill());
  await eventually(hand.red).toBe(SQUARE_PIXELS);
  await winBy('quartz')(hand);
  first.child.kill('SIGKILL');
  await first.ended;
  await eventually(hand.green).toBe(0);

  delete site.routes[`/${sumOf('quartz')}.js`];
  await expect(record(site.url, { ...BRIEF, out, seed: 2 })).rejects.toThrow('holds an unfinished play');
  const second = start(args);
  onTestFinished(() => void second.child.kill());
  await eventually(hand.red).toBe(SQUARE_PIXELS);
  second.child.stdin!.write('\n');
  const { code, stdout, stderr } = await second.ended;
  expect(stderr).toMatch(/is kept \(1 play\)[^]*Playing: 1 file, 1 page and 0 gestures/);
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { plays: [{ gestures: 7, repeats: true }] }]);
  expect(readdirSync(path.dirname(out))).toEqual(['game.zip']);
});

test('with no display, or no browser that has windows, the error says what is needed', () => {
  expect(() => locateFullChrome(undefined, { platform: 'linux', env: {} })).toThrow('There is no display');
  expect(() => locateFullChrome('embedded', { platform: 'linux', env: { DISPLAY: ':0', PATH: folderOf() } })).toThrow(
    'No browser that can open a window',
  );
});

test('a partial result points to record', async () => {
  const { bag } = await archivePiece(folderOf(GAME), { explore: 0, offline: true });
  expect(textIn(bag, 'README.txt')).toMatch(/Reach: partial.*"netart-preserve record"/);
});
