import { readFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import Ajv from 'ajv/dist/2020.js';
import axe from 'axe-core';
import { beforeAll, expect, test } from 'vitest';
import { SCHEMAS } from '../../scripts/schema.js';
import { audit, verify } from '../../src/index.js';
import { archiveOf, BRIEF, forge, textIn } from '../support/archives.js';
import { folderOf, freshPath, HAS_ANY_NAME, ROOT } from '../support/files.js';
import { CDN, script, svg } from '../support/markup.js';
import { visitor } from '../support/visitor.js';

const HOSTILE = '<img src=x onerror=document.title=1>';
const WORK = {
  'index.html': `<!doctype html><title>${HOSTILE}</title><p style="font-family:'${HOSTILE}'">text</p>${svg('<g id="stage"/>')}
    <script src="${CDN}/${'long-name-'.repeat(12)}.js"></script>${script(`throw Error("${HOSTILE}")`)}`,
  [HAS_ANY_NAME ? '.<b>.txt' : '.b.txt']: '',
};
const MIRROR = { [`cdn.example/${'long-name-'.repeat(12)}.js`]: 'stage.innerHTML="<circle r=90 />"' };

const reports: Record<string, string> = {};
const results: unknown[] = [];
let record: unknown;

beforeAll(async () => {
  const made = await archiveOf(WORK, MIRROR, { quick: false });
  record = made.record;
  reports.vendor = path.join(folderOf({ 'report.html': made.bag.get('data/metadata/report.html')! }), 'report.html');
  reports.audit = freshPath('audit.html');
  reports.verify = freshPath('verify.html');
  const forged = await forge(made.bag, {
    'data/play/index.html': textIn(made.bag, 'data/play/index.html').replace('>text<', '>next<'),
  });
  results.push(
    made.result,
    await audit(folderOf(WORK), {
      ...BRIEF,
      quick: false,
      offline: true,
      mirror: folderOf(MIRROR),
      html: reports.audit,
    }),
    await verify(forged, { html: reports.verify, diffs: folderOf() }),
  );
});

test.each(['audit', 'vendor', 'verify'])(
  'the report of %s loads and runs nothing, fits a phone and passes axe',
  async (command) => {
    const tab = await (await visitor()).newPage();
    const loaded: string[] = [];
    tab.on('request', (request) => request.url().startsWith('data:') || loaded.push(request.url()));
    await tab.goto(pathToFileURL(reports[command]).href);
    expect(loaded).toHaveLength(1);
    expect(
      await tab.evaluate(
        '[document.querySelector("h1").textContent, document.querySelectorAll("script, b, svg, [onerror]").length]',
      ),
    ).toEqual([HOSTILE, 0]);
    // A close-up is at least a third of the window.
    expect(await tab.evaluate('[...document.images].every((image) => image.naturalWidth >= 133)')).toBe(true);
    const headings = await tab.evaluate('[...document.querySelectorAll("h2")].map((heading) => heading.textContent)');
    expect(headings).toEqual([
      ...[
        'Verdict',
        'Remarks and signature',
        'The verdict in full',
        'Forecast',
        'Findings',
        'If this disappears, you get this',
        'All screenshots',
      ],
      ...['Dependencies', 'Fonts'],
      ...(command === 'audit' ? ['Environment'] : ['Baseline and replay', 'Environment', 'Changes']),
      'Inventory',
    ]);

    await tab.evaluate(axe.source);
    for (const width of [1280, 360]) {
      await tab.setViewport({ width, height: 800 });
      expect(await tab.evaluate('document.documentElement.scrollWidth')).toBe(width);
      expect(
        await tab.evaluate('axe.run({ preload: false }).then(({ violations }) => violations.map(({ id }) => id))'),
      ).toEqual([]);
    }
    for (const key of ['Tab', 'Tab', 'Enter'] as const) await tab.keyboard.press(key);
    expect(await tab.evaluate('location.hash')).toBe('#remarks-and-signature');
  },
);

test('the published schemas are current, and real output fits them', () => {
  const published = (name: string) => JSON.parse(readFileSync(path.join(ROOT, 'docs', name), 'utf8'));
  for (const [name, schema] of Object.entries(SCHEMAS)) expect(published(name), 'run "npm run schema"').toEqual(schema);
  const errorsIn = (name: string, value: unknown) => {
    const validate = new Ajv({ validateFormats: false }).compile(published(name));
    return validate(JSON.parse(JSON.stringify(value))) ? [] : validate.errors;
  };
  for (const result of results) expect(errorsIn('output.schema.json', result)).toEqual([]);
  expect(errorsIn('capture.schema.json', record)).toEqual([]);
  expect(errorsIn('output.schema.json', { command: 'audit', passed: true })).not.toEqual([]);
});
