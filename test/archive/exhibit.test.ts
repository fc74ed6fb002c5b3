import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import puppeteer from 'puppeteer-core';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { locateFirefox } from '../../src/browser/locate.js';
import { play, verify, type PlayOptions } from '../../src/index.js';
import { archiveOf, archivePiece, countGreen, forge, sharedBrowser } from '../support/archives.js';
import { folderOf } from '../support/files.js';
import { withFirefox } from '../support/firefox.js';
import { GREEN_TILE, page, script, SQUARE_PIXELS, TILE_PIXELS, TURN_GREEN, withSquare } from '../support/markup.js';
import { eventually, screen, SCREEN, withScreen } from '../support/screen.js';
import { serve } from '../support/server.js';

const QUICK = { explore: 1 };
const live = (files: Record<string, string>) =>
  archivePiece('https://art.example/', { ...QUICK, offline: true, mirror: folderOf(files) });

const UNEDITABLE = {
  'a router': () =>
    archiveOf(
      {
        'index.html': withSquare('<script type="module" src="/app.js"></script>'),
        'app.js': `if (location.href == "http://work.localhost/") ${TURN_GREEN}`,
      },
      {},
      QUICK,
    ),
  'a check of its domain': () =>
    live({
      'art.example/index.html': withSquare(
        script(
          `if (location.origin == "https://art.example") ${TURN_GREEN} else location = "http://elsewhere.example/"`,
        ),
      ),
    }),
  'a service worker': () =>
    live({
      'art.example/index.html': withSquare(
        script(`navigator.serviceWorker.oncontrollerchange = async () => square.setAttribute('fill', await (await fetch('made-up')).text());
          navigator.serviceWorker.register('sw.js')`),
      ),
      'art.example/sw.js': `onactivate = () => clients.claim(); onfetch = (event) => event.request.url.endsWith('made-up') && event.respondWith(fetch('colour.txt'))`,
      'art.example/colour.txt': '#0a0',
    }),
};

async function player(archive: string, options: PlayOptions) {
  const missing: string[] = [];
  const opened = await play(archive, { ...options, onMissing: (request) => missing.push(request) });
  onTestFinished(() => opened.close());
  return { ...opened, missing };
}

withScreen.each(Object.entries(UNEDITABLE))('a work with %s differs as a copy, and plays unedited', async (_, make) => {
  const { result, out } = await make();
  expect(result).toMatchObject({ passed: false, fidelity: 'differs', unedited: { fidelity: 'identical' } });
  const hand = await screen();
  const { missing, ended } = await player(out, { original: true });
  await eventually(hand.green).toBe(SQUARE_PIXELS);
  expect(missing).toEqual([]);
  process.kill(await hand.browser());
  await ended;
});

test('verify says so if the unedited work is no longer faithful either', async () => {
  const { bag, record } = await UNEDITABLE['a router']();
  const forged = await forge(bag, { [record.files[0].path]: '' });
  expect((await verify(forged, { sharedBrowser, diffs: folderOf() })).archives).toMatchObject([
    {
      fidelity: 'differs',
      unedited: {
        fidelity: 'differs',
        problems: expect.arrayContaining([expect.stringContaining('10,000 pixels differ')]),
      },
    },
  ]);
});

withScreen('a kiosk fills the screen, keeps visitors inside, and starts afresh when idle or crashed', async () => {
  const code = `const paint = () => document.body.style.background = localStorage.touched ? '#0a0' : '#c00';
    paint(); onclick = () => { localStorage.touched = 1; paint(); open('https://elsewhere.example/a'); location = 'https://elsewhere.example/b' }`;
  const { out } = await archiveOf({ 'index.html': page(`<body>${script(code)}`) }, {}, { explore: 0 });
  const [hand, causes] = [await screen(), [] as string[]];
  // The pointer covers a little.
  const most = SCREEN.width * SCREEN.height * 0.99;
  const { missing } = await player(out, { kiosk: true, idle: 5, onRestart: (cause) => causes.push(cause) });
  await eventually(hand.red).toBeGreaterThanOrEqual(most);
  await hand.click(50, 50);
  await eventually(() => missing.toSorted()).toEqual(['https://elsewhere.example/a', 'https://elsewhere.example/b']);
  await eventually(hand.green).toBeGreaterThanOrEqual(most);
  await eventually(hand.red).toBeGreaterThanOrEqual(most);
  expect(causes).toContain('idle');
  await eventually(async () => {
    process.kill(await hand.browser().catch(() => NaN), 'SIGKILL');
    return causes;
  }).toContain('crashed');
  await eventually(hand.red).toBeGreaterThanOrEqual(most);
});

