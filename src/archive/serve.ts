import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import send from 'send';
import { typeOfName, UNKNOWN_TYPE } from '../content/media-type.js';
import { codeOf, messageOf, PreserveError } from '../errors.js';
import { staticName } from '../source/static-server.js';
import type { Files } from './examination.js';

const LOOPBACK = '127.0.0.1';

/** Serves the files under `folder` as the server of a replay does, to this computer only. */
export async function serveFolder(
  files: Files,
  folder: string,
  port: number,
): Promise<{ url: string; close(): Promise<void> }> {
  const server = createServer((request, response) => {
    // A page elsewhere could point a name of its own at this address.
    const isLocal = /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? '');
    const name = staticName('/', request.url ?? '');
    const body = isLocal && name !== undefined ? files.get(folder + name) : undefined;
    if (!body || !('file' in body)) return void response.writeHead(isLocal ? 404 : 403).end();
    // Without a charset: a page states its own.
    response.setHeader('Content-Type', typeOfName(name ?? '') ?? UNKNOWN_TYPE);
    send(request, encodeURIComponent(body.file), { dotfiles: 'allow', index: false }).pipe(response);
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const reason = codeOf(error) === 'EADDRINUSE' ? 'another program is using it' : messageOf(error);
    throw new PreserveError(
      `Cannot listen on port ${port}: ${reason}.`,
      'Choose another with --port, or leave it out.',
    );
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
