import { readFileSync } from 'node:fs';
import path from 'node:path';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { audit, optimize } from '../../src/index.js';
import { BRIEF, sharedBrowser } from '../support/archives.js';
import { run } from '../support/cli.js';
import { folderOf, FONT, freshPath, HAS_FONTS } from '../support/files.js';
import { SQUARE, svg } from '../support/markup.js';
import { visitor } from '../support/visitor.js';

const INKSCAPE = 'width="300" height="200" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"';
const RULED = `M0 120${Array.from({ length: 100 }, (_, index) => `L${index + 1} 120`).join('')}V150H0Z`;
const FACE = '<style>@font-face{font-family:Beacon;src:url(b.ttf)}</style>';

async function optimized(text: string, options = {}) {
  const [file, out] = [path.join(folderOf({ 'in.svg': text, 'b.ttf': FONT }), 'in.svg'), freshPath('out.svg')];
  const result = await optimize(file, { out, at: BRIEF.at, sharedBrowser, ...options });
  expect(readFileSync(file, 'utf8')).toBe(text);
  return {
    result,
    out,
    text: readFileSync(out, 'utf8'),
    outcomes: Object.fromEntries(result.steps.map(({ step, outcome }) => [step, outcome])),
  };
}

test('strips editor data and redundant points, and keeps credit, ids and animation', async () => {
  const credit = '<title>Sun</title><metadata><creator>The artist</creator></metadata><!-- Copyright the artist -->';
  const motion = `<defs><animate id="a1" xlink:href="#square" attributeName="x" to="90" dur="1s"/></defs><path d="M0 0L5 0L9 0"><animate attributeName="d" to="M0 0L5 9L9 0" begin="a1.end" dur="1s"/></path>`;
  const original = svg(
    `<!-- Created with Inkscape -->${credit}<inkscape:grid/><g inkscape:label="x">${SQUARE}</g><path d="${RULED}"/>${motion}`,
    INKSCAPE,
  );
  const { result, text } = await optimized(original);
  expect(text).toBe(svg(`${credit}<g>${SQUARE}</g><path d="M0 120h100v30H0z"/>${motion}`));
  expect(result).toMatchObject({ pointsSaved: 99, bytesBefore: original.length, bytesAfter: text.length });
});

const WIPE = 'const root=document.rootElement,check=()=>root["child"+"ElementCount"]===3||root.replaceChildren();';

test.each([
  ['soon', 'setTimeout(check,300)'],
  ['after a minute', 'setTimeout(check,60000)'],
  ['at a key that only its handler names', 'onkeydown=(event)=>event.key=="q"?check():0'],
])('drops a step that changes the picture %s', async (_, when) => {
  const { outcomes, text } = await optimized(svg(`<inkscape:grid/>${SQUARE}<script>${WIPE}${when}</script>`, INKSCAPE));
  expect(outcomes['editor-metadata']).toBe('dropped');
  expect(text).toContain('<inkscape:grid/>');
});

test.each([
  ['a spelling', '<script>onstorage=(event)=>event.target.getAttribute(event.key)</script>', RULED],
  ['points', '<style>path:active{marker:url(#dot)}</style>', RULED],
  ['the order of nodes', '<script>onstorage=()=>document.rootElement.firstChild.remove()</script>', '<inkscape:grid/>'],
  ['a neighbour', '<style>rect:target + path{fill:red}</style>', '<inkscape:grid/>'],
])('leaves %s alone, where something that no visit runs counts on it', async (_, reader, kept) => {
  const { text } = await optimized(svg(`${SQUARE}<inkscape:grid/><path d="${RULED}"/>${reader}`, INKSCAPE));
  expect(text).toContain(kept);
});

test('--snap leaves no soft edge', async () => {
  const shapes =
    '<g transform="scale(1.5)"><rect x="7" y="7" width="20" height="21"/></g><path d="M100 10v90" stroke="#000"/><polygon points="150.3,10 190.6,10 190.6,50.4 150.3,50.4"/>';
  const { out, text } = await optimized(svg(shapes), { snap: true });
  expect(text).toContain('points="150,10 191,10 191,50 150,50"');
  expect((await audit(out, BRIEF)).findings).toEqual([]);
});

test('--snap closes the seams of pixel art', async () => {
  const cells = Array.from(
    { length: 16 },
    (_, at) => `<rect x="${at % 4}" y="${at >> 2}" width="1" height="1" fill="#0a0"/>`,
  );
  const art = svg(`<g transform="scale(10.3)">${cells.join('')}</g>`);
  const page = await (await visitor()).newPage();
  /** The white of the page shows as red, of which the cells have none. */
  const lightestIn = async (text: string) => {
    await page.setContent(`<body style="margin:0">${text}`);
    const { data } = PNG.sync.read(Buffer.from(await page.screenshot({ clip: { x: 0, y: 0, width: 41, height: 41 } })));
    return Math.max(...data.filter((_, at) => at % 4 === 0)) / 255;
  };
  expect(await lightestIn(art)).toBeGreaterThan(0.2);
  expect(await lightestIn((await optimized(art, { snap: true })).text)).toBeLessThan(0.02);
});

test('--snap says why an edge stays soft, and keeps a path short', async () => {
  const shapes = '<path d="M10.5 10.5h50v50h-50z"/><path d="M100 10v90" stroke="#000" stroke-width="1.5"/>';
  const { result, text } = await optimized(svg(shapes), { snap: true });
  expect(text).toContain('d="M11 11h50v50H11z"');
  expect(result.steps.find(({ step }) => step === 'snap')?.note).toMatch(
    /4 of 5 soft edges became sharp\. Still soft: 1 on a stroke that is not a whole number of pixels wide/,
  );
});

test.runIf(HAS_FONTS)('--outline-text needs no font afterwards, and keeps the name', async () => {
  const lettering =
    '<text id="t" x="150" y="90" text-anchor="middle" font-size="40" font-family="Beacon">LAST <tspan fill="#0a0" dy="20" rotate="15">AIR</tspan></text><text y="180" font-size="30" font-family="serif">Office &amp; é</text>';
  const { out, text, outcomes } = await optimized(svg(FACE + lettering), { outlineText: true });
  expect(outcomes['outline-text']).toBe('kept');
  expect(text).toMatch(/<g id="t"[^>]* role="img" aria-label="LAST AIR">[^]*aria-label="Office &amp; &#233;"/);
  expect((await audit(out, BRIEF)).fonts).toEqual([]);
});

test('--embed-fonts makes the file stand alone', async () => {
  const { out } = await optimized(svg(`${FACE}<text y="90" font-family="Beacon">LAST</text>`), { embedFonts: true });
  expect(await audit(out, BRIEF)).toMatchObject({ findings: [], fonts: [{ drawn: [{ webFont: true }] }] });
});

test('never writes over its input', async () => {
  const file = path.join(folderOf({ 'in.svg': svg(SQUARE) }), 'in.svg');
  expect(await run(['optimize', file, '--out', path.join(file, '../in.svg'), '--force'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('is the input'),
  });
});
