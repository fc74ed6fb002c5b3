import { createServer } from 'node:http';
import send from 'send';
import { typeOfName, UNKNOWN_TYPE } from '../../formats/media-type.js';
import { staticName } from '../../input/files/static-server.js';
import { listenOnLoopback, type Listening } from '../../util/loopback.js';
import type { Files } from '../examination.js';

/** Serves the files under `folder` on loopback, as the static server of a replay does. */
export function serveFolder(files: Files, folder: string, port: number): Promise<Listening> {
  const server = createServer((request, response) => {
    // Against DNS rebinding.
    const isLocal = /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? '');
    const name = staticName('/', request.url ?? '');
    const body = isLocal && name !== undefined ? files.get(folder + name) : undefined;
    if (!body || !('file' in body)) return void response.writeHead(isLocal ? 404 : 403).end();
    // Without a charset, since each page declares its own.
    response.setHeader('Content-Type', typeOfName(name ?? '') ?? UNKNOWN_TYPE);
    send(request, encodeURIComponent(body.file), { dotfiles: 'allow', index: false }).pipe(response);
  });
  return listenOnLoopback(server, port);
}
