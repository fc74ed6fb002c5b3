import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { homedir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { streamSSE } from 'hono/streaming';
import * as z from 'zod/mini';
import { typeOfName } from '../formats/media-type.js';
import { makeFolder } from '../util/atomic-write.js';
import { readBundle } from '../util/bundles.js';
import { explain } from '../util/errors.js';
import { listenOnLoopback } from '../util/loopback.js';
import { Scratch } from '../util/scratch.js';
import { ArchiveFolder } from './archive-folder.js';
import { archiveRoutes } from './archive-routes.js';
import { Guard } from './guard.js';
import { jobRoutes } from './job-routes.js';
import { Jobs } from './jobs.js';
import type { App, AppOptions } from './options.js';
import { Players } from './players.js';
import type { Status } from './protocol.js';
import { Uploads } from './uploads.js';

const PAGE_FILES = ['index.html', 'main.js', 'main.css', 'icon.svg'];
/** The least time between two statuses, in milliseconds. */
const STATUS_INTERVAL = 150;
const NOT_UNDERSTOOD = { message: 'The app did not understand this request.', advice: 'Reload the page.' };

function pageRoutes(): Hono {
  const routes = new Hono();
  for (const file of PAGE_FILES) {
    const headers = { 'content-type': `${typeOfName(file)}; charset=utf-8` };
    routes.get(`/${file.replace('index.html', '')}`, (context) =>
      context.body(readBundle(`app/${file}`), 200, headers),
    );
  }
  return routes;
}

/** Sends the status at once, and again after each change. */
function statusRoutes(changes: EventEmitter, status: () => Status): Hono {
  return new Hono().get('/status', (context) =>
    streamSSE(context, async (stream) => {
      const closed = new AbortController();
      stream.onAbort(() => closed.abort());
      while (!closed.signal.aborted) {
        const changed = once(changes, 'change', { signal: closed.signal }).catch(() => {});
        await stream.writeSSE({ data: JSON.stringify(status()) });
        await Promise.all([changed, sleep(STATUS_INTERVAL)]);
      }
    }),
  );
}

export async function startServer(place: string, options: AppOptions): Promise<App> {
  const { port = 0, open, key = path.join(homedir(), '.netart-preserve', 'key.pem') } = options;
  const { browser, timeout, offline, mirror, allowHosts, gateway } = options;
  await makeFolder(place);
  const [folder, guard, events] = [new ArchiveFolder(place), new Guard(), new EventEmitter().setMaxListeners(0)];
  const onChange = (): void => void events.emit('change');
  const scratch = new Scratch();
  const [uploads, players] = [new Uploads(scratch), new Players(browser)];
  const forJobs = { browser, timeout, offline, mirror, allowHosts, gateway };
  const jobs = new Jobs({ folder, uploads, options: forJobs }, scratch, onChange);
  const status = (): Status => ({ jobs: jobs.all(), gallery: players.gallery && folder.nameOf(players.gallery) });

  const api = `/${guard.secret}/api`;
  const routes = new Hono({ strict: false })
    .use(guard.check)
    .route(`/${guard.secret}`, pageRoutes())
    .route(api, archiveRoutes({ folder, players, key: path.resolve(key), onChange }))
    .route(api, jobRoutes(jobs, uploads))
    .route(api, statusRoutes(events, status))
    .post(`${api}/quit`, (context) => {
      // After the answer has gone out.
      setTimeout(() => events.emit('quit'), STATUS_INTERVAL);
      return context.json(null);
    })
    .onError((error, context) => {
      const isMalformed = error instanceof z.core.$ZodError || error instanceof SyntaxError;
      context.header('cache-control', 'no-store');
      return context.json(isMalformed ? NOT_UNDERSTOOD : explain(error), 400);
    });

  const listener = getRequestListener(routes.fetch, { overrideGlobalObjects: false });
  // An upload of a large file from a slow disk may take longer than Node's five minutes.
  const server = createServer({ requestTimeout: 0 }, (request, response) => void listener(request, response));
  const listening = await listenOnLoopback(server, port).catch(async (error: unknown) => {
    await scratch.remove();
    throw error;
  });
  const url = guard.admitAt(listening.url);
  const ended = once(events, 'quit').then(async () => {
    await Promise.all([listening.close(), jobs.close(), players.close()]);
    await scratch.remove();
  });
  // If no browser opens, the user still has the address.
  if (open) {
    await (await import('open')).default(guard.ticketAddress()).then(
      (child) => child.on('error', () => {}),
      () => {},
    );
  }
  return { url, ended, close: () => (events.emit('quit'), ended) };
}
