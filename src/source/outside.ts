import type { Scratch } from '../storage/scratch.js';
import { noticingChange } from './changing.js';
import { isTracker, riskOf } from './hosts.js';
import { withWayback, type Wayback } from './memento.js';
import { mirrorSource } from './mirror.js';
import type { Network, NetworkSettings } from './network.js';
import type { Source } from './source.js';

export interface OutsideOptions {
  mirror?: string;
  offline?: boolean;
  allowHosts?: readonly string[];
  wayback?: Wayback;
  /** How long one render may take, in milliseconds. */
  timeout: number;
}

/** Everything that is not a file of the work's own folder. */
export interface Outside {
  source: Source;
  close(): Promise<void>;
}

const LONGEST_SILENCE = 30_000;

function loginOf(named: URL | undefined): NetworkSettings['login'] {
  if (!named?.username) return undefined;
  const pair = decodeURIComponent(`${named.username}:${named.password}`);
  return { origin: named.origin, authorization: `Basic ${Buffer.from(pair).toString('base64')}` };
}

/** The HTTP client takes a while to load, and many works never need it. */
function lazyNetwork(settings: NetworkSettings): Outside {
  let network: Promise<Network> | undefined;
  return {
    async source(request) {
      network ??= import('./network.js').then(({ Network }) => new Network(settings));
      return (await network).source(request);
    },
    close: async () => (await network)?.close(),
  };
}

/** The mirror, then the network and a web archive. `named` is the address that the user gave, if the work is a live one. */
export async function openOutside(options: OutsideOptions, scratch: Scratch, named?: URL): Promise<Outside> {
  const { mirror, wayback, timeout, allowHosts = [] } = options;
  // A silent or endless server is given up on in time for the rest of the work to be shown.
  const common = { scratch, patience: Math.ceil(Math.min(LONGEST_SILENCE, timeout / 3)), deadline: (timeout * 2) / 3 };
  const network = lazyNetwork({
    ...common,
    allowed: [...allowHosts, ...(named ? [named.origin] : [])],
    login: loginOf(named),
  });
  const online = noticingChange(network.source);
  // Apart, so that naming a private web archive does not open it to the work.
  const archive = lazyNetwork({
    ...common,
    allowed: wayback ? [new URL(wayback.timeGate).origin] : [],
    isWebArchive: true,
  });
  const live: Source = async (request) => {
    if (riskOf(request.url)?.kind === 'compromised') {
      return { failure: 'compromised', detail: "its host has been taken over, so today's answer is not the artist's" };
    }
    return options.offline
      ? { failure: 'not-checked', detail: 'it was not checked, because of --offline' }
      : online(request);
  };
  const found = wayback ? withWayback(live, archive.source, wayback) : live;
  const supplied = mirror === undefined ? found : await mirrorSource(mirror, found);
  return {
    source: async (request) =>
      isTracker(request.url) ? { failure: 'tracker', detail: 'trackers are not kept' } : supplied(request),
    close: async () => void (await Promise.all([network.close(), archive.close()])),
  };
}
