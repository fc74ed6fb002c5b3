import { readFileSync, utimesSync } from 'node:fs';
import path from 'node:path';
import JSZip from 'jszip';
import { expect, test } from 'vitest';
import { list, verify } from '../../src/index.js';
import { namesIn, openTab, startApp } from '../support/app.js';
import { readBag, recordIn, textIn, zipOf } from '../support/archives.js';
import { folderOf, freshPath } from '../support/files.js';
import { CDN, GREEN_TILE, page, SQUARE, svg, TURN_GREEN, withSquare } from '../support/markup.js';
import { eventually, screen, withScreen } from '../support/screen.js';
import { serve } from '../support/server.js';

const WORK = { 'index.html': page(svg(SQUARE)) };
const WHOLE = 'The work is whole, and its copy is faithful.';

async function intake(flags?: string[], folder = freshPath('archives')) {
  const app = await startApp(folder, flags);
  const recordOf = async (name: string) => recordIn(await readBag(path.join(folder, name)));
  return { folder, app, recordOf, ...(await openTab(`${app.url}#screen=intake`)) };
}

test('an empty folder explains itself, and its sample can be taken in by keyboard', async () => {
  const folder = freshPath('archives');
  const { page, sees, isAccessible } = await openTab((await startApp(folder)).url);
  await sees('No works yet');
  await isAccessible();
  await page.waitForSelector('h1:focus');
  for (const key of ['Tab', 'Tab', 'Enter'] as const) await page.keyboard.press(key);
  await page.waitForSelector('.frames img');
  await isAccessible();
  await sees(WHOLE);
  expect(namesIn(folder)).toEqual(['Night Windows.zip', 'ledger.csv']);
});

test('a dropped folder is archived with its dates, entry and notes, once its start page is chosen', async () => {
  const { folder, page, drop, type, click, sees, isAccessible } = await intake();
  const work = path.join(
    folderOf({
      'tide/ebb.html': WORK['index.html'],
      'tide/flow.html': withSquare('<img src="a b/é.svg">'),
      'tide/a b/é.svg': GREEN_TILE,
    }),
    'tide',
  );
  utimesSync(path.join(work, 'flow.html'), new Date('2004-05-06'), new Date('2004-05-06'));
  await drop(work);
  for (const [name, value] of Object.entries({ title: 'Tide Table', accession: '2026/14', notes: 'It is slow.' })) {
    await type(name, value);
  }
  await isAccessible();
  await click('Take it in');
  await sees('tide has several pages and no index page. Choose the start page.');
  await isAccessible();
  await page.select('select[name=entry]', 'flow.html');
  await click('Use this page');
  await click('Open 2026-14.zip');
  await sees(/Tide Table[^]*flow\.html[^]*It is slow\./);
  const bag = await readBag(path.join(folder, '2026-14.zip'));
  expect(textIn(bag, 'data/original/a b/é.svg')).toBe(GREEN_TILE);
  expect(recordIn(bag).files.at(-1)).toMatchObject({ name: 'flow.html', modified: '2004-05-06T00:00:00.000Z' });
});

test('a zip, a capture and an address queue up, and go on when the tab is closed', async () => {
  const site = await serve({ '/': WORK['index.html'] });
  const response = { status: 200, headers: [], content: { mimeType: 'text/html', text: WORK['index.html'] } };
  const entries = [
    {
      startedDateTime: '2012-01-01T00:00:00Z',
      request: { method: 'GET', url: 'https://art.example/', headers: [] },
      response,
    },
  ];
  const capture = path.join(folderOf({ 'visit.har': JSON.stringify({ log: { entries } }) }), 'visit.har');
  const { folder, page, choose, type, click, sees } = await intake([]);
  for (const file of [await zipOf(WORK, '', 'packed.zip'), capture]) {
    await choose('Choose a file', file);
    await sees('1 file');
    await click('Take it in');
    await sees('Drop a folder');
  }
  await type('address', site.url);
  await type('title', 'Live');
  await page.keyboard.press('Enter');
  await sees(/Live[^]*Waiting/);
  await page.close();
  await expect
    .poll(() => namesIn(folder), { timeout: 100_000 })
    .toEqual(['Live.zip', 'ledger.csv', 'packed.zip', 'visit.zip']);
});

test('a spreadsheet dropped with its works gives an archive for each, and says which failed', async () => {
  const { folder, drop, click, sees } = await intake();
  const home = folderOf({ 'list.csv': 'Folder;Title\none;First\nlost;Second\n', 'one/index.html': WORK['index.html'] });
  await drop(path.join(home, 'list.csv'), path.join(home, 'one'));
  await click('Take it in');
  await sees(/Open one\.zip[^]*lost\.zip: .*Dropped files.lost/);
  expect((await list(folder)).archives).toMatchObject([{ work: { title: 'First' }, lastCheck: { change: 'new' } }]);
});

