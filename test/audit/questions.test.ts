/** Damage needs a loss that a visitor meets. What cannot be judged is a question, and what only our haste causes is neither. */
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { load } from 'cheerio';
import { describe, expect, test } from 'vitest';
import { withSteps } from '../../src/verify/verdict.js';
import { archiveOf, archivePiece, textIn } from '../support/archives.js';
import { folderOf, freshPath } from '../support/files.js';
import { CDN, GREEN_TILE, page, script, svg, TURN_GREEN, withSquare } from '../support/markup.js';
import { auditOf } from '../support/stages.js';

const drawn = (code: string, markup = '') => withSquare(markup + script(TURN_GREEN + code));

describe('a question fails nothing', () => {
  test.each([
    ['a module that the work does without', drawn('import("./extra.js").catch(()=>{})'), /extra\.js is missing/],
    [
      'one optional script under many time stamps',
      drawn('onclick=onload=()=>fetch("room.js?t="+Date.now())'),
      /^room\.js\S* is missing/,
    ],
    ['a picture that the work replaces', drawn('', `<img src="a.png" onerror="this.src='tile.svg'">`), /a\.png/],
    ['an error after the drawing', drawn('counter.hit()'), /counter is not defined/],
  ])('%s', async (_, work, message) => {
    const html = freshPath('report.html');
    const result = await auditOf({ 'index.html': work, 'tile.svg': GREEN_TILE }, {}, { html });
    expect(result).toMatchObject({ health: 'intact', questions: [{ message: expect.stringMatching(message) }] });
    const $ = load(readFileSync(html));
    expect($($('.verdict li a').attr('href')).text()).toContain(result.questions[0].message);
  });
});

test('data that is cut short in a capture is damage, though the work goes on', async () => {
  const entryOf = (name: string, content: object) => ({
    startedDateTime: '2020-01-01T00:00:00Z',
    request: { method: 'GET', url: `https://art.example/${name}` },
    response: { status: 200, headers: [], content },
  });
  const entries = [
    entryOf('', { mimeType: 'text/html', text: drawn('fetch("drops.csv")') }),
    entryOf('drops.csv', { mimeType: 'text/csv', size: 1_600_000, text: '1,2\n'.repeat(2 ** 18) }),
  ];
  const folder = folderOf({ 'visit.har': JSON.stringify({ log: { entries } }) });
  const { result } = await archivePiece(path.join(folder, 'visit.har'));
  expect(result).toMatchObject({ health: 'damaged', damage: [expect.stringMatching(/drops\.csv.*cut short/)] });
});

describe('damage comes with the steps to it', () => {
  test.each([
    [
      'a later slide is gone',
      drawn(
        'let n=0;next.onclick=()=>slide.src=["tile","tile","gone"][n++%3]+".svg"',
        '<button id="next">next</button><img id="slide">',
      ),
      /gone\.svg is missing.*click "next" 3 times/,
    ],
    [
      'a control does nothing',
      drawn('', '<button onclick="vanished()">Enter</button>'),
      /control then does nothing.*click "Enter"/,
    ],
    [
      'an animation stops',
      drawn(
        '(function turn(now){square.setAttribute("x",now/99);if(now>4000)vanished();requestAnimationFrame(turn)})(0)',
      ),
      /stops moving.*wait \d+ s/,
    ],
    ['the scripts draw nothing', page(`<h1>Title</h1>${svg('')}${script('vanished()')}`), /draw nothing/],
    ['a script cannot be read', drawn('', script('var = 1')), /none of it runs/],
    ["the page's own script is gone", drawn('', '<script src="main.js"></script>'), /main\.js is missing/],
    [
      'a module lacks its import',
      drawn('', '<script type="module">import "./part.js"</script>'),
      /part\.js is missing/,
    ],
    ['missing data makes a script stop', drawn('fetch("a.json").then(r=>r.json())'), /a\.json is missing/],
    ["another host's data is not there", drawn(`fetch("${CDN}/a.json").catch(()=>{})`), /a\.json is missing/],
  ])('%s', async (_, work, message) => {
    const { health, findings } = await auditOf({ 'index.html': work, 'tile.svg': GREEN_TILE });
    expect([health, findings.filter(({ damage }) => damage).map(withSteps)]).toEqual([
      'damaged',
      [expect.stringMatching(message)],
    ]);
  });
});

test.each([
  ['an error', '[0,1,2][step].toFixed()'],
  ['a missing picture', 'if(step>2)new Image().src="frame"+step+".png"'],
])('%s that only a jump in time brings about is neither', async (_, code) => {
  const loop = `let last=Date.now();setInterval(()=>{const step=Math.floor((Date.now()-last)/2000);last=Date.now();${code}},50)`;
  expect(await auditOf({ 'index.html': drawn(loop) })).toMatchObject({ health: 'intact', questions: [] });
});

test('an archive with a question passes, and its report has the question in the verdict', async () => {
  const { result, bag } = await archiveOf({ 'index.html': drawn('counter.hit()') });
  expect(result).toMatchObject({ passed: true, questions: [{ message: expect.stringContaining('counter') }] });
  const $ = load(textIn(bag, 'data/metadata/report.html'));
  expect($('.verdict li').text()).toContain('Does a visitor miss anything?');
  expect($($('.verdict li a').attr('href')).text()).toContain(result.questions[0].message);
});

test('an error deep in a work does not make damage of a file that it did without at the start', async () => {
  const deep = `const door = (textContent, onclick) =>
      document.body.append(Object.assign(document.createElement('button'), { textContent, onclick }));
    door('Hall', () => door('Stair', () => door('Attic', () => { document.body.append('Dust'); counter.hit() })))`;
  const { health, questions } = await auditOf({ 'index.html': drawn(`fetch("optional.json");${deep}`) });
  expect([health, questions.map(({ rule }) => rule).sort()]).toEqual(['intact', ['missing-resource', 'script-error']]);
});
