/** The screens, by the part of the address after `#`. */
import { useEffect, useState } from 'preact/hooks';
import type { Job } from '../protocol.js';

export interface Route {
  screen: string;
  archive: string;
  tab: string;
}

export function linkTo(screen: 'collection' | 'intake' | 'check'): string {
  return `#screen=${screen}`;
}

export function linkToWork(archive: string, tab = ''): string {
  return `#${new URLSearchParams({ screen: 'work', archive, ...(tab && { tab }) })}`;
}

/** The screen on which a job was started. */
export function linkToJob({ request }: Job): string {
  if (request.kind === 'check-all') return linkTo('check');
  if (request.kind !== 'intake') return linkToWork(request.archive);
  return 'archive' in request.from ? linkToWork(request.from.archive) : linkTo('intake');
}

function currentRoute(): Route {
  const parts = new URLSearchParams(location.hash.slice(1));
  return {
    screen: parts.get('screen') ?? 'collection',
    archive: parts.get('archive') ?? '',
    tab: parts.get('tab') ?? '',
  };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => addEventListener('hashchange', () => setRoute(currentRoute())), []);
  return route;
}
