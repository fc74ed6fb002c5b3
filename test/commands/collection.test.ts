import { copyFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { load } from 'cheerio';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { readWorkList } from '../../src/commands/collection/work-list.js';
import { verify } from '../../src/index.js';
import { Printout } from '../../src/report/terminal.js';
import { archiveOf, readBag, sharedBrowser, textIn, zipOf, type Bag } from '../support/archives.js';
import { BRIEF_FLAGS, run, start } from '../support/cli.js';
import { folderOf } from '../support/files.js';
import { GREEN_TILE, page, SQUARE, svg } from '../support/markup.js';

/** The embedded browser would be unpacked into each new cache folder, so these runs use any that is installed. */
const withCache = (folder: string) => ({ XDG_CACHE_HOME: folder, NETART_PRESERVE_BROWSER: '' });

let sound: { out: string; bag: Bag };
beforeAll(async () => {
  sound = await archiveOf(
    { 'index.html': page('<meta charset="utf-8"><img src="café.svg">'), 'café.svg': GREEN_TILE },
    {},
    { title: '=1+1 <b>' },
  );
});

test('one bad archive never stops the rest, and the table comes in every form', async () => {
  const altered = await zipOf(new Map(sound.bag).set('data/original/index.html', Buffer.from('')), 'work/');
  const shelf = folderOf({
    'a.zip': readFileSync(altered),
    'b.zip': 'not a zip',
    'deeper/c.zip': readFileSync(sound.out),
    'notes.txt': '',
  });
  const cwd = folderOf();
  const { code, stdout } = await run(['verify', shelf, '--csv', 't.csv', '--junit', 't.xml', '--html', 't.html'], {
    cwd,
    env: withCache(cwd),
  });
  const read = (name: string) => readFileSync(path.join(cwd, name), 'utf8');
  expect(code).toBe(1);
  expect(stdout).toMatch(/fail +wrong +\S*a\.zip[^]*error .*b\.zip[^]*pass +right .*c\.zip[^]*1 of 3 archives passed/);
  expect(parse(read('t.csv'), { bom: true, columns: true })).toMatchObject([
    { result: 'fail', remark: 'data/original/index.html has changed.' },
    { result: 'error' },
    { result: 'pass', title: "'=1+1 <b>" },
  ]);
  const junit = load(read('t.xml'), { xml: true });
  expect([junit('testcase').length, junit('failure').length, junit('error').length]).toEqual([3, 1, 1]);
  const overview = load(read('t.html'));
  expect([overview('tbody tr').length, overview('tr:last img').length, overview('b').length]).toEqual([3, 1, 0]);
});

test('shards share the work out with no gap and no overlap', async () => {
  const shelf = folderOf(
    Object.fromEntries([1, 2, 3, 4, 5].map((number) => [`${number}.zip`, readFileSync(sound.out)])),
  );
  const namesIn = async (index: number) =>
    (await verify(shelf, { checksumsOnly: true, shard: { index, of: 2 } })).archives.map(({ archive }) =>
      path.basename(archive),
    );
  expect([await namesIn(1), await namesIn(2)]).toEqual([
    ['1.zip', '3.zip', '5.zip'],
    ['2.zip', '4.zip'],
  ]);
  await expect(namesIn(3)).rejects.toThrow('--shard');
});

test('an interrupted check resumes, except for a zip that has changed since, and a finished one starts afresh', async () => {
  const [shelf, cache] = [
    folderOf(Object.fromEntries([1, 2, 3, 4].map((number) => [`${number}.zip`, readFileSync(sound.out)]))),
    folderOf(),
  ];
  const [args, options] = [['verify', shelf, '--jobs', '1', '--json'], { env: withCache(cache) }];
  const journals = () =>
    readdirSync(cache, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.jsonl'));
  const { child, ended } = start(args, options);
  await vi.waitUntil(() => journals().some((name) => readFileSync(path.join(cache, name), 'utf8').includes('2.zip')), {
    timeout: 60_000,
    interval: 10,
  });
  child.kill('SIGINT');
  await ended;
  copyFileSync(await zipOf({ 'a.txt': '' }), path.join(shelf, '2.zip'));
  const { archives } = JSON.parse((await run(args, options)).stdout);
  expect([archives[0].resumed, archives[1].passed, archives[3].resumed, archives[3].passed]).toEqual([
    true,
    false,
    undefined,
    true,
  ]);
  expect(journals()).toEqual([]);
});

test('vendor --list describes each work, survives a bad one, and resumes', async () => {
  const table =
    'Acquisitions 2026;;;\r\n\r\nAccession No.;Title;Artist;Work\r\n2026/1;"Sun; moon";Zoë;a\r\n2026/2;Lost;;gone\r\n2026/3;;;b.svg\r\n;;;\r\n';
  const cwd = folderOf({ 'list.csv': `\ufeff${table}`, 'a/index.svg': svg(SQUARE), 'b.svg': svg(SQUARE) });
  const args = [
    'vendor',
    '--list',
    'list.csv',
    '--out',
    'shelf',
    '--jobs',
    '1',
    '--organization',
    'A museum',
    '--rights',
    'Study\nonly',
    '--json',
    ...BRIEF_FLAGS,
  ];
  const first = path.join(cwd, 'shelf/2026-1.zip');
  const { child, ended } = start(args, { cwd });
  await vi.waitUntil(() => existsSync(first), { timeout: 60_000, interval: 5 });
  child.kill('SIGINT');
  await ended;
  const written = statSync(first).mtimeMs;

  const { code, stdout } = await run(args, { cwd });
  expect(code).toBe(1);
  expect(JSON.parse(stdout).archives).toMatchObject([
    { passed: true, resumed: true },
    { passed: false, error: { message: expect.stringContaining('gone') } },
    { passed: true },
  ]);
  expect(statSync(first).mtimeMs).toBe(written);
  const bag = await readBag(first);
  expect(textIn(bag, 'bag-info.txt')).toContain(
    'External-Identifier: 2026/1\nSource-Organization: A museum\nTitle: Sun; moon\nArtist: Zoë\nRights: Study only\n',
  );
  expect(textIn(bag, 'data/metadata/report.html')).toMatch(/Sun; moon[^]*Zoë[^]*A museum[^]*2026\/1/);
});

test.each([
  ['one to a line', Buffer.from('# works\nhttps://a.example/x?a=1,2\n\ncafé\n')],
  ['UTF-16 with tabs', Buffer.from('\ufeffURL\tnotes\r\nhttps://a.example/x?a=1,2\t\r\ncafé\tx\r\n', 'utf16le')],
  ['CSV that names its separator', Buffer.from('sep=,\r\n"Piece"\r\n"https://a.example/x?a=1,2"\r\n café \r\n')],
])('reads a list saved as %s', async (_, bytes) => {
  const folder = folderOf();
  writeFileSync(path.join(folder, 'list.txt'), bytes);
  const { works } = await readWorkList(path.join(folder, 'list.txt'));
  expect(works.map(({ piece }) => piece)).toEqual(['https://a.example/x?a=1,2', path.join(folder, 'café')]);
});

test.each([
  [
    'macOS',
    (name: string) => `work/${name.normalize('NFD')}`,
    { '__MACOSX/work/._bagit.txt': 'x', 'work/data/.DS_Store': 'x' },
  ],
  [
    'Windows',
    (name: string) => `outer\\work\\${name.replaceAll('/', '\\')}`,
    { 'outer\\work\\data\\baseline\\Thumbs.db': 'x' },
  ],
  ['hand, without its top folder', (name: string) => name, {}],
])('an archive zipped again by %s still verifies', async (_, rename, clutter) => {
  const zip = await zipOf({
    ...clutter,
    ...Object.fromEntries([...sound.bag].map(([name, body]) => [rename(name), body])),
  });
  expect((await verify(zip, { sharedBrowser })).passed).toBe(true);
});

describe('the columns of a list', () => {
  const read = (content: string | Buffer) =>
    readWorkList(path.join(folderOf({ list: content, 'work/index.svg': '' }), 'list'));

  test("may have a registrar's headings, and are told back", async () => {
    const { works, columns } = await read('Acc. No.,Artwork Title,Artist(s),Source,Folder\n26.1,Tide,Zoë,Gift,work\n');
    expect(works).toMatchObject([
      { accession: '26.1', title: 'Tide', artist: 'Zoë', piece: expect.stringMatching(/work$/) },
    ]);
    expect(String(new Printout({ columns: Infinity, hasColour: false }).columns(columns))).toMatch(
      /"Acc. No." as accession.*"Folder" as piece\.\nIgnored +"Source"\./,
    );
  });

  test('may share the works between them, or leave them to "piece"', async () => {
    expect((await read('URL,Folder\nhttps://a.example/,\n,work\n')).works).toHaveLength(2);
    expect((await read('URL,Piece\nhttps://a.example/,work\n')).works[0].name).toBe('work.zip');
  });

  test.each([
    ['URL,Folder\nhttps://a.example/,mistyped\n', '"URL" and "Folder" could each name the work'],
    ['Source,Folder\nhttps://a.example/,work\n', 'could each name the work'],
    ['Title,Artist,Where\nTide,Zoë,work\n', 'says where the works are'],
  ])('are not guessed in %j', (table, cause) => expect(read(table)).rejects.toThrow(cause));

  test.each([
    ['latin1', 2],
    ['utf16le', 1],
  ] as const)('are not read from %s without a byte-order mark', async (encoding, line) => {
    await expect(read(Buffer.from('Artist,Piece\nZoë,work', encoding))).rejects.toMatchObject({
      message: expect.stringContaining(`not text in UTF-8, as line ${line} shows`),
      advice: expect.stringContaining('CSV UTF-8'),
    });
  });

  const cell = (at: string, text: string) => `<c r="${at}" t="inlineStr"><is><t>${text}</t></is></c>`;
  const ROWS = `<row r="1">${cell('A1', 'Object Number')}${cell('B1', 'Folder')}</row><row r="2"><c r="A2"><v>2026.1400000000001</v></c>${cell('B2', 'work')}</row>`;

  async function workbookOf(rows: string) {
    const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
    const relations = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
    const zip = await zipOf({
      'xl/workbook.xml': `<workbook ${main} xmlns:r="${relations}"><sheets><sheet name="Works" sheetId="1" r:id="r1"/></sheets></workbook>`,
      'xl/_rels/workbook.xml.rels': `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r1" Type="${relations}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
      'xl/worksheets/sheet1.xml': `<worksheet ${main}><sheetData>${rows}</sheetData></worksheet>`,
    });
    return readFileSync(zip);
  }

  test('may come in a workbook', async () => {
    const { works, warnings } = await read(await workbookOf(ROWS));
    expect(works).toMatchObject([{ accession: '2026.14', name: '2026.14.zip' }]);
    expect(warnings).toEqual([expect.stringContaining('stored as numbers')]);
    await expect(read(readFileSync(await zipOf({ 'a.txt': '' })))).rejects.toThrow('not a text, CSV or .xlsx file');
  });

  test('are refused from a workbook with a value in its last cell', async () => {
    const workbook = await workbookOf(`${ROWS}<row r="1048576">${cell('XFD1048576', 'x')}</row>`);
    await expect(read(workbook)).rejects.toThrow('reaches as far as XFD1048576');
  });
});
