import type { Scratch } from '../content/scratch.js';
import { isTracker, riskOf } from './hosts.js';
import { mirrorSource } from './mirror.js';
import type { Network, NetworkSettings } from './network.js';
import type { Source } from './source.js';

export interface OutsideOptions {
  mirror?: string;
  offline?: boolean;
  allowHosts?: readonly string[];
  /** How long a server may stay silent, in milliseconds. */
  patience: number;
}

/** Everything that is not a file of the work's own folder. */
export interface Outside {
  source: Source;
  close(): Promise<void>;
}

function loginOf(named: URL | undefined): NetworkSettings['login'] {
  if (!named?.username) return undefined;
  const pair = decodeURIComponent(`${named.username}:${named.password}`);
  return { origin: named.origin, authorization: `Basic ${Buffer.from(pair).toString('base64')}` };
}

/** The mirror, then the network. `named` is the address that the user gave, if the work is a live one. */
export async function openOutside(options: OutsideOptions, scratch: Scratch, named?: URL): Promise<Outside> {
  const allowed = [...(options.allowHosts ?? []), ...(named ? [named.origin] : [])];
  const settings = { scratch, allowed, patience: options.patience, login: loginOf(named) };
  let network: Promise<Network> | undefined;
  const online: Source = async (ask) => {
    network ??= import('./network.js').then(({ Network }) => new Network(settings));
    return (await network).source(ask);
  };
  const live: Source = async (ask) => {
    if (riskOf(ask.url)?.kind === 'compromised') {
      return { failure: 'compromised', detail: "its host has been taken over, so today's answer is not the artist's" };
    }
    return options.offline
      ? { failure: 'not-checked', detail: 'it was not checked, because of --offline' }
      : online(ask);
  };
  const supplied = options.mirror === undefined ? live : await mirrorSource(options.mirror, live);
  return {
    source: async (ask) =>
      isTracker(ask.url) ? { failure: 'tracker', detail: 'trackers are not kept' } : supplied(ask),
    close: async () => (await network)?.close(),
  };
}
