import { chmodSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { audit, fix } from '../../src/index.js';
import { BRIEF, sharedBrowser } from '../support/archives.js';
import { BRIEF_FLAGS, run } from '../support/cli.js';
import { folderOf, FONT, freshPath, HAS_FONTS, HAS_LINKS, treeOf, type Tree } from '../support/files.js';
import { CDN, GREEN_SQUARE, GREEN_TILE, page, script, SQUARE, svg, TURN_GREEN, withSquare } from '../support/markup.js';

async function fixFolder(folder: string, mirror: Tree = {}) {
  const [before, out, { at, viewport }] = [treeOf(folder), freshPath('mended'), BRIEF];
  const result = await fix(folder, { out, at, viewport, sharedBrowser, offline: true, mirror: folderOf(mirror) });
  expect(treeOf(folder)).toEqual(before);
  const texts = Object.fromEntries(Object.entries(treeOf(out)).map(([name, bytes]) => [name, String(bytes)]));
  return { result, out, texts };
}

const fixed = (files: Tree, mirror?: Tree) => fixFolder(folderOf(files), mirror);
const rulesIn = async (folder: string) =>
  (await audit(folder, { ...BRIEF, offline: true })).findings.map(({ rule }) => rule);

test.runIf(HAS_FONTS)('libraries and fonts go into vendor/, and a second run changes nothing', async () => {
  const lines = [
    '<!doctype html>',
    '<!-- My note -->',
    '<link rel="preconnect" href="https://fonts.example">',
    "<link rel=stylesheet href='https://fonts.example/css?family=Beacon'>",
    '<p style="font-family: Beacon">LAST</p>',
    svg(SQUARE),
    `<script src="${CDN}/npm/paint@1.2.3/dist/paint.min.js" crossorigin="anonymous"></script>`,
  ];
  const library = `/*! paint | MIT License */${TURN_GREEN}`;
  const mirror = {
    'cdn.example/npm/paint@1.2.3/dist/paint.min.js': library,
    'fonts.example/css?family=Beacon': '@font-face{font-family:Beacon;src:url(https://fonts.example/s/x9Q.ttf)}',
    'fonts.example/s/x9Q.ttf': FONT,
  };
  const others = { '.gitignore': 'dist', 'notes/todo.txt': 'More red' };
  const { result, out, texts } = await fixed({ 'index.html': lines.join('\r\n'), ...others }, mirror);
  expect(result).toMatchObject({ passed: true, fidelity: 'identical', changesPicture: false, stillOutside: [] });
  expect(texts).toMatchObject(others);
  const paint = result.vendored.find(({ url }) => url.includes('paint'))!;
  expect(paint).toMatchObject({
    name: expect.stringMatching(/^vendor\/paint.*1\.2\.3/),
    version: '1.2.3',
    licence: 'MIT',
  });
  expect(texts[paint.name]).toBe(library);
  expect(texts['vendor/SOURCES.md']).toContain(paint.url);
  expect(texts['index.html']!.split('\r\n')).toEqual([
    ...lines.slice(0, 2),
    expect.stringMatching(/^<link rel=stylesheet href='vendor\/.*beacon.*\.css'>$/i),
    expect.stringMatching(/^<p style="font-family: Beacon, [a-z-]+">LAST<\/p>$/),
    svg(GREEN_SQUARE),
    `<script src="${paint.name}"></script>`,
  ]);
  expect(await rulesIn(out)).not.toContain('external-dependency');

  const again = await fixFolder(out);
  expect([again.result.changes, again.result.passed, again.texts]).toEqual([[], true, texts]);
});

test('a standard form is added in the layout of the style sheet, and its Sass source is named', async () => {
  const rule = (more = '') => `div {\n\twidth: 99px;\n\t-webkit-transform: rotate(9deg);\n${more}\tborder: solid;\n}\n`;
  const work = {
    'index.html': page('<link rel="stylesheet" href="css/a.css"><div></div>'),
    'css/a.css': rule(),
    'scss/a.scss': rule(),
  };
  const { result, out, texts } = await fixed(work);
  expect(texts).toEqual({ ...work, 'css/a.css': rule('\ttransform: rotate(9deg);\n') });
  expect(result.left).toMatchObject([{ rule: 'compiled-source', file: 'scss/a.scss', line: 3 }]);
  expect(await rulesIn(out)).not.toContain('prefixed-css');
});

test('a state that only a script sets is written into the markup', async () => {
  const code = script('document.getElementById("square").setAttribute("height","100")');
  const drawing = (more: string) => svg(`<g id="layer1"><rect id="square" width="100"${more}/></g>${code}`);
  const { result, out, texts } = await fixed({ 'index.svg': drawing('') });
  expect([result.passed, texts]).toEqual([true, { 'index.svg': drawing(' height="100"') }]);
  expect(await rulesIn(out)).not.toContain('js-only-state');
});

test('a change that would have a script draw everything twice is dropped', async () => {
  const code = script(`document.getElementById("g").insertAdjacentHTML("beforeend",'<rect width="90" height="90"/>')`);
  const work = { 'index.html': page(svg('<g id="g"></g>') + code) };
  const { result, texts } = await fixed(work);
  expect(result.dropped).toMatchObject([{ change: 'written-state', file: 'index.html', line: 3 }]);
  expect(texts['index.html']).toContain('<g id="g"></g>');
});

test('a dropped feature gets its published polyfill, and nothing of this tool', async () => {
  const code = `if(document.getElementById("p").pathSegList.numberOfItems==2){${TURN_GREEN}}`;
  const { result, texts } = await fixed({
    'index.html': page(svg(`${SQUARE}<path id="p" d="M0 0h9"/>`) + script(code)),
  });
  expect(result).toMatchObject({ passed: true, changesPicture: true });
  expect(result.changes[0]).toMatchObject({ change: 'path-seg-list', share: 1 });
  expect(Object.entries(texts).join()).not.toMatch(/netart|_preserve|_restored|data-restored/i);
});

test('the command names a computed address by its line, and fails', async () => {
  const work = withSquare(`<img id="i">\n${script(`i.src="${CDN}/"+"tile.svg"`)}`);
  const [folder, mirror] = [folderOf({ 'index.html': work }), folderOf({ 'cdn.example/tile.svg': GREEN_TILE })];
  const flags = ['--out', freshPath('mended'), '--offline', '--mirror', mirror, ...BRIEF_FLAGS];
  const { code, stdout } = await run(['fix', folder, ...flags]);
  expect(stdout.replace(/\s+/g, ' ')).toMatch(/index\.html:5: It still loads \S+tile\.svg\. Its address is computed/);
  expect(code).toBe(1);
});

test.runIf(HAS_LINKS)('a file behind a link is not changed through the new folder', async () => {
  const sheet = 'div{width:9px;border:solid;-webkit-transform:scale(3)}';
  const folder = folderOf({ 'index.html': page('<link rel="stylesheet" href="a.css"><div></div>'), 'real.css': sheet });
  symlinkSync(path.join(folder, 'real.css'), path.join(folder, 'a.css'));
  expect((await fixFolder(folder)).texts['a.css']).toContain(';transform:scale(3)');
});

test('a read-only folder gives one that can be edited', async () => {
  const folder = folderOf({ 'index.html': withSquare(''), 'notes/todo.txt': '' });
  const names = ['index.html', 'notes'];
  for (const name of names) chmodSync(path.join(folder, name), 0o555);
  onTestFinished(() => chmodSync(path.join(folder, 'notes'), 0o755));
  const { out } = await fixFolder(folder);
  expect(names.map((name) => statSync(path.join(out, name)).mode & 0o200)).toEqual([0o200, 0o200]);
});

test('a site, a place inside the work and a folder that holds anything are refused', async () => {
  const [folder, full] = [folderOf({ 'index.html': withSquare('') }), folderOf({ 'mine.txt': '' })];
  await expect(fix('https://art.example/', { out: freshPath('mended') })).rejects.toThrow('has no source files');
  await expect(fix(folder, { out: path.join(folder, 'mended') })).rejects.toThrow(/inside|input/);
  await expect(fix(folder, { out: full, force: true })).rejects.toThrow('is never replaced');
  expect([readdirSync(folder), readdirSync(full)]).toEqual([['index.html'], ['mine.txt']]);
});
