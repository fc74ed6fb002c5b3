import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { audit, verify } from '../../src/index.js';
import { REPAIRS } from '../../src/repair/repairs/index.js';
import { renderEvents } from '../../src/util/render-events.js';
import { archiveOf, BRIEF, countGreen, forge, namesUnder, sharedBrowser, textIn } from '../support/archives.js';
import { folderOf, FONT, freshPath, HAS_FONTS, ROOT, type Tree } from '../support/files.js';
import {
  GREEN_SQUARE,
  GREEN_TILE,
  page,
  script,
  SQUARE,
  SQUARE_PIXELS,
  svg,
  TILE_PIXELS,
  TURN_GREEN,
  withSquare,
} from '../support/markup.js';
import { BY_ID, drawing, meshOf, restoreWork, SEEDED, styled } from '../support/restoring.js';
import { onDisk, visitor } from '../support/visitor.js';

const BLOCK_FONT =
  '<font id="f" horiz-adv-x="100"><font-face font-family="Block" units-per-em="100" ascent="100" descent="0"/><glyph unicode="." d="M0 0H100V100H0Z"/></font>';
const BLOCK = '<text y="100" font-size="100" font-family="Block" fill="#0a0">.</text>';
const LETTERS = '<text y="150" font-size="60" font-family="Beacon" fill="#0a0">LAST</text>';

const BROKEN: [string, Tree][] = [
  ['early-scripts', { 'index.svg': svg(`<script>${TURN_GREEN}</script>${SQUARE}`) }],
  [
    'namespaces',
    {
      'index.svg': '<svg><defs><rect id="a" width="100" height="100" fill="#0a0"/></defs><use xlink:href="#a"/></svg>',
    },
  ],
  [
    'viewer-globals',
    {
      ...drawing(
        '',
        'getURL("a.txt",(r)=>{const n=parseXML(r.content,document);if(printNode(n).includes("rect"))svgDocument.documentElement.appendChild(n)})',
      ),
      'a.txt': GREEN_SQUARE,
    },
  ],
  ['java-accessors', drawing('', 'document.getRootElement().getFirstChild().getStyle().setProperty("fill","#0a0")')],
  [
    'inner-onload',
    drawing('<g onload="paint(evt)"/>', `function paint(evt){if(evt.target.localName==="g"){${TURN_GREEN}}}`),
  ],
  ['path-seg-list', drawing('<path id="p" d="M1 2L3 4"/>', `if(p.pathSegList.getItem(1).x===3){${TURN_GREEN}}`)],
  [
    'transform-to-element',
    drawing('<g id="g" transform="translate(5)"/>', `if(g.getTransformToElement(square).e===5){${TURN_GREEN}}`),
  ],
  [
    'svg-offsets',
    {
      'index.html': withSquare(script(`const s=square.parentNode;if(s.offsetWidth+s.offsetLeft===300){${TURN_GREEN}}`)),
    },
  ],
  [
    'mutation-events',
    drawing(
      '',
      `document.addEventListener("DOMNodeInserted",()=>square.setAttribute("class","a"));square.addEventListener("DOMAttrModified",(e)=>{if(e.attrName==="class"){${TURN_GREEN}}});square.append("")`,
    ),
  ],
  ['document-all', { 'index.html': withSquare(script('if(document.all)document.all.square.style.fill="#0a0"')) }],
  ['event-path', drawing('', `onclick=(e)=>{if(e.path.includes(document)){${TURN_GREEN}}}`)],
  [
    'prefixed-apis',
    drawing('', `new webkitAudioContext().createGainNode();mozRequestAnimationFrame(()=>{${TURN_GREEN}})`),
  ],
  [
    'script-prefixes',
    {
      'index.html': withSquare(
        script(`${TURN_GREEN}square.setAttribute("x",-100);square.style.MozTransform="translateX(100px)"`),
      ),
    },
  ],
  [
    'animate-color',
    drawing(
      '<animateColor xlink:href="#square" attributeName="fill" to="#0a0" dur="0.1s" fill="freeze"></animateColor>',
    ),
  ],
  ...[
    'document.getElementsByTagName("animateColor").item(0)',
    'document.querySelector("svg > animateColor")',
    '[...document.documentElement.children].find((each)=>each.nodeName=="animateColor")',
  ].map((found): [string, Tree] => [
    'animate-color',
    drawing(
      '<animateColor xlink:href="#square" attributeName="fill" to="#0a0" begin="indefinite" dur="0.1s" fill="freeze"/>',
      `onload=()=>${found}.beginElement()`,
    ),
  ]),
  ['svg-fonts', drawing(BLOCK_FONT + BLOCK)],
  [
    'svg-fonts',
    {
      ...drawing(
        `<font-face font-family="Block"><font-face-src><font-face-uri xlink:href="f.svg#f"/></font-face-src></font-face>${BLOCK}`,
      ),
      'f.svg': svg(BLOCK_FONT),
    },
  ],
  [
    'svg-fonts',
    {
      ...drawing(`<style>@font-face{font-family:Block;src:url(f.svg#f) format("svg")}</style>${BLOCK}`),
      'f.svg': svg(BLOCK_FONT),
    },
  ],
  ['data-url-hash', styled(`div{background:url('data:image/svg+xml;utf8,${GREEN_TILE}')}`)],
  [
    'use-data-url',
    drawing(
      `<use href="data:image/svg+xml;base64,${btoa(svg('<linearGradient id="square"><stop stop-color="#0a0"/></linearGradient><rect id="a" width="100" height="100" fill="url(#square)"/>'))}#a"/>`,
    ),
  ],
  [
    'dead-prefixes',
    styled('@-moz-keyframes a{to{background:#0a0}}div{-moz-animation:a 0.1s forwards;-o-animation:a 0.1s forwards}'),
  ],
  [
    'key-splines',
    drawing(
      '<animate xlink:href="#square" attributeName="fill" values="#c00;#0a0" dur="0.1s" fill="freeze" calcMode="spline" keySplines="0.3 -0.5 0.6 1.6"/>',
    ),
  ],
  ['mesh-gradients', drawing(`${meshOf(Array(4).fill('#0a0'))}<rect width="100" height="100" fill="url(#mesh)"/>`)],
  [
    'background-blend',
    drawing(
      '<rect width="100" height="100" fill="#0ff"/><filter id="f"><feBlend mode="multiply" in2="BackgroundImage"/></filter><rect width="100" height="100" fill="#fa0" style="filter:url(#f)"/>',
    ),
  ],
  [
    'embed-pictures',
    {
      'index.html': page('<img src="a.svg">'),
      'a.svg': svg('<image href="b.svg" width="100" height="100"/>'),
      'b.svg': svg(GREEN_SQUARE, 'width="100" height="100"'),
    },
  ],
  ['live-drawings', { 'index.html': page('<img src="a.svg">'), 'a.svg': svg(SQUARE + script(TURN_GREEN)) }],
  ['old-pow', SEEDED],
  ['dead-prefixes', styled('div{background:-moz-linear-gradient(left,#0a0,#0a0 50%,#c00 50%) 0 0/200px}')],
];

