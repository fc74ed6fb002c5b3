/** An HTTP proxy that answers from a source and never forwards. It asks nothing of a client that HTTP/1.0 does not. */
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { headersOf } from '../browser/responses.js';
import type { Role } from '../references/roles.js';
import { isHttp, parseUrl, withoutFragment } from '../references/urls.js';
import { contentOf, isReply, redirectTarget, type Source } from '../source/source.js';
import { LOCAL_ROOT } from '../source/work-files.js';
import { streamBody } from '../storage/body.js';
import { listenOnLoopback, type Listening } from './loopback.js';

/** Stands for a work on disk's own address, since browsers keep every name under `localhost` away from a proxy. */
const ALIAS = 'http://work.test/';
/** These belong to one connection. */
const UNSENT_HEADERS = /^(connection|keep-alive|proxy-.*|upgrade|trailer)$/;

export interface ProxyPlan {
  source: Source;
  port: number;
  /** What an address was first used as. */
  roleOf: (url: string) => Role | undefined;
  /** Told of what cannot be answered for another reason than a missing file: a POST, or an https connection. */
  onRefused: (request: string) => void;
}

/** The address to give a browser behind the proxy. */
export function throughProxy(url: string): string {
  return url.replace(LOCAL_ROOT, ALIAS).replace(/^https:/, 'http:');
}

function guessRole(accept = ''): Role {
  return accept.includes('text/html')
    ? 'document'
    : accept.startsWith('text/css')
      ? 'style'
      : accept.startsWith('image/')
        ? 'image'
        : 'data';
}

function say(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { 'content-type': 'text/plain', 'content-length': Buffer.byteLength(text) }).end(text);
}

async function answer(plan: ProxyPlan, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { method = '', url: target = '' } = request;
  const asked = isHttp(target.toLowerCase()) ? parseUrl(target) : undefined;
  if (!asked) {
    return say(
      response,
      400,
      'This is a proxy. Enter it in the settings of the browser, and open the address that netart-preserve printed.\n',
    );
  }
  if (method !== 'GET' && method !== 'HEAD') {
    plan.onRefused(`${method} ${asked.href}`);
    return say(response, 501, 'An archive holds files, and no server that could take this.\n');
  }
  const url = withoutFragment(asked.href.startsWith(ALIAS) ? asked.href.replace(ALIAS, LOCAL_ROOT) : asked.href);
  const headers = request.headers as Record<string, string>;
  const wanted = { url, headers, role: plan.roleOf(url) ?? guessRole(headers.accept) };
  let reply = await plan.source(wanted);
  // A redirect to the https twin would come back here for ever.
  const next = redirectTarget(url, reply);
  if (next && throughProxy(next) === asked.href) reply = await plan.source({ ...wanted, url: next });
  if (!isReply(reply)) return say(response, 404, 'This is not in the archive.\n');
  const content = contentOf(reply);
  for (const [name, value] of headersOf(wanted, reply).filter(([each]) => !UNSENT_HEADERS.test(each))) {
    const sent = name === 'location' ? throughProxy(parseUrl(value, url)?.href ?? value) : value;
    try {
      response.appendHeader(name, sent);
    } catch {
      // The old server sent something that is no header.
    }
  }
  response.writeHead(reply.status, { 'content-length': content.size });
  await (method === 'HEAD' ? new Promise((resolve) => response.end(resolve)) : pipeline(streamBody(content), response));
}

export function serveProxy(plan: ProxyPlan): Promise<Listening> {
  const server = createServer({ requireHostHeader: false }, (request, response) => {
    answer(plan, request, response).catch(() => response.destroy());
  });
  server.on('connect', ({ url }: IncomingMessage, socket: Duplex) => {
    plan.onRefused(`https://${url?.replace(/:443$/, '')}/`);
    socket.on('error', () => {}).end('HTTP/1.0 501 Not Implemented\r\n\r\n', () => socket.destroy());
  });
  return listenOnLoopback(server, plan.port);
}
