import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  copyFileSync,
  cpSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { verify } from '../../src/index.js';
import { archiveOf, forge, hashOf, sharedBrowser, textIn, zipOf, type Bag } from '../support/archives.js';
import { BIN, run } from '../support/cli.js';
import { folderOf, ROOT } from '../support/files.js';
import { withSquare } from '../support/markup.js';

const zips: Record<string, Buffer> = {};
let bag: Bag;

beforeAll(async () => {
  const sound = await archiveOf({ 'index.html': withSquare('') }, {}, { title: '=Tide, "high"' });
  const damaged = await archiveOf({ 'index.html': withSquare('<img src="lost.png">') }, {}, { title: 'Ebb' });
  bag = sound.bag;
  const page = textIn(bag, 'data/play/index.html').replace('#c00', '#00c');
  const files = {
    sound: sound.out,
    damaged: damaged.out,
    third: path.join(ROOT, 'test/fixtures/released/ferry.zip'),
    stranger: path.join(ROOT, 'test/fixtures/released/clockwork.zip'),
    rotten: await zipOf(new Map([...bag, ['data/play/index.html', Buffer.from(page)]]), 'work/'),
    forged: await forge(bag, { 'data/play/index.html': page }),
  };
  for (const [name, file] of Object.entries(files)) zips[name] = readFileSync(file);
});

function collection(archives: Record<string, Buffer>) {
  const home = folderOf(Object.fromEntries(Object.entries(archives).map(([name, zip]) => [`store/${name}`, zip])));
  const [store, ledger] = [path.join(home, 'store'), path.join(home, 'ledger.csv')];
  const check = async (options = {}) => {
    const { passed, archives } = await verify(store, {
      ledger,
      checksumsOnly: true,
      sharedBrowser,
      diffs: folderOf(),
      ...options,
    });
    const changes = archives.map(({ archive, ledger }) => [
      path.basename(archive),
      [ledger!.change, ledger!.harm].filter(Boolean).join(', '),
    ]);
    return { passed, ...Object.fromEntries(changes) };
  };
  const lines = () =>
    parse<Record<string, string>>(readFileSync(ledger), { bom: true, columns: true, relax_column_count: true });
  return {
    home,
    store,
    ledger,
    check,
    lines,
    put: (name: string, zip: Buffer) => writeFileSync(path.join(store, name), zip),
  };
}

type Collection = ReturnType<typeof collection>;

test('damage on arrival is known and passes, and without a ledger it fails as before', async () => {
  const { store, ledger, lines } = collection({ 'a.zip': zips.damaged });
  const { passed, archives } = await verify(store, { ledger, sharedBrowser });
  expect(passed).toBe(true);
  expect(archives).toMatchObject([
    { health: 'damaged', ledger: { change: 'new', known: [expect.stringContaining('lost.png')] } },
  ]);
  expect(lines()).toMatchObject([
    {
      archive: './store/a.zip',
      title: 'Ebb',
      sha512: hashOf(zips.damaged),
      fidelity: 'identical',
      health: 'damaged',
      browser: await sharedBrowser.version(),
    },
  ]);
  expect((await verify(store, { sharedBrowser })).passed).toBe(false);
});

test.each([
  ['rotten', 'altered'],
  ['forged', 'altered'],
  ['damaged', 'swapped'],
])('a %s archive in its place is %s, each year until it is put right', async (other, harm) => {
  const { check, put } = collection({ 'a.zip': zips.sound });
  expect(await check()).toEqual({ passed: true, 'a.zip': 'new' });
  put('a.zip', zips[other]);
  expect(await check()).toEqual({ passed: false, 'a.zip': `${harm}, ${harm}` });
  expect(await check()).toEqual({ passed: false, 'a.zip': `unchanged, ${harm}` });
  put('a.zip', zips.sound);
  expect(await check()).toEqual({ passed: true, 'a.zip': 'put right' });
  expect(await check()).toEqual({ passed: true, 'a.zip': 'unchanged' });
});

test('a file that is no zip any more is altered, and cannot be accepted', async () => {
  const { check, put } = collection({ 'a.zip': zips.sound });
  await check();
  put('a.zip', zips.sound.subarray(0, 500));
  expect(await check({ accept: true })).toEqual({ passed: false, 'a.zip': 'altered, altered' });
});

test('an archive that is gone is missing until it is withdrawn, even if the whole store is', async () => {
  const { check, store } = collection({ 'a.zip': zips.sound, 'b.zip': zips.damaged });
  await check();
  rmSync(path.join(store, 'a.zip'));
  expect(await check()).toEqual({ passed: false, 'a.zip': 'missing, missing', 'b.zip': 'unchanged' });
  expect(await check({ accept: true })).toEqual({ passed: true, 'a.zip': 'withdrawn', 'b.zip': 'unchanged' });
  rmSync(store, { recursive: true });
  expect(await check()).toEqual({ passed: false, 'b.zip': 'missing, missing' });
});

