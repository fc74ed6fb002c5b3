import { expect, test } from 'vitest';
import { archiveOf, namesUnder } from './support/archives.js';
import { FONT } from './support/files.js';
import { CDN, GREEN_TILE, page, script, svg, wave, withSquare } from './support/markup.js';

const mirrorOf = (names: string[]) =>
  Object.fromEntries(names.map((name) => [`cdn.example/${name}`, GREEN_TILE + `<!--${name}-->`]));
const LOAD = `const load=(name)=>{new Image().src="${CDN}/"+name+".svg"};`;

test('keeps what is referred to but was not loaded', async () => {
  const work =
    withSquare(`<img srcset="${CDN}/1x.svg 1x, ${CDN}/2x.svg 2x"><audio preload="none" src="${CDN}/a.wav"></audio>
    <style>@media print{p:active{background:url(${CDN}/print.svg)}}@font-face{font-family:A;src:url(${CDN}/a.ttf)}</style>
    <template><img src="${CDN}/template.svg"></template><a href="${CDN}/link.svg">${CDN}/text.svg</a>`);
  const mirror = {
    ...mirrorOf(['1x.svg', '2x.svg', 'print.svg', 'template.svg', 'link.svg', 'text.svg']),
    'cdn.example/a.wav': wave(),
    'cdn.example/a.ttf': FONT,
  };
  const { bag, result } = await archiveOf({ 'index.html': work }, mirror);
  expect(result.passed).toBe(true);
  expect(namesUnder(bag, 'data/external/cdn.example/')).toEqual([
    '1x.svg',
    '2x.svg',
    'a.ttf',
    'a.wav',
    'print.svg',
    'template.svg',
  ]);
});

test('finds what loads late, on a gesture, or behind another control', async () => {
  const buttons = Array.from(
    { length: 20 },
    (_, index) => `<button onclick="load('b${index}')">${index}</button>`,
  ).join('');
  const code = `${LOAD}setTimeout(()=>load("late"),50000);setTimeout(()=>load("too-late"),200000);square.onmouseenter=()=>load("hover");
    onscroll=()=>scrollY>500&&load("scroll");field.oninput=()=>load("typed");
    door.onclick=()=>{inner.hidden=false};inner.onclick=()=>load("inner")`;
  const work = withSquare(
    `<p style="margin:0">${buttons}<input id="field"><button id="door">open</button><button id="inner" hidden>in</button></p><div style="height:900px"></div>${script(code)}`,
  );
  const wanted = [...Array.from({ length: 20 }, (_, index) => `b${index}`), 'hover', 'inner', 'late', 'scroll', 'typed']
    .map((name) => `${name}.svg`)
    .sort();
  const { bag, result } = await archiveOf({ 'index.html': work }, mirrorOf([...wanted, 'too-late.svg']));
  expect(namesUnder(bag, 'data/external/cdn.example/')).toEqual(wanted);
  expect(result).toMatchObject({ passed: true, explored: { seconds: 60, seeds: 0, cutShort: [] } });
});

test('tries other seeds until every random choice has come up', async () => {
  const names = ['0.svg', '1.svg', '2.svg', '3.svg', '4.svg'];
  const { bag } = await archiveOf(
    { 'index.html': withSquare(script(`${LOAD}load(Math.floor(Math.random()*5))`)) },
    mirrorOf(names),
  );
  expect(namesUnder(bag, 'data/external/cdn.example/')).toEqual(names);
});

test('spends nothing on a still work', async () => {
  const { result } = await archiveOf({ 'index.svg': svg('<circle r="50"/>') });
  expect(result.explored).toEqual({ pages: 1, seconds: 0, gestures: 0, seeds: 0, cutShort: [] });
});

test('gives each linked page a baseline, within the scope and depth', async () => {
  const linking = (...links: string[]) =>
    page(`<h1>Room</h1>${links.map((link) => `<a href="${link}">${link}</a> `).join('')}`);
  const files = {
    'art/index.html': linking(
      'one.html',
      'private.html',
      '../shop.html',
      '../about.html',
      './',
      'https://elsewhere.example/',
    ),
    'art/one.html': withSquare(`<img src="${CDN}/one.svg">${script('square.onclick=()=>location="two.html"')}`),
    'art/two.html': linking('three.html'),
    ...Object.fromEntries(
      ['art/three.html', 'art/private.html', 'shop.html', 'about.html'].map((name) => [name, linking() + name]),
    ),
  };
  const { result, record, bag } = await archiveOf(files, mirrorOf(['one.svg']), {
    entry: 'art/index.html',
    depth: 2,
    include: ['about'],
    exclude: ['priv*.html'],
  });
  expect(record.pages.map(({ url }) => new URL(url).pathname)).toEqual([
    '/art/index.html',
    '/art/one.html',
    '/about.html',
    '/art/two.html',
  ]);
  expect(namesUnder(bag, 'data/baseline/page-4/')).toHaveLength(3);
  expect(namesUnder(bag, 'data/external/')).toEqual(['cdn.example/one.svg']);
  expect(result).toMatchObject({
    passed: true,
    explored: { cutShort: ['Not visited: 1 page more than 2 links from the start page (--depth).'] },
  });
});
