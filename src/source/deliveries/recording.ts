/** What the readers of all capture formats make, and the `Source` that answers from it. */
import { groupBy } from '../../lists.js';
import { isHttp, parseUrl, withoutFragment } from '../../references/urls.js';
import type { Body } from '../../storage/body.js';
import { isTracker } from '../hosts.js';
import { showingRefusedPages } from '../refused-pages.js';
import { OF_THE_TRANSFER } from '../response-headers.js';
import { isReply, type Answer, type Failure, type Source } from '../source.js';

export type HeaderMap = Record<string, string>;

export interface RecordedResponse {
  url: string;
  status: number;
  headers: HeaderMap;
  /** ISO 8601. */
  date?: string;
  /** The decoded body, or why the capture cannot give it. */
  content(): Promise<Body | Failure>;
}

export interface Recording {
  responses: RecordedResponse[];
  /** The start page, if the capture names one. */
  start?: string;
  /** The visit to the start page that it means, if it says. ISO 8601. */
  date?: string;
  /** By address, the `Referer` of the first request for it. */
  referrers?: Map<string, string>;
  /** The first page among the responses is known to be the start page, whatever their dates. */
  isInOrder?: boolean;
  holdsLogin?: boolean;
}

export function lacking(detail: string): Failure {
  return { failure: 'absent', detail, isLostInCopying: true };
}

/** A web address as a browser asks for it. */
export function addressOf(text: string | null | undefined): string | undefined {
  const url = parseUrl(text ?? '')?.href;
  return url && isHttp(url) ? withoutFragment(url) : undefined;
}

export function dateOf(text: string | null | undefined): string | undefined {
  const time = Date.parse(text ?? '');
  return Number.isNaN(time) ? undefined : new Date(time).toISOString();
}

/** In lower case, with repeated ones joined, and without any that a browser would refuse, such as HTTP/2's `:status`. */
export function headersOf(pairs: readonly (readonly [name: string, value: string])[]): HeaderMap {
  const sound = pairs.filter(([name]) => /^[\w!#$%&'*+.^`|~-]+$/.test(name));
  return Object.fromEntries(
    [...groupBy(sound, ([name]) => name.toLowerCase())].map(([name, all]) => {
      const values = new Set(all.flatMap(([, value]) => value.split(/[\r\n\0]+/)).map((value) => value.trim()));
      return [name, [...values].join(name === 'set-cookie' ? '\n' : ', ')];
    }),
  );
}

/** For a format that keeps only a file's type. The browser that saved the file was allowed to read it. */
export function headersOfSaved(type: string): HeaderMap {
  return headersOf([
    ['content-type', type],
    ['access-control-allow-origin', '*'],
  ]);
}

async function answerOf(response: RecordedResponse): Promise<Answer> {
  const { status, headers, date } = response;
  const body = await response.content();
  if ('failure' in body) return body;
  if (status === 206 && headers['content-range'] !== `bytes 0-${body.size - 1}/${body.size}`) {
    return lacking('the capture holds only a part of it');
  }
  return {
    status: status === 206 ? 200 : status,
    headers: Object.fromEntries(Object.entries(headers).filter(([name]) => !OF_THE_TRANSFER.test(name))),
    body,
    from: { kind: 'capture', date },
  };
}

/**
 * Answers exact addresses only, since a near match may be another file. Of several responses it takes a success before
 * a redirect before an error, and then the one nearest to `date`. What it cannot answer is asked of `supplied`.
 */
export function recordingSource({ responses }: Recording, date: string | undefined, supplied: Source): Source {
  const byUrl = groupBy(responses, ({ url }) => url);
  const rank = ({ status }: RecordedResponse): number => Math.floor(status / 100);
  const distance = (each: RecordedResponse): number => Math.abs(Date.parse(each.date ?? '') - Date.parse(date ?? ''));
  const best = async (url: string): Promise<Answer> => {
    let failure: Failure | undefined;
    for (const each of byUrl.get(url)?.toSorted((a, b) => rank(a) - rank(b) || distance(a) - distance(b) || 0) ?? []) {
      const answer = await answerOf(each);
      if (isReply(answer)) return answer;
      failure ??= answer;
    }
    return failure ?? lacking('the capture does not hold it');
  };
  return showingRefusedPages(async (request) => {
    if (isTracker(request.url)) return supplied(request);
    const answer = await best(request.url);
    if (isReply(answer) && answer.status < 400) return answer;
    const other = await supplied(request);
    return isReply(other) ? other : answer;
  });
}
