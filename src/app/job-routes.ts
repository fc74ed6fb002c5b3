/** The requests that upload works, and that start, follow and end jobs. */
import { createReadStream, existsSync } from 'node:fs';
import { Readable } from 'node:stream';
import type { HttpBindings } from '@hono/node-server';
import { Hono } from 'hono';
import * as z from 'zod/mini';
import { sendPng } from './archive-routes.js';
import type { Jobs } from './jobs.js';
import { JobRequest } from './protocol.js';
import type { Uploads } from './uploads.js';

const Announcement = z.object({ files: z.number(), bytes: z.number() });

export function jobRoutes(jobs: Jobs, uploads: Uploads): Hono<{ Bindings: HttpBindings }> {
  return new Hono<{ Bindings: HttpBindings }>()
    .post('/uploads', async (context) => context.json(uploads.begin(Announcement.parse(await context.req.json()))))
    .put('/uploads/:upload', async (context) => {
      const { name = '', modified } = context.req.query();
      await uploads.add({ upload: context.req.param('upload'), name }, context.env.incoming, Number(modified));
      return context.json(null);
    })
    .delete('/uploads/:upload', async (context) => {
      await uploads.discard(context.req.param('upload'));
      return context.json(null);
    })
    .post('/jobs', async (context) => context.json(jobs.add(JobRequest.parse(await context.req.json()))))
    .delete('/jobs/:id', (context) => {
      jobs.remove(Number(context.req.param('id')));
      return context.json(null);
    })
    .post('/jobs/:id/finish-playing', (context) => {
      jobs.finishPlaying(Number(context.req.param('id')));
      return context.json(null);
    })
    .get('/jobs/:id/frames/:number', (context) => {
      return sendPng(context, jobs.frame(Number(context.req.param('id')), Number(context.req.param('number'))));
    })
    .get('/jobs/:id/files/:name', (context) => {
      const file = jobs.fileOf(Number(context.req.param('id')), context.req.param('name'));
      if (!file || !/\.\w+$/.test(file) || !existsSync(file)) return context.notFound();
      const type = file.endsWith('.png') ? 'image/png' : 'application/octet-stream';
      return context.body(Readable.toWeb(createReadStream(file)) as ReadableStream, 200, { 'content-type': type });
    });
}
