/** The requests that read, play and review archives. `?name=` is an archive's path from the folder. */
import { existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { Hono, type Context } from 'hono';
import pLimit from 'p-limit';
import * as z from 'zod/mini';
import { describeArchive, describeKey, list, makeKey, readPicture, readPortrait, review } from '../library.js';
import type { ArchiveFolder } from './archive-folder.js';
import type { Players } from './players.js';
import { ReviewRequest, type Collection, type KeyStatus } from './protocol.js';

export function sendPng(context: Context, png: Uint8Array | undefined): Response | Promise<Response> {
  return png ? context.body(new Uint8Array(png), 200, { 'content-type': 'image/png' }) : context.notFound();
}

interface Parts {
  folder: ArchiveFolder;
  players: Players;
  /** The file of the private key. */
  key: string;
  onChange: () => void;
}

export function archiveRoutes({ folder, players, key, onChange }: Parts): Hono {
  const archiveOf = (context: Context): string => folder.pathOf(context.req.query('name'));
  const keyStatus = async (): Promise<KeyStatus> => {
    return { file: key, exists: existsSync(key), fingerprint: (await describeKey(key))?.fingerprint };
  };
  // Choosing a picture keeps the processor, so other requests get their turn between two.
  const inTurn = pLimit(1);
  return new Hono()
    .get('/collection', async (context) => {
      const { archives } = await list(folder.path);
      const shown = archives.map((row) => ({ ...row, summary: row.summary.replace(folder.path + path.sep, '') }));
      return context.json({ folder: folder.path, archives: shown } satisfies Collection);
    })
    .get('/archive', async (context) =>
      context.json(await describeArchive(archiveOf(context), { ledger: folder.ledger })),
    )
    .get('/portrait', async (context) => {
      // The page puts the archive's id into the address.
      context.header('cache-control', 'private, max-age=86400');
      return sendPng(context, await inTurn(() => readPortrait(archiveOf(context))));
    })
    .get('/picture', async (context) =>
      sendPng(context, await readPicture(archiveOf(context), context.req.query('path') ?? '')),
    )
    .post('/play', async (context) => {
      const restored = context.req.query('restored') === 'true';
      return context.json(await players.serve(archiveOf(context), { restored }));
    })
    .post('/gallery', async (context) => {
      await players.startGallery(archiveOf(context)).finally(onChange);
      return context.json(null);
    })
    .delete('/gallery', async (context) => {
      await players.stopGallery().finally(onChange);
      return context.json(null);
    })
    .post('/review', async (context) => {
      const { signs, ...options } = ReviewRequest.parse(await context.req.json());
      return context.json(await review(archiveOf(context), { ...options, key: signs ? key : undefined }));
    })
    .get('/key', async (context) => context.json(await keyStatus()))
    .post('/key', async (context) => {
      const options = z.object({ passphrase: z.optional(z.string()) }).parse(await context.req.json());
      await mkdir(path.dirname(key), { recursive: true, mode: 0o700 });
      await makeKey(key, options);
      return context.json(await keyStatus());
    })
    .get('/public-key.pem', async (context) => {
      const described = await describeKey(key);
      return described ? context.text(await readFile(described.publicKey, 'utf8')) : context.notFound();
    });
}
