/** The tab that is got ready, in case exploring goes back for a control. */
import { expect, test, vi } from 'vitest';
import { DEFAULT_CONDITIONS } from '../src/browser/conditions.js';
import { NextTab } from '../src/explore/next-tab.js';
import { bodyOf } from '../src/storage/body.js';
import { sharedBrowser } from './support/archives.js';
import { page, script } from './support/markup.js';

const context = { browser: sharedBrowser, conditions: DEFAULT_CONDITIONS, timeout: 30_000 };
const SECOND = { do: 'run', ms: 1000, frameLength: 250 } as const;

function openAhead(code: string) {
  const asked: string[] = [];
  const reply = { status: 200, headers: { 'content-type': 'text/html' }, body: bodyOf(page(script(code))) };
  const source = async ({ url }: { url: string }) => {
    asked.push(new URL(url).pathname);
    return { ...reply, from: { kind: 'repair' as const } };
  };
  const tab = new NextTab(context, { source, url: 'https://work.example/', explorer: true }, [SECOND]);
  return { tab, untilAsked: (path: string) => vi.waitFor(() => expect(asked).toContain(path), 60_000) };
}

test('takes the opening before it is needed, and goes on from there', async () => {
  const { tab, untilAsked } = openAhead('let n=0;setInterval(()=>fetch(++n),900)');
  await untilAsked('/1');
  const { exchanges, interruption } = await tab.take(({ tour }) => tour.follow([SECOND]));
  expect(exchanges.map(({ url }) => new URL(url).pathname)).toEqual(['/', '/1', '/2']);
  expect(interruption).toBeUndefined();
});

test('can be dropped in the middle of its opening', async () => {
  const { tab, untilAsked } = openAhead('setTimeout(()=>{fetch("begun");setTimeout(()=>{for(;;);},100)},100)');
  await untilAsked('/begun');
  await tab.drop();
  const { interruption } = await tab.take(() => Promise.reject(new Error('A dropped tab was led')));
  expect(interruption).toBeUndefined();
});
