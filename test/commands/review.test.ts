import { spawnSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { appendFileSync, copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { extractText } from 'unpdf';
import { beforeAll, describe, expect, test } from 'vitest';
import { forecast, makeKey, review, verify } from '../../src/index.js';
import { archiveOf, forge, hashOf, sharedBrowser, textIn, zipOf } from '../support/archives.js';
import { HAS_OPENSSL, timestampAuthority } from '../support/authority.js';
import { run } from '../support/cli.js';
import { folderOf, freshPath, ROOT } from '../support/files.js';
import { script, SQUARE, withSquare } from '../support/markup.js';
import { deadAddress } from '../support/server.js';

type Made = Awaited<ReturnType<typeof archiveOf>>;
let gap: Made, sound: Made, twice: Made, restored: Made;

beforeAll(async () => {
  const asks = script('fetch("optional.json")');
  gap = await archiveOf({ 'index.html': withSquare('<img src="absence.png">') });
  sound = await archiveOf({ 'index.html': withSquare(asks) });
  twice = await archiveOf({
    'index.html': withSquare('<img src="absence.png"><img src="https://gone.example/a.png">'),
  });
  restored = await archiveOf({ 'index.svg': `<svg width="300" height="200">${SQUARE}</svg>` }, {}, { restore: true });
});

const BY = { by: 'The examiner' };
const INTENDED = { ...BY, intended: { 'missing-resource': 'The gap is the work' } };

function shelved({ out }: Pick<Made, 'out'>) {
  const zip = freshPath('work.zip');
  copyFileSync(out, zip);
  const file = `${zip}.review.txt`;
  const check = async (options = {}) =>
    (await verify(zip, { sharedBrowser, diffs: folderOf(), ...options })).archives[0];
  const quickly = (options = {}) => check({ checksumsOnly: true, ...options });
  return { zip, file, check, quickly, text: () => readFileSync(file, 'utf8') };
}

const newKey = () => makeKey(freshPath('my-key.pem'));

describe('decisions', () => {
  test('intended damage no longer fails, and stands above the signature with the checksum', async () => {
    const { zip, check } = shelved(gap);
    expect(await check()).toMatchObject({ passed: false });
    const { code, stdout } = await run(['review', zip, '--by', 'The examiner', '--intended', '1=The gap = the work']);
    expect([code, stdout]).toEqual([0, expect.stringContaining('finding 1 (missing-resource): "The gap = the work"')]);
    expect(readFileSync(zip).equals(readFileSync(gap.out))).toBe(true);

    const [pdf, ledger] = [freshPath('a.pdf'), freshPath('ledger.csv')];
    expect(await check()).toMatchObject({ passed: true, health: 'damaged', damage: [], settled: 'intended' });
    await check({ pdf, ledger });
    const signed = (await extractText(new Uint8Array(readFileSync(pdf)))).text.slice(0, 2).join(' ');
    expect(signed).toMatch(
      /declared intended[^]*Examined by The examiner[^]*The gap = the work[^]*work\.zip[^]*Signature/,
    );
    expect(signed.replace(/\s/g, '')).toContain(hashOf(readFileSync(zip)));
    expect(readFileSync(ledger, 'utf8')).toMatch(/as intended.*The examiner.*The gap = the work/);
    expect((await forecast([zip], { sharedBrowser, quick: true })).passed).toBe(true);
  });

  test('a number decides one finding, and a review only grows', async () => {
    const { zip, check, text } = shelved(twice);
    await review(zip, { ...BY, intended: { 2: 'It never existed' } });
    const first = text();
    expect(await check()).toMatchObject({ passed: false, damage: [twice.result.damage[0]] });
    await review(zip, { by: 'A second examiner', intended: { 1: 'Two\nIntended: lines' }, remark: 'Seen on site' });
    expect(text().startsWith(first)).toBe(true);
    expect(await check()).toMatchObject({
      passed: true,
      review: { entries: [BY, { remark: 'Seen on site', decisions: [{ reason: 'Two Intended: lines' }] }] },
    });
  });

  test('an answered question is no longer asked', async () => {
    const { zip, check } = shelved(sound);
    expect(sound.result.questions).toHaveLength(1);
    await review(zip, { ...BY, answered: { 'Missing-Resource': 'It is optional' } });
    expect(await check()).toMatchObject({ passed: true, questions: [] });
  });

  test('a restored work passes once its restoration is accepted', async () => {
    const { zip, check } = shelved(restored);
    expect(restored.result).toMatchObject({ passed: false, restored: { standsForWork: true, health: 'intact' } });
    await review(zip, { ...BY, acceptRestoration: 'It matches the catalogue' });
    expect(await check()).toMatchObject({ passed: true, settled: 'restored' });
  });

  test('a differing copy and wrong checksums cannot be decided away', async () => {
    const page = textIn(gap.bag, 'data/play/index.html').replace('#c00', '#00c');
    const { zip, check } = shelved({ out: await forge(gap.bag, { 'data/play/index.html': page }) });
    await review(zip, INTENDED);
    expect(await check()).toMatchObject({ passed: false, fidelity: 'differs' });
    const rotten = await zipOf(new Map([...gap.bag, ['data/play/index.html', Buffer.from(page)]]), 'work/');
    await expect(review(rotten, INTENDED)).rejects.toThrow('is damaged');
  });

  test.each([
    [{ by: ' ' }, 'is empty'],
    [{ ...BY, intended: { 1: '' } }, 'is empty'],
    [{ ...BY, intended: { 'script-error': 'Meant' } }, 'no damage or question under "script-error"'],
    [{ ...BY, answered: { 1: 'Fine' } }, 'no question'],
    [{ ...BY, acceptRestoration: 'Fine' }, 'no damage that a restored copy mends'],
    [{ ...BY, key: 'no-such-key.pem' }, 'Cannot read'],
    [{ ...BY, key: path.join(ROOT, 'README.md') }, 'not a private key'],
    [{ ...BY, timestamp: 'authority.example' }, '--timestamp cannot be'],
  ])('%o is refused, and writes nothing', async (options, words) => {
    const { zip, file } = shelved(gap);
    await expect(review(zip, options)).rejects.toThrow(words);
    expect(existsSync(file)).toBe(false);
  });

  test('no output replaces a review', async () => {
    const { zip, file, quickly } = shelved(gap);
    await review(zip, BY);
    await expect(quickly({ html: file, force: true })).rejects.toThrow('is a review');
  });
});

describe('signatures', () => {
  test('a key is trusted only if it is named', async () => {
    const [{ zip, quickly }, mine, other] = [shelved(sound), await newKey(), await newKey()];
    expect(await quickly({ trust: [mine.publicKey] })).toMatchObject({ passed: false });
    await review(zip, { ...BY, key: mine.key });
    const signed = (passed: boolean, trusted: boolean) => ({
      passed,
      review: { entries: [{ signature: { key: mine.fingerprint, trusted } }] },
    });
    expect(await quickly()).toMatchObject(signed(true, false));
    expect(await quickly({ trust: [other.publicKey] })).toMatchObject(signed(false, false));
    expect(await quickly({ trust: [other.publicKey, mine.publicKey] })).toMatchObject(signed(true, true));
    await expect(quickly({ trust: [mine.key] })).rejects.toThrow('not a public key');
    await expect(review(zip, { ...BY, key: mine.publicKey })).rejects.toThrow('not a private key');
  });

  test('only the decisions that a trusted key has signed count', async () => {
    const [{ zip, check }, mine] = [shelved(gap), await newKey()];
    await review(zip, { ...INTENDED, by: 'Anyone' });
    await review(zip, { ...BY, key: mine.key });
    await review(zip, { ...INTENDED, key: (await newKey()).key });
    const { passed, review: checked } = await check({ trust: [mine.publicKey] });
    expect([passed, checked!.entries.map(({ counts }) => counts)]).toEqual([false, [false, true, false]]);
  });

  test.each<[string, (text: string) => string]>([
    ['another reason', (text) => text.replace('The gap', 'No gap')],
    ['a changed earlier entry', (text) => text.replace('Anyone', 'Someone')],
    ['a removed earlier entry', (text) => text.slice(text.indexOf('\n\n') + 2)],
    ['a line after the signature', (text) => `${text}Remark: Approved for loan\n`],
    ['a removed signature', (text) => text.replace(/Signature: .*\n/, '')],
    ['nothing in it', () => ''],
  ])('a review with %s fails, and is not added to', async (_, edit) => {
    const [{ zip, file, quickly, text }, mine] = [shelved(gap), await newKey()];
    await review(zip, { by: 'Anyone' });
    await review(zip, { ...INTENDED, key: mine.key });
    writeFileSync(file, edit(text()));
    for (const trust of [[], [mine.publicKey]]) {
      expect(await quickly({ trust })).toMatchObject({ passed: false, review: { entries: [] } });
    }
    await expect(review(zip, BY)).rejects.toThrow('Nothing was added');
  });

  test('a review that Windows has saved again is still sound, but not for a swapped archive', async () => {
    const [{ zip, file, quickly, text }, mine] = [shelved(gap), await newKey()];
    await review(zip, { by: 'Zoë', key: mine.key });
    writeFileSync(file, `\uFEFF${text().replaceAll('\n', '\r\n')}`);
    appendFileSync(file, '\r\n');
    expect(await quickly({ trust: [mine.publicKey] })).toMatchObject({ passed: true });
    copyFileSync(sound.out, zip);
    expect(await quickly({ trust: [mine.publicKey], ledger: freshPath('ledger.csv') })).toMatchObject({
      passed: false,
      review: { problem: { message: expect.stringContaining('another archive') } },
    });
  });

  test('a frozen review of format 1 is still sound', async () => {
    const fixture = (name: string) => path.join(ROOT, 'test/fixtures', name);
    const { file, quickly } = shelved({ out: fixture('released/ferry.zip') });
    copyFileSync(fixture('reviews/ferry.zip.review.txt'), file);
    expect(await quickly({ trust: [fixture('reviews/key.public.pem')] })).toMatchObject({
      passed: true,
      review: { entries: [{ remark: 'Frozen in review format 1' }] },
    });
  });

  test('a key is private, is never replaced, and may have a passphrase', async () => {
    const [{ zip }, { key }] = [shelved(sound), await makeKey(freshPath('my-key.pem'), { passphrase: 'tide' })];
    if (process.platform !== 'win32') expect(statSync(key).mode & 0o777).toBe(0o600);
    await expect(makeKey(key)).rejects.toThrow('exists already');
    await expect(review(zip, { ...BY, key, passphrase: 'ebb' })).rejects.toThrow('passphrase does not open');
    expect((await review(zip, { ...BY, key, passphrase: 'tide' })).entries[0].signature).toBeDefined();
  });
});

describe.runIf(HAS_OPENSSL)('timestamps', () => {
  const LINES = /```sh\n(openssl dgst[^]*?)```/.exec(readFileSync(path.join(ROOT, 'docs/reviews.md'), 'utf8'))![1];

  test.each([
    ['ec', { namedCurve: 'P-256' }],
    ['rsa', { modulusLength: 2048 }],
    ['ed25519', {}],
  ])("the manual's openssl lines check a dated review with an %s key", async (type, options) => {
    const [{ zip, file, text }, authority] = [shelved(gap), await timestampAuthority()];
    const [cwd, pair] = [path.dirname(zip), generateKeyPairSync(type as 'ec', options as never)];
    writeFileSync(path.join(cwd, 'my-key.pem'), pair.privateKey.export({ type: 'pkcs8', format: 'pem' }));
    writeFileSync(path.join(cwd, 'my-key.public.pem'), pair.publicKey.export({ type: 'spki', format: 'pem' }));
    copyFileSync(authority.root, path.join(cwd, 'authority.pem'));
    for (const each of [BY, INTENDED]) {
      await review(zip, { ...each, key: path.join(cwd, 'my-key.pem'), timestamp: authority.url });
    }
    const said = () => spawnSync('sh', ['-c', LINES], { cwd, encoding: 'utf8' }).stdout;
    expect(said()).toMatch(
      RegExp(`${/SHA-512: (\w+)/.exec(text())![1]}\nSignature Verified Successfully\nVerification: OK`),
    );
    writeFileSync(file, text().replace('The gap', 'No gap'));
    expect(said()).toMatch(/Signature Verification Failure\nVerification: FAILED/);
  });

  test('an authority is trusted only if it is named, and its date holds only for that text', async () => {
    const [{ zip, file, quickly, text }, mine] = [shelved(gap), await newKey()];
    const [authority, namesake] = [await timestampAuthority(), await timestampAuthority()];
    await review(zip, { ...BY, key: mine.key, timestamp: authority.url });
    const dated = async (...roots: string[]) =>
      (await quickly({ trust: [mine.publicKey, ...roots] })).review!.entries[0].timestamp!;
    expect(await dated(authority.root)).toMatchObject({ authority: 'Test-authority', trusted: true });
    expect([(await dated()).trusted, (await dated(namesake.root)).trusted]).toEqual([false, false]);
    expect(Math.abs(Date.parse((await dated()).date) - Date.now())).toBeLessThan(60_000);

    await review(zip, { ...INTENDED, timestamp: authority.url });
    writeFileSync(file, text().replace('The gap', 'No gap'));
    expect((await quickly()).review!.problem!.message).toContain('edited since it was dated');
  });

  test('an authority that is down or answers wrongly leaves the review as it was', async () => {
    const { zip, text } = shelved(gap);
    await review(zip, BY);
    const before = text();
    const { url } = await timestampAuthority((query) => query.fill(7, 30, 34));
    for (const timestamp of [await deadAddress(), url, url.replace('tsr', 'page'), url.replace('tsr', 'none')]) {
      await expect(review(zip, { ...INTENDED, timestamp })).rejects.toThrow(/gave no timestamp: (it|its) /);
      expect(text()).toBe(before);
    }
  });
});
