import { namesFile } from '../../references/urls.js';
import { mapArguments, prototypeOf, wrapConstructor, wrapMethod, wrapProperty } from '../patch.js';
import type { Redirector } from './redirector.js';
import { rewriteCss } from './rewriters.js';
import { DEAD_ENDS } from './url-map.js';

/** What pages and workers both have: `fetch`, XMLHttpRequest and `FontFace`. */
export function patchRequests(realm: object, redirector: Redirector): void {
  const target = (method: unknown, url: unknown): string => {
    const isRead = /^(get|head)$/i.test(String(method)) || !namesFile(String(url));
    return isRead ? redirector.redirect(String(url), 'data') : redirector.root + DEAD_ENDS.absent;
  };
  const redirected = ([input, init]: [unknown, RequestInit | undefined]): unknown[] => {
    const request = input as Request;
    // A request's address was redirected when it was made.
    if (typeof request.clone === 'function') return [request, init];
    const url = target(init?.method ?? 'GET', input);
    // A blob answers only GET, and the file no longer matches a checksum of the original if it was edited.
    return [url, init && { ...init, integrity: '', method: url.startsWith('blob:') ? 'GET' : init.method }];
  };
  wrapConstructor(realm, 'Request', (args) => redirected(args as [unknown, RequestInit]));
  wrapMethod(realm, 'fetch', async (call, args) => {
    const [input, init] = redirected(args as [unknown, RequestInit]);
    const url = typeof input === 'string' ? input : (input as Request).url;
    if (!redirector.isDeadEnd(url)) return call(input, init) as unknown;
    // The request stays in the copy, and leaves a trace of what was wanted in the browser's log.
    await (call(url) as Promise<unknown>).catch(() => {});
    const original = decodeURIComponent(url.split('?')[1] ?? '');
    if (original.startsWith(`${new URL(redirector.originalBase).origin}/`)) return new Response('', { status: 404 });
    throw new TypeError('Failed to fetch');
  });

  const requests = prototypeOf<XMLHttpRequest>('XMLHttpRequest', realm);
  wrapMethod(requests, 'open', (call, [method, url, ...rest]: unknown[], request) => {
    const redirectedUrl = target(method, url);
    call(redirectedUrl.startsWith('blob:') ? 'GET' : method, redirectedUrl, ...rest);
    const type = namesFile(String(url)) ? redirector.resolve(String(url))?.file?.type : undefined;
    if (type) request.overrideMimeType(type);
  });
  const reveal = { get: (url: string) => redirector.reveal(url, { absolute: true }) };
  wrapProperty(requests, 'responseURL', reveal);
  wrapProperty(prototypeOf('Response', realm), 'url', reveal);

  wrapConstructor(realm, 'FontFace', ([family, source, ...rest]: unknown[]) => {
    return [family, typeof source === 'string' ? rewriteCss(source, redirector, 'src') : source, ...rest];
  });
  wrapConstructor(realm, 'EventSource', () => [redirector.root + DEAD_ENDS.absent]);
  wrapMethod(prototypeOf('Navigator', realm), 'sendBeacon', () => true);
  // Without servers to ask, a peer connection stays on this machine.
  wrapConstructor(realm, 'RTCPeerConnection', () => []);
  mapArguments(prototypeOf('Worklet', realm), 'addModule', ([url, ...rest]: unknown[]) => [
    redirector.redirect(String(url), 'isolated-module'),
    ...rest,
  ]);
}
