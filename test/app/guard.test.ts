import { once } from 'node:events';
import { copyFileSync, readFileSync } from 'node:fs';
import { request, type OutgoingHttpHeaders } from 'node:http';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { Hono } from 'hono';
import { expect, onTestFinished, test } from 'vitest';
import { Guard } from '../../src/app/guard.js';
import { app } from '../../src/index.js';
import { LIMITS } from '../../src/util/limits.js';
import { openTab } from '../support/app.js';
import { archiveOf, forge } from '../support/archives.js';
import { folderOf, freshPath } from '../support/files.js';
import { script, withSquare } from '../support/markup.js';

async function started(folder = folderOf()) {
  const { url, close } = await app(folder, { offline: true, key: freshPath('key.pem') });
  onTestFinished(close);
  const send = async (method: string, address: string, body?: object, headers: OutgoingHttpHeaders = {}) => {
    const [response] = await once(
      request(new URL(address, url), { method, headers }).end(JSON.stringify(body)),
      'response',
    );
    return { status: response.statusCode, body: await text(response) };
  };
  return { url, send };
}

test('nothing is served without the secret, or to another host or origin', async () => {
  const { url, send } = await started();
  const statusOf = async (address: string, headers = {}) => (await send('GET', address, undefined, headers)).status;
  expect(new URL(url).hostname).toBe('127.0.0.1');
  expect(await statusOf('api/collection', { origin: new URL(url).origin })).toBe(200);
  for (const address of ['/', '/api/collection', `/${'x'.repeat(24)}/`, url.slice(0, -2)]) {
    expect(await statusOf(address)).toBe(403);
  }
  const foreign = [
    { host: `rebound.example:${new URL(url).port}` },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'same-site' },
  ];
  for (const headers of foreign) expect(await statusOf('api/collection', headers)).toBe(403);
});

test('the address that opens the browser works once', async () => {
  const guard = new Guard();
  const [url, ticket] = [guard.admitAt('http://127.0.0.1:5/'), guard.ticketAddress()];
  const visit = () => new Hono().use(guard.check).request(ticket, { headers: { host: '127.0.0.1:5' } });
  expect((await visit()).headers.get('location')).toBe(new URL(url).pathname);
  expect((await visit()).status).toBe(403);
});

test('names cannot lead out of the folder or the upload, and limits hold', async () => {
  const { out } = await archiveOf({ 'index.html': withSquare('') });
  const home = folderOf({ 'outside.zip': readFileSync(out), 'archives/a.zip': readFileSync(out) });
  const { send } = await started(path.join(home, 'archives'));
  expect((await send('GET', 'api/archive?name=a.zip')).status).toBe(200);
  expect((await send('GET', 'api/archive?name=../outside.zip')).body).toContain('not in the folder');
  expect((await send('GET', 'api/picture?name=a.zip&path=data/play/index.html')).status).toBe(404);
  const id = JSON.parse((await send('POST', 'api/uploads', { files: 1, bytes: 1 })).body);
  for (const name of ['../a', '/a', 'a/../../b', '']) {
    expect((await send('PUT', `api/uploads/${id}?name=${name}`, {})).body).toContain('cannot be the name');
  }
  expect((await send('POST', 'api/uploads', { files: 1, bytes: LIMITS.workBytes + 1 })).body).toContain('larger than');
  expect((await send('POST', 'api/jobs', { kind: 'other' })).body).toContain('did not understand');
});

test('a work cannot reach the app, even if it has lost its policy and knows the secret', async () => {
  const folder = folderOf();
  const { url, send } = await started(folder);
  const prying = script(`Promise.allSettled([
    fetch('${url}api/jobs', { method: 'POST', mode: 'no-cors', body: '{"kind":"check-all"}' }),
    fetch('${url}api/collection'), (async () => parent.document)(), (async () => { top.location = 'about:blank' })(),
  ]).then((all) => (document.title = all.slice(1).map(({ status }) => status)))`);
  const { bag } = await archiveOf({ 'index.html': withSquare('') });
  copyFileSync(await forge(bag, { 'data/play/index.html': prying }), path.join(folder, 'a.zip'));
  const { page, click } = await openTab(`${url}#screen=work&archive=a.zip`);
  await click('Play');
  const frame = await (await page.waitForSelector('iframe'))!.contentFrame();
  await expect.poll(() => frame.title(), { timeout: 20_000 }).toBe('rejected,rejected,rejected');
  // The first job that is let in gets the number 1.
  expect(JSON.parse((await send('POST', 'api/jobs', { kind: 'check-all' })).body).id).toBe(1);
});