test.each(BROKEN)(
  '%s brings a work back, marks the place, and does nothing more the second time',
  async (id, files) => {
    const { before, after, interventions, again, errors, text } = await restoreWork(files, [id]);
    expect(before).toBeLessThan(SQUARE_PIXELS / 50);
    expect(after).toBe(SQUARE_PIXELS);
    expect(interventions).toMatchObject([{ repair: id, outcome: 'visible' }]);
    expect(text).toMatch(new RegExp(`restored(="|: |=|-)${id}`));
    expect({ again, errors }).toEqual({ again: [], errors: [] });
  },
);

test.runIf(HAS_FONTS).each<[string, Tree, Tree]>([
  [
    'tref',
    drawing(
      '<defs><text id="w">LA<tspan>ST</tspan></text></defs><text y="150" fill="#0a0" font-size="60"><tref xlink:href="#w"/></text>',
    ),
    drawing('<text y="150" fill="#0a0" font-size="60">LAST</text>'),
  ],
  [
    'tref',
    drawing(
      '<style>text>tref{fill:#0a0}.tref,[tref]{fill:#c00}</style><defs><text id="w">LAST</text></defs><text y="150" font-size="60"><tref xlink:href="#w"/><tspan>ING</tspan></text>',
    ),
    drawing('<text y="150" font-size="60"><tspan fill="#0a0">LAST</tspan><tspan>ING</tspan></text>'),
  ],
  [
    'alt-glyph',
    drawing('<style>altGlyph{fill:#0a0}</style><text y="150" font-size="60"><altGlyph>LAST</altGlyph></text>'),
    drawing('<text y="150" fill="#0a0" font-size="60">LAST</text>'),
  ],
  [
    'alt-glyph',
    drawing('<text y="150" fill="#0a0" font-size="60"><altGlyph>LAST</altGlyph></text>'),
    drawing('<text y="150" fill="#0a0" font-size="60">LAST</text>'),
  ],
  [
    'flowed-text',
    drawing(
      '<flowRoot fill="#0a0" font-size="40"><flowRegion><rect x="110" width="150" height="150"/></flowRegion><flowPara>LAST <flowSpan>WORD</flowSpan></flowPara></flowRoot>',
    ),
    drawing('<g fill="#0a0" font-size="40"><text x="110" y="40">LAST</text><text x="110" y="90">WORD</text></g>'),
  ],
  [
    'supplied-fonts',
    drawing(LETTERS),
    { ...drawing(`<style>@font-face{font-family:Beacon;src:url(b.ttf)}</style>${LETTERS}`), 'b.ttf': FONT },
  ],
  [
    'embed-fonts',
    {
      'index.html': page('<img src="a.svg">'),
      'a.svg': svg(`<style>@import "f/b.css";</style>${LETTERS}`),
      'f/b.css': '@font-face{font-family:Beacon;src:url(b.ttf)}',
      'f/b.ttf': FONT,
    },
    { ...drawing(`<style>@font-face{font-family:Beacon;src:url(b.ttf)}</style>${LETTERS}`), 'b.ttf': FONT },
  ],
  [
    'generic-fallback',
    drawing(LETTERS.replace('Beacon', 'Lost Grotesk')),
    drawing(LETTERS.replace('Beacon', 'sans-serif')),
  ],
])('%s draws the text as it was meant', async (id, broken, meant) => {
  const [restored, sound] = await Promise.all([restoreWork(broken, [id]), restoreWork(meant, [])]);
  expect(restored.before).not.toBe(sound.after);
  expect(restored).toMatchObject({ after: sound.after, again: [] });
});

