/**
 * Browsers load neither `ipfs:` nor `ar:`, so such a work is shown at an address that names no gateway:
 * `ipfs://CID/a.js` at `http://ipfs.localhost/ipfs/CID/a.js`, and `ar://ID/a.js` at `http://ar.localhost/ID/a.js`.
 */
import { bodyOf } from '../../storage/body.js';
import {
  followRedirects,
  isReply,
  isSuccess,
  type Answer,
  type Reply,
  type Source,
  type SourceRequest,
} from '../source.js';
import { lacking } from './recording.js';

const IPFS_ROOT = 'http://ipfs.localhost/ipfs/';
const ARWEAVE_ROOT = 'http://ar.localhost/';

export interface Gateway {
  /** Ends with a slash. */
  url: string;
  source: Source;
}

export function addressOnWeb(address: string): string {
  return address.replace(/^ipfs:\/*(ipfs\/)?/i, IPFS_ROOT).replace(/^ar:\/*/i, ARWEAVE_ROOT);
}

/** The address under which a mirror has it: `ipfs/CID/a.js` or `ar/ID/a.js`. Nothing if it is an ordinary address. */
export function addressInMirror(url: string): string | undefined {
  if (url.startsWith(IPFS_ROOT)) return `http://ipfs/${url.slice(IPFS_ROOT.length)}`;
  return url.startsWith(ARWEAVE_ROOT) ? `http://ar/${url.slice(ARWEAVE_ROOT.length)}` : undefined;
}

/** A folder must be shown with its last slash, or its page would look for its files beside it. */
function asFolder(url: string, { from }: Reply): Answer {
  const { pathname, search } = new URL(url);
  return { status: 301, headers: { location: `${pathname}/${search}` }, body: bodyOf(''), from };
}

function isFolder(url: string): boolean {
  return new URL(url).pathname.endsWith('/');
}

async function askMirror(mirror: Source, request: SourceRequest, url: string): Promise<Answer> {
  const answer = await mirror({ ...request, url });
  if (isReply(answer) || isFolder(url)) return answer;
  const index = await mirror({ ...request, url: url.replace(/\?|$/, '/$&') });
  return isReply(index) ? asFolder(request.url, index) : answer;
}

/** A gateway's own redirects, as to a subdomain, are no part of the work. */
async function askGateway(gateway: Gateway, request: SourceRequest): Promise<Answer> {
  const { pathname, search } = new URL(request.url);
  const asked = gateway.url + pathname.slice(1) + search;
  const { url, answer } = await followRedirects(gateway.source, { ...request, url: asked });
  return isSuccess(answer) && isFolder(url) && !isFolder(asked) ? asFolder(request.url, answer) : answer;
}

/** Answers those addresses from the mirror, then from the gateway if the user named one. The rest go to `next`. */
export function contentSource(mirror: Source, gateway: Gateway | undefined, next: Source): Source {
  return async (request) => {
    const saved = addressInMirror(request.url);
    if (!saved) return next(request);
    const answer = await askMirror(mirror, request, saved);
    if (isReply(answer)) return answer;
    return gateway ? askGateway(gateway, request) : lacking('no mirror has it, and no gateway is named');
  };
}
