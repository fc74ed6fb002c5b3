import type { Examination, ResourceRecord } from '../archive/record.js';
import { isOwn } from '../capture/lookups.js';

export interface Dependency {
  url: string;
  roles: string[];
  state:
    | 'live'
    | 'supplied'
    | 'captured'
    | 'web-archive'
    | 'redirect'
    | 'dead'
    | 'not-checked'
    | 'held-back'
    | 'tracker'
    | 'refused';
  size?: number;
}

function stateOf({ response, failure }: ResourceRecord): Dependency['state'] {
  if (!response) {
    const kind = failure?.kind;
    return kind === 'not-checked' || kind === 'held-back' || kind === 'tracker' || kind === 'refused'
      ? kind
      : kind === 'compromised'
        ? 'refused'
        : 'dead';
  }
  if (response.status >= 300) return response.status < 400 ? 'redirect' : 'dead';
  if (response.from.kind === 'capture') return 'captured';
  if (response.from.kind === 'mirror' || response.from.kind === 'file') return 'supplied';
  return response.from.kind === 'web-archive' ? 'web-archive' : 'live';
}

/** What the work takes from other hosts. */
export function dependenciesOf(examination: Examination): Dependency[] {
  return examination.resources
    .filter(({ url }) => !isOwn(examination, url))
    .map((resource) => ({
      url: resource.url,
      roles: resource.roles,
      state: stateOf(resource),
      size: resource.response?.size,
    }));
}
