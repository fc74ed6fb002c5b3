import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import mime from 'mime-types';
import { onTestFinished } from 'vitest';

export type Routes = Record<string, string | Buffer | RequestListener>;

/** A server on loopback for the length of a test. The route `*` takes what no other does. */
export async function serve(routes: Routes) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => {
    requests.push(request);
    const path = request.url!.split('?')[0];
    const route = routes[path] ?? routes['*'];
    if (typeof route === 'function') route(request, response);
    else if (route === undefined) response.writeHead(404).end();
    else {
      response
        .writeHead(200, { 'content-type': mime.lookup(path) || 'text/html', 'access-control-allow-origin': '*' })
        .end(route);
    }
  });
  let connections = 0;
  server.on('connection', () => connections++);
  server.on('upgrade', (request, socket) => requests.push(request) && socket.destroy());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    host,
    url: `http://${host}`,
    requests,
    routes,
    connections: () => connections,
    asked: (path: string) => requests.filter(({ url }) => url!.startsWith(path)),
  };
}

/** An address on loopback at which nothing listens any more. */
export async function deadAddress() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return `http://127.0.0.1:${port}`;
}