test('bad files get their cause and next step on the screen, and leave nothing', async () => {
  const { folder, choose, type, click, sees, text } = await intake();
  const bad = { 'cut.zip': readFileSync(await zipOf(WORK)).subarray(0, 90), 'letter.doc': '\0\0' };
  for (const name of Object.keys(bad)) {
    await choose('Choose a file', path.join(folderOf(bad), name));
    await sees('1 file');
    await click('Take it in');
    await sees(RegExp(`Dismiss\\s+${name} is`));
  }
  await type('address', 'art.example/tide');
  await click('Take it in');
  await sees(/Dismiss\s+.*https:\/\/art\.example\/tide/);
  expect(await text()).toMatch(/cut short.* Check that/);
  expect(await text()).not.toContain('netart-preserve-');
  expect(namesIn(folder)).toEqual([]);
});

test('a missing file is supplied and a work restored, each as a new version', async () => {
  const { folder, recordOf, drop, choose, click, sees, isAccessible } = await intake();
  const broken =
    '<svg width="300" height="200"><image href="tile.svg" width="20" height="20"/><rect x="50" width="50" height="50"/></svg>';
  await drop(path.join(folderOf({ 'old/index.svg': broken }), 'old'));
  await click('Take it in');
  await click('Open old.zip');
  const first = readFileSync(path.join(folder, 'old.zip'));
  await click('Findings');
  await click('Restore');
  await click('Open old-v2.zip');
  await sees(/old-v2\.zip\s+Make the PDF/);
  await click('Findings');
  await choose('Choose the file for tile.svg', path.join(folderOf({ 'found.svg': GREEN_TILE }), 'found.svg'));
  await isAccessible();
  await click('Make a new version with them');
  await sees('The work has been restored, and no loss was seen in it.');
  expect(await recordOf('old-v3.zip')).toMatchObject({
    supplied: ['tile.svg'],
    addsTo: { id: (await recordOf('old-v2.zip')).id },
  });
  expect((await list(folder)).archives.map(({ state }) => state)).toEqual(['restored', 'superseded', 'superseded']);
  expect(readFileSync(path.join(folder, 'old.zip')).equals(first)).toBe(true);
});

test('a dropped folder is mended for its artist, and no archive is made', async () => {
  const { folder, drop, click, sees, download, isAccessible } = await intake();
  const work = page('<style>div{width:99px;border:solid;-webkit-transform:rotate(9deg)}</style><div></div>');
  await drop(path.join(folderOf({ 'tide/index.html': work }), 'tide'));
  await click('Mend a copy for the artist');
  await sees('Offline, the new folder matches the original');
  await isAccessible();
  const [mended] = (await JSZip.loadAsync(await download('Save tide-mended.zip'))).file(/index\.html$/);
  expect(await mended!.async('string')).toContain(';transform:rotate(9deg)');
  expect(namesIn(folder)).toEqual([]);
});

test('a cancelled job and a killed app leave no part of an archive, and a restart shows all that was made', async () => {
  let [asked, answers] = [0, false];
  const site = await serve({
    '/': withSquare('<script src="slow.js"></script>'),
    '/slow.js': (_, response) => (asked++, answers && response.end(';')),
  });
  const { folder, app, type, click, sees } = await intake([]);
  await type('address', site.url);
  await click('Take it in');
  await expect.poll(() => asked, { timeout: 60_000 }).toBe(1);
  await click('Cancel');
  await sees('Cancelled.');
  answers = true;
  await click('Try again');
  await sees('its copy is faithful');
  answers = false;
  const before = asked;
  await type('address', site.url);
  await click('Take it in');
  await expect.poll(() => asked, { timeout: 60_000 }).toBeGreaterThan(before);
  app.child.kill('SIGKILL');
  await sees('The app is no longer running. Start it again');
  // The job's process has ended too, since it shares the app's output.
  await app.ended;
  expect(namesIn(folder)).toHaveLength(2);
  await (await openTab((await startApp(folder)).url)).sees('1 archive. None needs attention.');
  expect((await verify(folder, { checksumsOnly: true, ledger: path.join(folder, 'ledger.csv') })).passed).toBe(true);
});

withScreen('a work is played in by hand', async () => {
  const hand = await screen();
  const game = withSquare(`<script>onkeydown = ({ key }) => key == 'q' && import('${CDN}/' + key + '.js')</script>`);
  const mirror = folderOf({ 'art.example/index.html': game, 'cdn.example/q.js': TURN_GREEN });
  const { recordOf, page, type, click, sees } = await intake(['--offline', '--mirror', mirror]);
  await type('address', 'art.example');
  await click('Restoration, film and more');
  await page.click('[name=byHand]');
  await click('Take it in');
  await sees('Play the work in its window');
  await eventually(hand.red).toBeGreaterThan(0);
  await hand.click(200, 150);
  await hand.type('q');
  await eventually(hand.green).toBeGreaterThan(0);
  await click('I have finished playing');
  await sees('Open art.example.zip');
  expect((await recordOf('art.example.zip')).pages.at(-1).play).toMatchObject({ gestures: 2 });
});
