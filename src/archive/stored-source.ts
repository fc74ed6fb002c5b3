import { bodyOf } from '../content/body.js';
import { joinSources } from '../source/piece.js';
import type { Answer, Source } from '../source/source.js';
import { knownFiles } from '../source/work-files.js';
import type { Archive } from './open.js';
import type { ResourceRecord } from './record.js';

export function storedAnswer({ files }: Archive, { response, failure }: ResourceRecord): Answer {
  if (!response) return { failure: failure?.kind ?? 'absent', detail: failure?.detail ?? '' };
  const body = response.path === undefined ? bodyOf('') : files.get(response.path);
  return body
    ? { status: response.status, headers: response.headers, from: response.from, body }
    : { failure: 'absent', detail: 'it is gone from the archive' };
}

/** The original at its own addresses, as it answered on the day of capture. */
export function storedSource(archive: Archive): Source {
  const { record, files } = archive;
  const resources = new Map(record.resources.map((resource) => [resource.url, resource]));
  const own = record.files.flatMap(({ name, path }) => {
    const body = files.get(path);
    return body ? [{ name, body }] : [];
  });
  return joinSources(knownFiles(own), ({ url }) => {
    const resource = resources.get(url);
    return Promise.resolve(
      resource ? storedAnswer(archive, resource) : { failure: 'absent', detail: 'it was never captured' },
    );
  });
}
