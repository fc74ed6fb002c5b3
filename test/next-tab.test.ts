/** The tab that is got ready, in case exploring goes back for a control. */
import { expect, test, vi } from 'vitest';
import { NextTab } from '../src/explore/next-tab.js';
import { script } from './support/markup.js';
import { context, onePage, SECOND } from './support/one-page.js';

function openAhead(code: string) {
  const { request, asked } = onePage(script(code));
  const tab = new NextTab(context, request, [SECOND]);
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