describe('a repair that must be invisible', () => {
  test('is proved so, on a healthy work that all repairs are offered', async () => {
    const css = `@-webkit-keyframes a{to{-webkit-transform:translateX(90px)}}div{-webkit-animation:a 3s;background:-webkit-linear-gradient(top,#fff,#000)}
      p{height:50px;background:-webkit-gradient(linear,left top,right top,from(#00a),color-stop(.5,#a00),to(#0a0))}`;
    const files = {
      'index.html': `${styled(css)['index.html']}<p></p>${svg('<g id="stage"/>')}${script('stage.innerHTML+="<circle r=40 />"')}`,
    };
    const { interventions, again, text } = await restoreWork(
      files,
      REPAIRS.map(({ id }) => id),
    );
    expect(interventions.map(({ repair, outcome }) => `${repair} ${outcome}`)).toEqual([
      'prefixes invisible',
      'gradients invisible',
      'initial-state invisible',
    ]);
    expect(text).toContain(' @keyframes a{to{transform:translateX(90px)}}');
    expect(text).toContain('linear-gradient(to right, #00a 0%, #a00 50%, #0a0 100%)');
    expect(again).toEqual([]);
  });

  test('is withdrawn if it shows', async () => {
    // The old syntax ran from corner to corner; today's does not in a box that is no square.
    const { interventions, text } = await restoreWork(
      styled('div{width:300px;background:-webkit-linear-gradient(top left,#fff,#000)}'),
      ['gradients'],
    );
    expect(interventions).toMatchObject([{ outcome: 'withdrawn' }]);
    expect(text).not.toContain('restored');
  });
});

test.each([
  ['index.html', page(svg('<g id="stage"/>') + script(`stage.innerHTML+='${GREEN_SQUARE}'`))],
  ['index.svg', svg(`<g id="stage"/><script><![CDATA[${BY_ID}stage.innerHTML+='${GREEN_SQUARE}']]></script>`)],
])('the restored %s shows its first picture without scripts, and once with them', async (name, text) => {
  const { bag, result } = await archiveOf({ [name]: text }, {}, { restore: ['initial-state'] });
  expect(result).toMatchObject({
    passed: true,
    restored: {
      replay: 'matches',
      changesPicture: false,
      interventions: [{ outcome: 'invisible', withoutScripts: true }],
    },
  });
  const tab = await (await visitor()).newPage();
  const url = new URL(name, onDisk(bag, 'data/restored/')).href;
  await tab.goto(url);
  expect(await tab.evaluate('document.querySelectorAll("rect").length')).toBe(1);
  await tab.setJavaScriptEnabled(false);
  await tab.goto(url);
  expect(countGreen(await tab.screenshot())).toBe(SQUARE_PIXELS);
});

