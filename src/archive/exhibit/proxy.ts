/** An HTTP proxy that answers from a source and never forwards. It works with HTTP/1.0 clients. */
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { headersOf } from '../../browser/responses.js';
import type { Role } from '../../formats/references/roles.js';
import { isHttp, parseUrl, withoutFragment } from '../../formats/references/urls.js';
import { LOCAL_ROOT } from '../../input/files/work-files.js';
import { contentOf, isReply, redirectTarget, type Source } from '../../input/source.js';
import { streamBody } from '../../util/body.js';
import { listenOnLoopback, type Listening } from '../../util/loopback.js';

/** Replaces the URL of a work on disk, since browsers never send `*.localhost` to a proxy. */
const ALIAS = 'http://work.test/';
/** Hop-by-hop headers. */
const UNSENT_HEADERS = /^(connection|keep-alive|proxy-.*|upgrade|trailer)$/;

export interface ProxyPlan {
  source: Source;
  port: number;
  /** The role in which a URL was captured. */
  roleOf: (url: string) => Role | undefined;
  /** Called for a request that can never be answered: a POST, or an https connection. */
  onRefused: (request: string) => void;
}

/** The URL to open in a browser that uses the proxy. */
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
  // A redirect to the same URL on https would come back here in a loop.
  const next = redirectTarget(url, reply);
  if (next && throughProxy(next) === asked.href) reply = await plan.source({ ...wanted, url: next });
  if (!isReply(reply)) return say(response, 404, 'This is not in the archive.\n');
  const content = contentOf(reply);
  for (const [name, value] of headersOf(wanted, reply).filter(([each]) => !UNSENT_HEADERS.test(each))) {
    const sent = name === 'location' ? throughProxy(parseUrl(value, url)?.href ?? value) : value;
    try {
      response.appendHeader(name, sent);
    } catch {
      // The original server sent an invalid header.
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
