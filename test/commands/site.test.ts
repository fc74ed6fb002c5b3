import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { exportArchive } from '../../src/index.js';
import { archiveOf, countGreen, forge, sharedBrowser } from '../support/archives.js';
import { folderOf, freshPath, ROOT, treeOf } from '../support/files.js';
import { CDN, GREEN_SQUARE, GREEN_TILE, script, SQUARE_PIXELS, TURN_GREEN, withSquare } from '../support/markup.js';
import { serve } from '../support/server.js';
import { visitor } from '../support/visitor.js';

async function siteOf(archive: string, options = {}) {
  const out = freshPath('site');
  const result = await exportArchive(archive, { format: 'site', out, sharedBrowser, ...options });
  return { result, out, tree: treeOf(out) };
}

test('a site has no trace of the files beside the work, and plays in its sandboxed frame', async () => {
  const work = {
    'index.html': withSquare(script(`import('${CDN}/' + 'green.js')`)),
    'contract-with-gallery.txt': 'The fee is confidential.',
    'drafts/rejected.svg': GREEN_TILE.replace('tile', 'confidential'),
    'prices.json': '{"confidential":1}',
  };
  const { out: archive } = await archiveOf(work, { 'cdn.example/green.js': TURN_GREEN }, { title: '<b>Tide</b>' });
  const { result, out, tree } = await siteOf(archive);
  const leftOut = ['contract-with-gallery.txt', 'drafts/rejected.svg', 'prices.json'];
  expect(result).toMatchObject({ passed: true, site: { fidelity: 'identical', isRestored: false, leftOut } });
  expect(readFileSync(`${out}-left-out.txt`, 'utf8')).toBe(`${leftOut.join('\n')}\n`);
  expect(Object.entries(tree).join()).not.toMatch(/confidential|contract-with|rejected|prices/);
  expect(String(tree['about/index.html'])).toContain('&lt;b&gt;Tide');

  const site = await serve(Object.fromEntries(Object.entries(tree).map(([name, bytes]) => [`/${name}`, bytes])));
  const snippet = String(tree['about/embed.html']).replace(/ src="[^"]*"/, ` src="${site.url}/index.html"`);
  expect(snippet).toMatch(/<iframe[^>]* sandbox="/);
  const page = await (await visitor()).newPage();
  await page.goto((await serve({ '/': `<!doctype html>${snippet}` })).url);
  await expect.poll(async () => countGreen(await page.screenshot())).toBe(SQUARE_PIXELS);
});

test('files that a script can name are kept although no visit loaded them, and so are those asked for', async () => {
  const addresses = ['key+".svg"', '`sounds/${key}.wav`', '"stock/photo_"+key+".jpg"', '"levels/"+key+"/map.png"'];
  const never = `onstorage=({key})=>[${addresses.join()},"credits.txt"].map((each)=>fetch(each))`;
  const kept = ['credits.txt', 'levels/2/map.png', 'matches.svg', 'sounds/door.wav', 'stock/photo_7.jpg'];
  const leftOut = ['draft.svg', 'private/credits.txt', 'private/sounds/door.wav', 'stock/invoice.jpg'];
  const { out } = await archiveOf({
    'index.html': withSquare(`<p id="matches"></p>${script(never)}`),
    ...Object.fromEntries([...kept, ...leftOut, 'extra/a.bin'].map((name) => [name, GREEN_TILE])),
  });
  const { result, tree } = await siteOf(out, { include: ['extra/*'] });
  expect(result.site).toMatchObject({ unseen: kept, leftOut });
  expect(Object.keys(tree)).toEqual(expect.arrayContaining([...kept, 'extra/a.bin']));
});

test('the restored copy is the one that is published', async () => {
  const broken = { 'index.svg': `<svg width="300" height="200">${GREEN_SQUARE}</svg>` };
  const { result, tree } = await siteOf((await archiveOf(broken, {}, { restore: true })).out);
  expect(result).toMatchObject({ passed: true, site: { isRestored: true } });
  expect(String(tree['index.svg'])).toContain('xmlns="http://www.w3.org/2000/svg"');
});

test('a site that does not match the baseline fails', async () => {
  const { bag } = await archiveOf({ 'index.html': withSquare('<script src="a.js"></script>'), 'a.js': TURN_GREEN });
  const { result } = await siteOf(await forge(bag, { 'data/play/a.js': ';' }));
  expect(result).toMatchObject({ passed: false, site: { fidelity: 'differs' } });
});

test('an archive of format 1 becomes a site', async () => {
  const { result, out } = await siteOf(path.join(ROOT, 'test/fixtures/released/clockwork.zip'));
  expect(result.site?.fidelity).toBe('identical');
  expect(existsSync(path.join(out, 'index.html'))).toBe(true);
});

test('a folder that holds anything is never replaced', async () => {
  const [{ out: archive }, out] = [await archiveOf({ 'index.html': withSquare('') }), folderOf({ 'mine.txt': '' })];
  await expect(exportArchive(archive, { format: 'site', out, force: true })).rejects.toThrow('is never replaced');
  expect(readdirSync(out)).toEqual(['mine.txt']);
});