test('an archive may be renamed, and the ledger may move with its store', async () => {
  const { check, home, store } = collection({ 'a.zip': zips.sound, 'b.zip': zips.damaged });
  await check();
  renameSync(path.join(store, 'a.zip'), path.join(store, 'c.zip'));
  expect(await check()).toEqual({ passed: true, 'b.zip': 'unchanged', 'c.zip': 'moved' });
  const moved = path.join(folderOf(), 'moved');
  renameSync(home, moved);
  const { archives } = await verify(path.join(moved, 'store'), {
    ledger: path.join(moved, 'ledger.csv'),
    checksumsOnly: true,
  });
  expect(archives.map(({ ledger }) => ledger!.change)).toEqual(['unchanged', 'unchanged']);
});

test('a replay that differs is drift, which checksums alone cannot put right', async () => {
  const { check } = collection({ 'a.zip': zips.forged });
  expect(await check({ checksumsOnly: false })).toEqual({ passed: false, 'a.zip': 'drifted, drifted' });
  expect(await check()).toEqual({ passed: false, 'a.zip': 'unchanged, drifted' });
  expect(await check({ checksumsOnly: false, accept: true })).toEqual({ passed: true, 'a.zip': 'accepted' });
  expect(await check({ checksumsOnly: false })).toEqual({ passed: true, 'a.zip': 'unchanged' });
});

test('a title is no formula, and a line that cannot be read ends the check', async () => {
  const { check, ledger, lines } = collection({ 'a.zip': zips.sound });
  await check();
  expect(lines()).toMatchObject([{ title: `'=Tide, "high"` }]);
  appendFileSync(ledger, '2026-01-01T00:00:00.000Z,./store/a.zip,accepted');
  const cut = readFileSync(ledger);
  await expect(check()).rejects.toMatchObject({ name: 'PreserveError', message: expect.stringContaining('line 3') });
  expect(readFileSync(ledger)).toEqual(cut);
});

test('a note of two lines hides no swap and no loss', async () => {
  const { check, ledger, lines, put, store } = collection({ 'a.zip': zips.sound, 'b.zip': zips.damaged });
  await check();
  const noted = lines().map((line) => ({ note: 'Seen in May.\nShelf "B2".', ...line }));
  writeFileSync(ledger, `Ledger of the collection\n\n${stringify(noted, { header: true })}`);
  put('a.zip', zips.damaged);
  rmSync(path.join(store, 'b.zip'));
  expect(await check()).toMatchObject({ passed: false, 'a.zip': 'swapped, swapped' });
});

describe.each([
  [
    'the copy of the ledger that is kept apart',
    ({ ledger, store }: Collection) => {
      const apart = path.join(folderOf({ 'safe/key': '' }), 'safe/ledger.csv');
      copyFileSync(ledger, apart);
      return { ledger: apart, store };
    },
  ],
  [
    'a ledger whose storage has moved',
    ({ ledger, store }: Collection) => {
      const moved = path.join(folderOf(), 'vault');
      renameSync(store, moved);
      return { ledger, store: moved };
    },
  ],
  [
    'a ledger that is shown a second copy of the storage',
    ({ ledger, store }: Collection) => {
      const second = path.join(folderOf(), 'backup');
      cpSync(store, second, { recursive: true });
      return { ledger, store: second };
    },
  ],
])('%s', (_, rearrange) => {
  async function harmAfter(change: (store: string) => void) {
    const first = collection({ 'a.zip': zips.sound, 'b.zip': zips.damaged, 'c.zip': zips.third });
    await first.check();
    const { ledger, store } = rearrange(first);
    change(store);
    const { passed, archives } = await verify(store, { ledger, checksumsOnly: true });
    const harm = archives.flatMap(({ archive, ledger }) =>
      ledger!.harm ? `${path.basename(archive)} ${ledger!.harm}` : [],
    );
    return { passed, harm };
  }

  test.each([
    ['nothing', () => {}, []],
    ['a loss', (store: string) => rmSync(path.join(store, 'a.zip')), ['a.zip missing']],
    ['a forgery', (store: string) => writeFileSync(path.join(store, 'a.zip'), zips.forged), ['a.zip altered']],
    ['a swap', (store: string) => writeFileSync(path.join(store, 'a.zip'), zips.stranger), ['a.zip swapped']],
  ])('finds %s', async (_, change, harm) => {
    expect(await harmAfter(change)).toEqual({ passed: harm.length === 0, harm });
  });
});

test('a ledger that finds none of its archives passes no others', async () => {
  const { check, ledger, store } = collection({ 'a.zip': zips.sound });
  await check();
  rmSync(store, { recursive: true });
  await expect(verify(folderOf({ 'z.zip': zips.third }), { ledger, checksumsOnly: true })).rejects.toThrow(
    'knows none of these archives',
  );
});

test('no output replaces a ledger', async () => {
  const { check, ledger, store } = collection({ 'a.zip': zips.sound });
  await check();
  const before = readFileSync(ledger);
  await expect(verify(store, { checksumsOnly: true, csv: ledger, force: true })).rejects.toThrow('is a ledger');
  expect(readFileSync(ledger)).toEqual(before);
});

