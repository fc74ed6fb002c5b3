import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import JSZip from 'jszip';
import { extractText } from 'unpdf';
import { beforeAll, expect, test } from 'vitest';
import { verify } from '../../src/index.js';
import { namesIn, openTab, startApp } from '../support/app.js';
import { archiveOf, forge, hashOf, textIn } from '../support/archives.js';
import { run } from '../support/cli.js';
import { folderOf, freshPath, ROOT } from '../support/files.js';
import { CDN, GREEN_SQUARE, script, SQUARE_PIXELS, withSquare } from '../support/markup.js';
import { eventually, screen, withScreen } from '../support/screen.js';

const HOSTILE = '<img src=x onerror=document.title=1>';
const zips: Record<string, Buffer> = {};

beforeAll(async () => {
  const tide = (colour: string) =>
    archiveOf(
      {
        'index.html': withSquare(`<script src="${CDN}/a@1.0.0/a.js"></script><script src="tone.js"></script>`),
        'tone.js': `paint("${colour}")`,
      },
      { 'cdn.example/a@1.0.0/a.js': 'paint = (colour) => square.setAttribute("fill", colour)' },
      { title: 'Tide Table', artist: 'Zoë', accession: '2026.10', quick: false },
    );
  const made = {
    tide: await tide('#0a0'),
    later: await tide('#00a'),
    gap: await archiveOf(
      { 'index.html': withSquare(`<img src="absence.png">${script('fetch("optional.json")')}`) },
      {},
      { title: HOSTILE, accession: '2026.9' },
    ),
    old: await archiveOf(
      { 'index.svg': `<svg width="300" height="200">${GREEN_SQUARE}</svg>` },
      {},
      { title: 'Ebb', restore: true },
    ),
  };
  for (const [name, { out }] of Object.entries(made)) zips[name] = readFileSync(out);
  const page = textIn(made.tide.bag, 'data/play/index.html').replace('width="100"', 'width="90"');
  zips.drifted = readFileSync(await forge(made.tide.bag, { 'data/play/index.html': page }));
});

async function collection(names: string[], hash = '') {
  const folder = folderOf(Object.fromEntries(names.map((name) => [`${name}.zip`, zips[name]])));
  const app = await startApp(folder);
  return { folder, app, ...(await openTab(app.url + hash)) };
}

const work = (name: string, tab = '') => `#screen=work&archive=${name}.zip&tab=${tab}`;

test('the collection puts what needs attention first, searches and sorts, and keeps a title as text', async () => {
  const { folder, page, sees, isAccessible } = await collection(['tide', 'gap', 'old']);
  const titles = () => page.$$eval('.card h2', (all) => all.map(({ textContent }) => textContent));
  await sees(/3 archives\. 2 need attention\.[^]*Damaged[^]*Restored[^]*In order\s+At risk.*cdn\.example/);
  expect(await titles()).toEqual([HOSTILE, 'Ebb', 'Tide Table']);
  await page.waitForFunction('[...document.images].filter((image) => image.naturalWidth).length == 3');
  await isAccessible();
  await page.select('select', 'Accession number');
  await expect.poll(titles).toEqual([HOSTILE, 'Tide Table', 'Ebb']);
  await page.type('[type=search]', 'ZOE tid');
  await expect.poll(titles).toEqual(['Tide Table']);
  expect(await page.title()).toBe('The collection · netart-preserve');
  expect(namesIn(folder)).toEqual(['gap.zip', 'old.zip', 'tide.zip']);
  expect(await run(['list', folder])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/Damaged[^]*2 need attention/),
  });
});

test('every tab of a work passes axe, also for an archive of the first release', async () => {
  const { folder, app, page, click, sees, isAccessible } = await collection(['gap', 'old']);
  copyFileSync(path.join(ROOT, 'test/fixtures/released/ferry.zip'), path.join(folder, 'ferry.zip'));
  for (const name of ['gap', 'old', 'ferry']) {
    await page.goto('about:blank');
    await page.goto(app.url + work(name));
    await sees('Start page');
    await isAccessible();
    for (const tab of ['findings', 'replay', 'forecast', 'history', 'decide']) {
      await page.click(`.tabs [href$=${tab}]`);
      await page.waitForSelector(`.tabs [href$=${tab}][aria-current]`);
      await isAccessible();
    }
  }
  await click('Forecast');
  await sees('made no forecast');
  await click('Examine it again');
  await sees('From an examination just now');
});

