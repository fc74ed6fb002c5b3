import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { list, review, verify } from '../../src/index.js';
import { archiveOf, archivePiece, forge, recordIn, sharedBrowser, textIn } from '../support/archives.js';
import { folderOf } from '../support/files.js';
import { CDN, GREEN_TILE, TILE_PIXELS, withSquare } from '../support/markup.js';

beforeEach(() => void vi.stubEnv('XDG_CACHE_HOME', folderOf()));

const tile = () => path.join(folderOf({ 'found.svg': GREEN_TILE }), 'found.svg');
const GAPS = { 'index.html': withSquare(`<img src="img/tile.svg?v=2"><img src="${CDN}/far.svg">`) };

test('a list follows a new review, a replaced archive and the ledger, whatever it has cached', async () => {
  const [gap, sound] = [await archiveOf(GAPS), await archiveOf({ 'index.html': withSquare('') })];
  const folder = folderOf({ 'a.zip': readFileSync(gap.out), 'b.zip': readFileSync(sound.out) });
  const labels = async () =>
    Object.fromEntries((await list(folder)).archives.map(({ archive, label }) => [archive, label]));
  expect(await labels()).toEqual({ 'a.zip': 'Damaged', 'b.zip': 'In order' });
  await review(path.join(folder, 'a.zip'), { by: 'The examiner', intended: { 'missing-resource': 'Meant' } });
  expect(await labels()).toEqual({ 'a.zip': 'In order', 'b.zip': 'In order' });
  await verify(folder, { checksumsOnly: true, ledger: path.join(folder, 'ledger.csv') });
  copyFileSync(gap.out, path.join(folder, 'b.zip'));
  writeFileSync(path.join(folder, 'a.zip.review.txt'), 'Edited');
  const differed = JSON.stringify({ ...recordIn(sound.bag), differedAs: 'd1' });
  copyFileSync(await forge(sound.bag, { 'data/metadata/capture.json': differed }), path.join(folder, 'c.zip'));
  expect(await labels()).toEqual({ 'a.zip': 'Review unsound', 'b.zip': 'Swapped', 'c.zip': 'Copy differs' });
  await expect(list(path.join(folder, 'a.zip'))).rejects.toThrow('is not a folder');
});

test('supplied files go into a new version of an archive, which says so and verifies', async () => {
  const first = await archiveOf(GAPS, {}, { artist: 'The artist' });
  const names = first.result.findings.flatMap(({ files = [] }) => files);
  expect(names.sort()).toEqual([`${CDN}/far.svg`, 'img/tile.svg']);
  const supply = Object.fromEntries(names.map((name) => [name, tile()]));
  const { result, out, bag, green } = await archivePiece(first.out, { offline: true, supply });
  expect([result.passed, result.work.artist, green]).toEqual([true, 'The artist', 2 * TILE_PIXELS]);
  expect(textIn(bag, 'data/metadata/report.html')).toContain('Its keeper has added 2 files that it lacked.');
  expect((await verify(out, { sharedBrowser, against: out })).passed).toBe(true);
});

test.each(['index.html', 'img/tyle.svg'])('a file supplied as %s, which the work does not miss, is refused', (name) =>
  expect(archiveOf(GAPS, {}, { supply: { [name]: tile() } })).rejects.toThrow(`does not miss "${name}"`),
);
