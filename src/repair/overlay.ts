import { typeOfName, UNKNOWN_TYPE } from '../formats/media-type.js';
import { withoutQuery } from '../formats/references/urls.js';
import { spliceBytes } from '../formats/text.js';
import { isSuccess, type Source } from '../input/source.js';
import { bodyOf, type Body } from '../util/body.js';
import { groupBy } from '../util/collections.js';
import type { Change } from './repair.js';

/** A file may be requested under several URLs, so it is identified by its folder and its content. */
function keyOf(url: string, { sha512 }: Body): string {
  return `${new URL('.', url).href.toLowerCase()} ${sha512}`;
}

/** A source that serves the work with these changes applied. The original files are not touched. */
export function withChanges(source: Source, changes: readonly Change[]): Source {
  const editings = changes.filter((change) => 'file' in change);
  const added = new Map(editings.flatMap((change) => Object.entries(change.added ?? {})));
  const edited = [...groupBy(editings, ({ file }) => file)].map(([file, ofFile]) => ({
    url: file.url,
    type: ofFile.find(({ type }) => type)?.type,
    bytes: spliceBytes(
      file,
      ofFile.flatMap(({ edits }) => edits),
    ),
  }));
  const replaced = Promise.all(
    [...edited, ...changes.filter((change) => 'bytes' in change)].map(async ({ url, type, bytes }) => {
      const answer = await source({ url, role: 'document' });
      return [isSuccess(answer) ? keyOf(url, answer.body) : '', { type, body: bodyOf(bytes) }] as const;
    }),
  ).then((entries) => new Map(entries));
  return async (request) => {
    const url = withoutQuery(request.url);
    const content = added.get(url);
    if (content !== undefined) {
      const charset = typeof content === 'string' ? '; charset=utf-8' : '';
      const headers = { 'content-type': (typeOfName(url) ?? UNKNOWN_TYPE) + charset };
      return { status: 200, headers, body: bodyOf(content), from: { kind: 'repair' } };
    }
    const [answer, others] = await Promise.all([source(request), replaced]);
    if (!isSuccess(answer)) return answer;
    const { type, body = answer.body } = others.get(keyOf(request.url, answer.body)) ?? {};
    return { ...answer, body, headers: { ...answer.headers, ...(type && { 'content-type': type }) } };
  };
}
