/**
 * Files that are named by their content, on IPFS, Arweave, fxhash's onchfs or as inscriptions, are the same from any
 * gateway. Browsers load none of their schemes, so such a work is shown at an address that names no gateway:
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

export interface Gateway {
  /** Ends with a slash. */
  url: string;
  source: Source;
}

const INSCRIPTION = String.raw`content/[\da-f]{64}i\d+`;
const CID = String.raw`(?:Qm\w{44}|b[a-z2-7]{50,})`;
const OUR_HOST = /^(ipfs|ar|onchfs|ord)\.localhost$/;

/** Each matches a host and path, and gives the file's place in a mirror. */
const PLACES: [RegExp, string][] = [
  [/^ipfs\.localhost\/(ipfs\/.*)/s, '$1'],
  [new RegExp(`^[^/]+/(ipfs/${CID}(?:/.*)?)$`, 's'), '$1'],
  [new RegExp(String.raw`^(${CID})\.ipfs\.[^/]+(.*)`, 's'), 'ipfs/$1$2'],
  [/^(?:ar\.localhost|(?:\w+\.)?arweave\.net)(\/.+)/s, 'ar$1'],
  [/^onchfs\.[^/]+(\/.+)/s, 'onchfs$1'],
  [new RegExp(`^[^/]+/(${INSCRIPTION})$`), '$1'],
];

export function addressOnWeb(address: string): string {
  return address
    .replace(/^ipfs:\/*(ipfs\/)?/i, 'http://ipfs.localhost/ipfs/')
    .replace(/^(ar|onchfs):\/*/i, 'http://$1.localhost/')
    .replace(new RegExp(`^/?(?=${INSCRIPTION})`), 'http://ord.localhost/');
}

/** Where a mirror has it, whichever gateway `url` names: `ipfs/CID/a.js`. Nothing if it is an ordinary address. */
export function contentPlaceOf(url: string): string | undefined {
  const { host, pathname } = new URL(url);
  const [pattern, place = ''] = PLACES.find(([each]) => each.test(host + pathname)) ?? [];
  return pattern && (host + pathname).replace(pattern, place);
}

/** A folder must be shown with its last slash, or its page would look for its files beside it. */
export function asFolder(url: string, from: Reply['from']): Reply {
  const { pathname, search } = new URL(url);
  return { status: 301, headers: { location: `${pathname}/${search}` }, body: bodyOf(''), from };
}

function isFolder(url: string): boolean {
  return new URL(url).pathname.endsWith('/');
}

/** A gateway's own redirects, as to a subdomain, are no part of the work. */
async function askGateway(gateway: Gateway, request: SourceRequest, place: string): Promise<Answer> {
  const asked = gateway.url + place.replace(/^(ar|onchfs)\//, '') + new URL(request.url).search;
  const { url, answer } = await followRedirects(gateway.source, { ...request, url: asked });
  return isSuccess(answer) && isFolder(url) && !isFolder(asked) ? asFolder(request.url, answer.from) : answer;
}

/** Answers those addresses from the mirror, then from the gateway that the user named, or else the one that they name. */
export function contentSource(mirror: Source, gateway: Gateway | undefined, next: Source): Source {
  return async (request) => {
    const place = contentPlaceOf(request.url);
    if (!place) return next(request);
    const saved = await mirror(request);
    if (isReply(saved)) return saved;
    const fromGateway = gateway && (await askGateway(gateway, request, place));
    if (OUR_HOST.test(new URL(request.url).host)) {
      return fromGateway ?? lacking('no mirror has it, and no gateway is named');
    }
    return fromGateway && isReply(fromGateway) && fromGateway.status < 400 ? fromGateway : next(request);
  };
}