test('the copy and its restoration play side by side, on another site', async () => {
  const { app, page, click } = await collection(['old'], work('old'));
  await click('Play both');
  const restored = await (await page.waitForSelector('iframe[title=Restored]'))!.contentFrame();
  const unrestored = await (await page.$('iframe[title=Unrestored]'))!.contentFrame();
  const namespaceIn = (frame: typeof restored) => frame.evaluate('document.getElementById("square")?.namespaceURI');
  await expect.poll(() => namespaceIn(restored), { timeout: 20_000 }).toBe('http://www.w3.org/2000/svg');
  await expect.poll(() => namespaceIn(unrestored), { timeout: 20_000 }).toBe(null);
  expect(new URL(restored.url()).hostname).not.toBe(new URL(app.url).hostname);
  expect(await restored.evaluate('document.referrer')).not.toContain(new URL(app.url).pathname);
});

test('a finding has its pictures and line, and two versions are compared under a wipe', async () => {
  const { page, click, sees } = await collection(['tide', 'later'], work('tide', 'findings'));
  await sees(/index\.html, line 4[^]*a@1\.0\.0[^]*As it is\s+Without/);
  await click('History');
  await click('Compare with later.zip');
  await sees(/pixels differ[^]*tone\.js, line 1\s+− paint\("#0a0"\)\s+\+ paint\("#00a"\)/);
  await page.focus('.wipe input');
  await page.keyboard.press('Home');
  await page.waitForFunction('getComputedStyle(document.querySelector(".wipe")).getPropertyValue("--split") == "0%"');
});

test('a review is decided and signed with a new key, and its PDF and an export are saved', async () => {
  const { folder, click, type, sees, download } = await collection(['gap'], work('gap', 'decide'));
  await type('intended 1', 'The gap is the work');
  await type('answered 2', 'It is optional');
  await type('by', 'The examiner');
  await type('passphrase', 'tide');
  await click('Make my key');
  const trusted = freshPath('public.pem');
  writeFileSync(trusted, await download('the public key'));
  await type('timestamp', 'nowhere');
  await click('Add to the review');
  await sees("The authority's address cannot be nowhere. Give an http");
  await type('timestamp', ' ');
  await click('Add to the review');
  await sees(/In order[^]*The gap is the work[^]*Signed with your key/);
  expect((await verify(folder, { trust: [trusted], checksumsOnly: true })).passed).toBe(true);

  await click('Make the PDF with it');
  const printed = (await extractText(new Uint8Array(await download('Save gap.pdf')))).text.join('').replace(/\s/g, '');
  expect(printed).toMatch(RegExp(`Thegapisthework.*${hashOf(zips.gap)}`));
  await click('Export as WACZ');
  expect((await JSZip.loadAsync(await download('Save gap.wacz'))).file('datapackage.json')).not.toBeNull();
  await click('Export for a website');
  expect((await JSZip.loadAsync(await download('Save gap-site.zip'))).file(/about\/embed\.html$/)).toHaveLength(1);
});

test('the yearly check puts harm first, with the next step for each, and shows the differences', async () => {
  const { folder, page, click, sees, isAccessible } = await collection(
    ['tide', 'old', 'drifted', 'later'],
    '#screen=check',
  );
  await run(['verify', folder, '--checksums-only', '--ledger', path.join(folder, 'ledger.csv')]);
  rmSync(path.join(folder, 'old.zip'));
  writeFileSync(path.join(folder, 'later.zip'), zips.gap);
  writeFileSync(path.join(folder, 'letter.zip'), 'Dear registrar');
  await click('Check all 4 archives');
  await sees('5 archives were checked. 4 need attention.');
  await sees(
    /Harm since they arrived[^]*Drifted[^]*Look at the pictures[^]*Tide Table Swapped[^]*Put the right archive back[^]*letter\.zip Unreadable[^]*Ebb Missing[^]*Unchanged and in order\s+1 archive/,
  );
  await isAccessible();

  await page.click('[href*="drifted.zip"]');
  await click('Replay');
  await click('Replay it now');
  await sees('1,000 pixels differ');
  await page.locator('.beside [type=checkbox]').click();
  await page.waitForFunction('document.querySelector(".wipe img[src*=diff]")?.naturalWidth == 400');
  await isAccessible();
  await click('Accept it as it is now');
  await click('History');
  await sees(/accepted[^]*drifted[^]*new/);
});

withScreen('a work is started for a gallery, and ended from the app', async () => {
  const hand = await screen();
  const { click } = await collection(['old'], work('old'));
  await click('Show in a gallery');
  await eventually(hand.green).toBe(SQUARE_PIXELS);
  await click('End the gallery showing');
  await eventually(hand.green).toBe(0);
});

test('Quit ends the command, and leaves nothing in the temporary folder', async () => {
  const { app, click, sees } = await collection(['tide'], work('tide'));
  await click('Play');
  await sees('Stop');
  await click('Quit');
  expect(await app.ended).toMatchObject({ code: 0, stderr: '' });
  expect(namesIn(app.temporary)).toEqual([]);
});
