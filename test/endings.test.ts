/** Every run ends with a verdict, and no text of a script decides it. */
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { archiveOf, archivePiece } from './support/archives.js';
import { GREEN_TILE, page, script, SQUARE_PIXELS, svg, TURN_GREEN, withSquare } from './support/markup.js';
import { serve } from './support/server.js';

test('a page ends that polls for ever, and its host is spared', async () => {
  const site = await serve({
    '/': withSquare(script('let n=0;(function next(){fetch("news?n="+ ++n).then(next)})()')),
    '/news': (_, response) => void delay(1500).then(() => response.end('none')),
  });
  const { record } = await archivePiece(site.url);
  expect(record.pages[0].frames.length).toBeGreaterThan(0);
  expect(site.asked('/news').length).toBeLessThanOrEqual(4);
});

test('a work whose every frame is costly gets fewer, and its copy is still compared', async () => {
  const code = `${TURN_GREEN}let sum=0;(function draw(){for(let n=0;n<3e7;n++)sum+=n;requestAnimationFrame(draw)})()`;
  const { result, record } = await archiveOf({ 'index.html': withSquare(script(code)) }, {}, { at: [3000], budget: 5 });
  expect(record.pages[0].score).toContainEqual(expect.objectContaining({ do: 'skip' }));
  expect(result).toMatchObject({ passed: true, fidelity: 'identical', reach: 'partial' });
});

test("a work may replace the language's own functions", async () => {
  const code = `Array.from=()=>[];Object.entries=null;Array.prototype.reduce=Array.prototype.entries=Array.prototype.toJSON=()=>"";
    var parent,Event={};square.onmousedown=()=>{${TURN_GREEN}}`;
  const { result, green } = await archiveOf({ 'index.html': withSquare(script(code)) });
  expect([result.passed, green]).toEqual([true, SQUARE_PIXELS]);
});

test('a banner hides no code of a live work', async () => {
  const site = await serve({
    '/': withSquare('<script src="tide-1.0.min.js"></script>'),
    '/tide-1.0.min.js': '/*! Tide v1.0 */var n=0;square.onclick=()=>{if(++n==10)new Image().src=atob("ZW5kLnN2Zw==")}',
    '/end.svg': GREEN_TILE,
  });
  expect((await archivePiece(site.url)).bag.has('data/play/end.svg')).toBe(true);
});

test('a live work with a branch that never ran is not called whole', async () => {
  const site = await serve({ '/': withSquare(script('onclick=()=>{if(location.hash)eval(location.hash)}')) });
  expect((await archivePiece(site.url)).result).toMatchObject({
    ...{ passed: true, reach: 'partial' },
    unreached: { endedBy: 'exhausted', reasons: [expect.stringContaining('never ran')] },
  });
});

test.each([
  ['nothing', '', 'differs'],
  ['a comment', '// location.protocol\n', 'differs'],
  ['a string', '"location.protocol";', 'differs'],
  ['code that never runs', 'if(window.never)location.protocol;', 'differs'],
  ['code that runs', 'location.protocol;', 'needs-server'],
])(
  'a copy that fails only from disk, where %s names the protocol, is told as it was seen',
  async (_, code, doubleClick) => {
    const work = withSquare(script(`${code}if(document.URL.startsWith("http"))${TURN_GREEN}`));
    expect((await archiveOf({ 'index.html': work })).result).toMatchObject({ doubleClick });
  },
);

test('a link to an index that is not there makes no difference', async () => {
  const work = page(`<a href="index.html">contents</a>${svg('<circle r="50"/>')}${script('onclick=()=>{}')}`);
  expect((await archiveOf({ 'poem.html': work })).result).toMatchObject({ passed: true });
});

test('a file that is not there is told as 404 from disk too', async () => {
  const code = `const ask=new XMLHttpRequest;ask.open("GET","map.svg");
    ask.onreadystatechange=()=>{if(ask.readyState==4&&ask.status==404){${TURN_GREEN}}};ask.send()`;
  const { result, green } = await archiveOf({ 'index.html': withSquare(script(code)) });
  expect([result.fidelity, green]).toEqual(['identical', SQUARE_PIXELS]);
});
