import { readFileSync } from 'node:fs';
import path from 'node:path';
import { load } from 'cheerio';
import { PNG } from 'pngjs';
import { extractText } from 'unpdf';
import { expect, test } from 'vitest';
import { audit, vendorList, verify } from '../../src/index.js';
import { archiveOf, BRIEF, countGreen, hashOf, namesUnder, textIn } from '../support/archives.js';
import { folderOf, freshPath } from '../support/files.js';
import { GREEN_SQUARE, page, script, SQUARE, svg, withSquare } from '../support/markup.js';

/** The report without its appendix. */
function frontOf(report: string) {
  const $ = load(report);
  $('.appendix, nav, head').remove();
  const pictures = $('img')
    .toArray()
    .map(({ attribs }) => Buffer.from(attribs.src.split(',')[1], 'base64'));
  return { $, text: $.text(), pictures };
}

const reportOf = ({ bag }: Awaited<ReturnType<typeof archiveOf>>) => textIn(bag, 'data/metadata/report.html');
const DOTS = `const dot = (n) => stage.insertAdjacentHTML('beforeend',
  '<circle r="3" fill="#0a0" cx="' + (10 + n * 37 % 280) + '" cy="' + (10 + n * 53 % 180) + '"/>');`;

test('the lead picture is the finished drawing, and no blank one is shown', async () => {
  const code = `${DOTS} for (let n = 0; n < 120; n++) setTimeout(dot, 100 + n * 33, n)`;
  const made = await archiveOf({ 'index.html': page(svg('<g id="stage"/>') + script(code)) }, {}, { at: [] });
  const { text, pictures } = frontOf(reportOf(made));
  expect(text).toContain('The work, after 5 seconds');
  expect(Math.min(...pictures.map(countGreen))).toBeGreaterThan(1000);
});

test('a loss is measured on the picture beside it, and never on a spinner', async () => {
  const work = (markup: string, code: string) =>
    audit(folderOf({ 'index.html': page(svg(`<g id="stage">${markup}</g>`) + script(DOTS + code)) }), {
      ...BRIEF,
      quick: false,
    });
  const lossIn = ({ findings }: Awaited<ReturnType<typeof work>>) =>
    findings.find(({ rule }) => rule === 'js-only-state');
  const sparseTitle = await work('', 'dot(1); dot(2); onclick = () => { for (let n = 0; n < 99; n++) dot(n) }');
  expect(lossIn(sparseTitle)!.message).toContain('100% of the visible detail is gone');
  const drawing = Array.from(
    { length: 60 },
    (_, n) => `<circle r="4" cx="${10 + ((n * 37) % 280)}" cy="${10 + n * 3}"/>`,
  );
  const spinner = `const all = stage.innerHTML; stage.innerHTML = ''; dot(1); setTimeout(() => stage.innerHTML = all, 200)`;
  expect(lossIn(await work(drawing.join(''), spinner))).toBeUndefined();
});

test('a damaged work does not play, and its error text and seed are only in the appendix', async () => {
  const made = await archiveOf({
    'index.html': withSquare(`<img src="lost.png">${script('Math.random(); null.tide')}`),
  });
  const { $, text } = frontOf(reportOf(made));
  expect(
    $('.badge.good')
      .toArray()
      .map((badge) => $(badge).text()),
  ).not.toContain('plays');
  expect(text).toMatch(/It needs lost\.png, which is missing\. Finding 1/);
  expect(text).not.toMatch(/TypeError|seed|--|2020-06/);
  expect(reportOf(made)).toContain('TypeError');
});

test('a restored work leads the headline, the pictures and the film, with the broken state beside it', async () => {
  const work = { 'index.svg': `<svg width="300" height="200">${GREEN_SQUARE}</svg>` };
  const made = await archiveOf(work, {}, { restore: true, video: 1 });
  const { $, pictures } = frontOf(reportOf(made));
  expect($('.headline').text()).toMatch(/^The work has been restored/);
  expect(pictures.map((png) => countGreen(png) > 0)).toEqual([true, false]);
  expect(made.result.video).toMatchObject({ isRestored: true });
});

test("the PDF of vendor has the catalogue entry, and the zip's name, id and checksum", async () => {
  const pdf = freshPath('a.pdf');
  const entry = { year: 'c. 2004', medium: 'SVG and script', edition: '2 of 5', creditLine: 'Gift of the artist' };
  const { out, record } = await archiveOf({ 'index.html': withSquare('') }, {}, { ...entry, pdf });
  const signed = (await extractText(new Uint8Array(readFileSync(pdf)))).text.slice(0, 2).join('').replace(/\s/g, '');
  for (const text of [...Object.values(entry), 'work.zip', record.id, hashOf(readFileSync(out))]) {
    expect(signed).toContain(text.replace(/\s/g, ''));
  }
});

test('a list gives the catalogue entry, and its overview names no folder of this computer', async () => {
  const home = folderOf({
    'list.csv': 'Folder;Date;Materials;Credit Line;Edition\nwork;2004;SVG;Gift;2/5\nlost;;;;\n',
    'work/index.html': withSquare(''),
  });
  const html = freshPath('overview.html');
  const { archives } = await vendorList(path.join(home, 'list.csv'), {
    ...BRIEF,
    out: folderOf(),
    offline: true,
    html,
  });
  expect(archives[0].work).toMatchObject({ year: '2004', medium: 'SVG', creditLine: 'Gift', edition: '2/5' });
  expect(archives[1].error!.message).toContain(home);
  expect(readFileSync(html, 'utf8')).not.toContain('netart-test-');
});

test('the pictures beside the notes are shown and archived, and no others', async () => {
  const photo = PNG.sync.write(new PNG({ width: 3, height: 2 }));
  const home = folderOf({
    'notes/notes.md': '![In the gallery](<views/hall 1.png>) ![a](../private.png) ![b](lost.png) ![c](notes.md)',
    'notes/views/hall 1.png': photo,
    'private.png': photo,
  });
  const made = await archiveOf({ 'index.html': page(svg(SQUARE)) }, {}, { notes: path.join(home, 'notes/notes.md') });
  expect(namesUnder(made.bag, 'data/metadata/notes/')).toEqual(['hall 1.png']);
  const html = freshPath('later.html');
  await verify(made.out, { checksumsOnly: true, html });
  const $ = load(readFileSync(html));
  expect(
    $('.photo img')
      .toArray()
      .map(({ attribs }) => attribs),
  ).toEqual([{ alt: 'In the gallery', src: `data:image/png;base64,${photo.toString('base64')}` }]);
  expect($.text()).toContain('![b](lost.png) (no such picture was found beside the notes)');
});
