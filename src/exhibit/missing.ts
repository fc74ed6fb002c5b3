import { isTracker } from '../source/hosts.js';
import { isReply, type Source } from '../source/source.js';

/** `source`, telling `onMissing` once of each address that it has no answer for. Icons and trackers are no loss. */
export function tellingMissing(source: Source, onMissing: (url: string) => void): Source {
  const told = new Set<string>();
  return async (request) => {
    const [{ url }, answer] = [request, await source(request)];
    if (isReply(answer) || told.has(url) || isTracker(url) || url.endsWith('/favicon.ico')) return answer;
    told.add(url);
    onMissing(url);
    return answer;
  };
}
