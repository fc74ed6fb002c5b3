import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { planPlay } from '../../src/capture/film/plan.js';
import { verify } from '../../src/index.js';
import { archiveOf, archivePiece, hashOf, namesUnder, sharedBrowser, textIn } from '../support/archives.js';
import { folderOf, freshPath } from '../support/files.js';
import { script, withSquare } from '../support/markup.js';
import { serve } from '../support/server.js';

const tinted = (hue: string) => withSquare(script(`square.setAttribute('fill', 'hsl(' + (${hue}) + ',70%,50%)')`));
const BY_ADDRESS = `[...new URLSearchParams(location.search).get('hash')].reduce((n, c) => (n * 31 + c.charCodeAt(0)) % 360, 0)`;

describe('editions', () => {
  test('chance is told from a date that only keeps time, and the sheet has other outputs', async () => {
    const hue = `Date.now() * 0 + (new URLSearchParams(location.search).get('seed') ?? Math.random() * 360)`;
    const { result, bag } = await archiveOf({ 'index.html': tinted(hue) }, {}, { editions: 4 });
    expect(result.editions).toMatchObject({ causes: ['chance'], evidence: 'seen', unset: ['seed'] });
    const sheet = namesUnder(bag, 'data/metadata/editions/').map((name) => bag.get(`data/metadata/editions/${name}`)!);
    expect(new Set(sheet.map((png) => hashOf(png))).size).toBe(4);
    expect(textIn(bag, 'data/metadata/report.html')).toMatch(/anew on each visit, by chance[^]*seed 5/);
  });

  test('a hash in the address chooses the edition, a switch does not, and the host is asked for no other', async () => {
    const site = await serve({ '/': tinted(`${BY_ADDRESS} + (location.search.endsWith('dark') ? 90 : 0)`) });
    const query = '?hash=oo4Tq9ZxBm27&mode=dark';
    const { result } = await archivePiece(`${site.url}/${query}`, { editions: 2 });
    expect(result.editions).toMatchObject({ causes: [], parameters: ['hash=oo4Tq9ZxBm27'], others: { length: 2 } });
    expect([...new Set(site.asked('/?').map(({ url }) => url))]).toEqual([`/${query}`]);
  });

  test('a work that is always the same gets no sheet, and says so only if one was asked for', async () => {
    const work = { 'index.html': tinted('Math.random() * 0') };
    expect((await archiveOf(work)).result.editions).toBeUndefined();
    expect((await archiveOf(work, {}, { editions: 3 })).result.editions).toMatchObject({ causes: [], others: [] });
    await expect(archiveOf(work, {}, { editions: 49 })).rejects.toThrow('--editions cannot be 49');
  });
});

test('two archives are compared by their pictures, and then by their lines', async () => {
  const minified = (colour: string) => `${'0;'.repeat(500)}square.setAttribute('fill','${colour}');${'1;'.repeat(500)}`;
  const version = (colour: string, more = {}) =>
    archiveOf({
      'index.html': withSquare('<script src="tone.js"></script>'),
      'tone.js': `// Tone\n${minified(colour)}`,
      ...more,
    });
  const [one, two] = [await version('#0a0', { 'old.txt': '' }), await version('#00a')];
  const html = freshPath('versions.html');
  const against = async (other: string, options = {}) =>
    (await verify(one.out, { against: other, sharedBrowser, diffs: folderOf(), ...options })).archives[0];
  const hunk = { line: 2, removed: [expect.stringMatching(/^….*#0a0.*…$/)], added: [expect.stringContaining('#00a')] };
  expect(await against(two.out, { html })).toMatchObject({
    passed: false,
    against: {
      picture: 'differs',
      changed: ['tone.js'],
      gone: ['old.txt'],
      lines: [{ file: 'tone.js', hunks: [hunk] }],
    },
  });
  expect(readFileSync(html, 'utf8')).toMatch(/<h2[^>]*>The other version[^]*?Differing pixels[^]*?<del>[^]*?<ins>/);
  expect(await against(one.out)).toMatchObject({ passed: true, against: { hasChanged: false } });
});

test('progress names each stage, and its total stays the same', async () => {
  const told: [string, number, number][] = [];
  const onProgress = (step: string, stages?: { done: number; total: number }) =>
    told.push([step, stages!.done, stages!.total]);
  await archiveOf({ 'index.html': withSquare('') }, {}, { video: 4, onProgress });
  expect(new Set(told.map(([, , total]) => total))).toEqual(new Set([4]));
  expect(told.map(([, done]) => done)).toEqual(told.map(([, done]) => done).toSorted());
  expect(told.map(([step]) => step).join()).toMatch(
    /^Examining.*Trying the copy.*(Filming|the film).*Writing the archive$/,
  );
});

test('the film of a play keeps each input at its time, and ends with the play', () => {
  const press = {
    do: 'hand',
    input: { do: 'press', x: 5, y: 6, button: 'left', clicks: 1, buttons: 1, modifiers: 0 },
  } as const;
  const play = [{ do: 'wait', ms: 50 }, { do: 'frame', label: '' }, press, { do: 'wait', ms: 30 }] as const;
  expect(planPlay(play, 99)).toEqual([
    { onward: [{ do: 'wait', ms: 40 }] },
    { onward: [{ do: 'wait', ms: 10 }, press, { do: 'wait', ms: 30 }] },
    { onward: [], pointer: { x: 5, y: 6, isPressed: true } },
  ]);
  expect(planPlay(play, 2)).toHaveLength(2);
});