withScreen('a work that goes back by itself does not keep a kiosk from being idle', async () => {
  const code = `setInterval(() => (location.hash ? history.back() : history.pushState(null, '', '#on')), 200)`;
  const { out } = await archiveOf({ 'index.html': withSquare(script(code)) }, {}, { explore: 0 });
  const causes: string[] = [];
  await screen();
  await player(out, { kiosk: true, idle: 2, onRestart: (cause) => causes.push(cause) });
  await eventually(() => causes).toContain('idle');
});

let old: Awaited<ReturnType<typeof archiveOf>>;

beforeAll(async () => {
  old = await archiveOf(
    {
      'index.html': withSquare(
        `<img src="http://cdn.example/tile.svg?n=1"><img src="https://cdn.example/safe.svg" hidden>${script(`fetch('http://cdn.example/colour.txt?_=' + Math.random()).then((answer) => answer.ok && square.setAttribute('fill', '#0a0'))`)}`,
      ),
    },
    { 'cdn.example/tile.svg': GREEN_TILE, 'cdn.example/safe.svg': GREEN_TILE, 'cdn.example/colour.txt': '#0a0' },
    QUICK,
  );
});

test('the proxy speaks HTTP/1.0, never forwards, and lists what it lacks', async () => {
  const elsewhere = await serve({ '*': 'live' });
  const { proxy, url, missing, httpsOnly } = await player(old.out, { proxy: true });
  const ask = async (line: string) => {
    const socket = connect(Number(new URL(proxy!).port), '127.0.0.1');
    await once(socket, 'connect');
    socket.write(`${line} HTTP/1.0\r\n\r\n`);
    return text(socket);
  };
  const start = await ask(`GET ${url}`);
  expect(start).toMatch(/^HTTP\/1\.\d 200 [^]*content-length: \d+/i);
  expect(start.split('\r\n\r\n')[1]).toBe(String(old.bag.get('data/original/index.html')));
  expect(await ask('GET http://cdn.example/safe.svg')).toContain(GREEN_TILE);
  expect(await ask('GET http://cdn.example/colour.txt?_=5')).toMatch(/#0a0$/);
  const refused = [
    'GET http://cdn.example/tile.svg?n=2',
    `GET ${elsewhere.url}/`,
    `POST ${url}`,
    `CONNECT ${elsewhere.host}`,
    'GET /',
  ];
  const statuses = [];
  for (const line of refused) statuses.push((await ask(line)).split(' ')[1]);
  expect(statuses).toEqual(['404', '404', '501', '501', '400']);
  expect(missing).toEqual([
    'http://cdn.example/tile.svg?n=2',
    `${elsewhere.url}/`,
    `POST ${url}`,
    `https://${elsewhere.host}/`,
  ]);
  expect([httpsOnly, elsewhere.connections()]).toEqual([['https://cdn.example/safe.svg'], 0]);
});

withFirefox('Firefox shows a work through the proxy', async () => {
  const { proxy, url } = await player(old.out, { proxy: true });
  const settings = { type: 1, http: '127.0.0.1', http_port: Number(new URL(proxy!).port), share_proxy_settings: true };
  const extraPrefsFirefox = Object.fromEntries(
    Object.entries({ ...settings, ssl: settings.http, ssl_port: settings.http_port }).map(([name, value]) => [
      `network.proxy.${name}`,
      value,
    ]),
  );
  const firefox = await puppeteer.launch({
    browser: 'firefox',
    executablePath: locateFirefox().path,
    extraPrefsFirefox,
  });
  onTestFinished(() => firefox.close());
  const tab = await firefox.newPage();
  await tab.goto(url);
  await eventually(async () => countGreen(await tab.screenshot())).toBe(SQUARE_PIXELS + TILE_PIXELS);
});

test.each([
  [{ restored: true, original: true }, 'unedited'],
  [{ proxy: true, kiosk: true }, 'another browser'],
  [{ idle: 5 }, 'is for --kiosk'],
])('%o is refused', (options, words) => expect(play(old.out, options)).rejects.toThrow(words));

withScreen('a kiosk shows the restored work', async () => {
  const work = { 'index.svg': '<svg width="300" height="200"><rect width="100" height="100" fill="#0a0"/></svg>' };
  const [{ out }, hand] = [await archiveOf(work, {}, { restore: true }), await screen()];
  await player(out, { kiosk: true });
  await eventually(hand.green).toBe(SQUARE_PIXELS);
});