test.runIf(process.platform === 'linux')('a disk that takes a part of a line gives exit code 2', async () => {
  const { check, ledger, store } = collection({ 'a.zip': zips.sound });
  await check();
  // `ulimit -f` counts blocks of 512 bytes, so 24 bytes are left.
  appendFileSync(ledger, '\n'.repeat(1000 - readFileSync(ledger).length));
  const before = readFileSync(ledger);
  const command = [process.execPath, BIN, 'verify', store, '--checksums-only', '--ledger', ledger];
  const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -f 2 && exec "$@"', 'sh', ...command], {
    encoding: 'utf8',
    env: { ...process.env, XDG_CACHE_HOME: folderOf() },
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining('Cannot add to the ledger')]);
  expect(readFileSync(ledger)).toEqual(before);
});

test('a ledger that a spreadsheet saved with semicolons and a column more is read and added to', async () => {
  const { check, ledger, lines, put } = collection({ 'a.zip': zips.sound });
  await check();
  const saved = stringify(
    lines().map((line) => ({ shelf: 'B2', ...line })),
    { header: true, delimiter: ';' },
  );
  writeFileSync(ledger, saved.trimEnd());
  put('a.zip', zips.damaged);
  expect(await check()).toEqual({ passed: false, 'a.zip': 'swapped, swapped' });
  expect(
    parse(readFileSync(ledger), { columns: true, delimiter: ';', record_delimiter: ['\r\n', '\n'] }),
  ).toMatchObject([
    { shelf: 'B2', change: 'new' },
    { shelf: '', change: 'swapped' },
  ]);
});

test('runs at the same time lose no line, and the terminal tells the news first', async () => {
  const { store, ledger, lines, put } = collection(
    Object.fromEntries([...'abcdef'].map((name) => [`${name}.zip`, zips.sound])),
  );
  const check = () =>
    run(['verify', store, '--checksums-only', '--ledger', ledger], { env: { XDG_CACHE_HOME: folderOf() } });
  expect((await Promise.all([check(), check(), check()])).map(({ code }) => code)).toEqual([0, 0, 0]);
  expect(lines().filter(({ sha512 }) => sha512 === hashOf(zips.sound))).toHaveLength(18);
  put('e.zip', zips.rotten);
  expect(await check()).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^Since the last check\n.*e\.zip: Altered\..*\n +5 archives are unchanged\./),
  });
});

test('a file that is no ledger is refused and left alone', async () => {
  const { check, ledger } = collection({ 'a.zip': zips.sound });
  writeFileSync(ledger, 'title,artist\n');
  await expect(check()).rejects.toThrow('is not a ledger');
  expect(readFileSync(ledger, 'utf8')).toBe('title,artist\n');
  rmSync(ledger);
  mkdirSync(ledger);
  await expect(check()).rejects.toThrow('ledger');
});

test('sorting the newest line to the top, and capitals, excuse no swap', async () => {
  const { check, ledger, put } = collection({ 'a.zip': zips.sound });
  await check();
  put('a.zip', zips.damaged);
  await check();
  const [head, ...rows] = readFileSync(ledger, 'utf8').trim().split('\r\n');
  writeFileSync(ledger, [head.toUpperCase(), ...rows.reverse()].join('\r\n').replace(',new,', ',New,'));
  expect(await check()).toEqual({ passed: false, 'a.zip': 'swapped, swapped' });
});

describe('the overview and versions', () => {
  test('a swapped archive is listed under the work that should be there, and a corrupt one has no verdict', async () => {
    const { home, check, put, lines } = collection({ 'a.zip': zips.damaged, 'b.zip': zips.sound });
    await check();
    put('a.zip', zips.stranger);
    put('b.zip', zips.rotten);
    const [html, csv] = [path.join(home, 'overview.html'), path.join(home, 'table.csv')];
    await check({ checksumsOnly: false, html, csv });
    const expected = [
      { title: 'Ebb', result: 'fail', checksums: '', fidelity: '', health: '' },
      { result: 'fail', checksums: 'wrong', fidelity: '', health: '' },
    ];
    expect(parse(readFileSync(csv), { bom: true, columns: true })).toMatchObject(expected);
    expect(lines().findLast(({ change }) => change === 'swapped')).toMatchObject({ title: 'Ebb' });
    expect(readFileSync(html, 'utf8')).toContain('<code>a.zip</code>');
    expect(readFileSync(html, 'utf8')).not.toContain(path.basename(home));
  });

  test('a later archive with the same accession number is a version, unless it takes the place of the first', async () => {
    const version = async (accession: string) =>
      readFileSync((await archiveOf({ 'index.html': withSquare('') }, {}, { accession })).out);
    const [first, second] = [await version('T 2026.14'), await version('t2026.14')];
    const { check, put, lines } = collection({ 'a.zip': first, 'other.zip': zips.sound, 'third.zip': zips.damaged });
    await check();
    put('b.zip', second);
    expect(await check()).toMatchObject({ passed: true, 'b.zip': 'new' });
    expect(lines().flatMap(({ remark }) => (remark.includes('version') ? remark : []))).toEqual([
      'It is a later version of the work in ./store/a.zip.',
    ]);
    put('a.zip', second);
    expect(await check()).toMatchObject({ passed: false, 'a.zip': 'swapped, swapped' });
  });
});