test('an archive keeps the broken original apart from a restored copy, which verify checks', async () => {
  const files = {
    'index.svg': `<svg><path id="p" d="M1 2"/><script>${BY_ID}p.pathSegList.getItem(0);getURL("https://cdn.example/"+"a.svg",(r)=>p.after(parseXML(r.content,document)))</script></svg>`,
  };
  const { result, bag, out } = await archiveOf(files, { 'cdn.example/a.svg': GREEN_TILE }, { restore: true });
  expect(result).toMatchObject({
    passed: false,
    health: 'damaged',
    restored: { replay: 'matches', changesPicture: true, health: 'intact', doubleClick: 'plays' },
  });
  expect(JSON.stringify(result.restored)).not.toContain('identical');
  expect(result.restored!.interventions.map(({ repair }) => repair)).toEqual([
    'namespaces',
    'viewer-globals',
    'path-seg-list',
    'initial-state',
  ]);
  expect(textIn(bag, 'data/original/index.svg')).toBe(files['index.svg']);
  expect(textIn(bag, 'data/play/index.svg')).not.toContain('restored');
  expect(namesUnder(bag, 'data/external/')).toEqual(['cdn.example/a.svg']);
  expect(textIn(bag, 'data/restored/_restored/path-seg-list.js')).toContain('Redistribution and use');
  expect(textIn(bag, 'data/metadata/report.html')).toMatch(/Restoration[^]*path-seg-list[^]*Before[^]*After/);
  const { before, after } = result.restored!.interventions[2].pictures!;
  expect([before, after].map((name) => countGreen(bag.get(name)!))).toEqual([0, TILE_PIXELS]);

  expect((await verify(out, { sharedBrowser })).archives[0].restored).toMatchObject({
    replay: 'matches',
    health: 'intact',
  });
  const forged = await forge(bag, { 'data/restored/_restored/path-seg-list.js': '' });
  expect((await verify(forged, { diffs: folderOf(), sharedBrowser })).archives[0].restored!.replay).toBe('differs');
});

test.each([
  ['no repair stands', withSquare(''), []],
  ['a repair stands', styled('div{-webkit-transform:scale(2)}')['index.html'], ['data/restored/']],
])('the restored copy is replayed only if it is not the playable one: %s', async (_, work, replayed) => {
  const folders = new Set<string>();
  const note = ({ purpose, url }) => purpose === 'replay' && folders.add(/data\/\w+\//.exec(url)?.[0] ?? 'server');
  renderEvents.on('timed', note);
  const { result, out } = await archiveOf({ 'index.html': work }, {}, { restore: true }).finally(() =>
    renderEvents.off('timed', note),
  );
  expect([...folders].sort()).toEqual(['data/play/', ...replayed, 'server']);
  expect(result.restored).toMatchObject({
    replay: 'matches',
    doubleClick: 'plays',
    framesCompared: result.framesCompared,
  });
  expect((await verify(out, BRIEF)).archives[0].restored).toMatchObject({ replay: 'matches' });
});

test('audit names the repair, and bad requests are refused', async () => {
  const { findings } = await audit(folderOf(drawing('<text><tref/></text>')), BRIEF);
  expect(findings).toMatchObject([{ rule: 'removed-feature', repair: 'tref' }]);
  await expect(archiveOf(drawing(''), {}, { restore: ['polish'] })).rejects.toThrow('no repair "polish"');
  const notFont = freshPath('a.ttf');
  writeFileSync(notFont, 'text');
  await expect(archiveOf(drawing(''), {}, { restore: true, fonts: { A: notFont } })).rejects.toThrow('not a font');
  await expect(
    archiveOf(drawing(''), {}, { restore: true, fonts: { Nowhere: path.join(folderOf({ 'b.ttf': FONT }), 'b.ttf') } }),
  ).rejects.toThrow('names no font');
});

test('the manual lists every repair', () => {
  const manual = readFileSync(path.join(ROOT, 'docs/restoration.md'), 'utf8');
  expect(manual.split('## Repairs')[1].match(/(?<=^\| `)[\w-]+/gm)).toEqual(REPAIRS.map(({ id }) => id));
});
