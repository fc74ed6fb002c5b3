import { extensionOf, HTML, isPage, parseContentType } from '../../formats/media-type.js';
import { decodePath } from '../../formats/percent-encoding.js';
import { baseOf, findReferences, parseMarkup } from '../../formats/references/find.js';
import { parseUrl, splitFragment, withoutFragment, withoutQuery } from '../../formats/references/urls.js';
import { decodeText } from '../../formats/text.js';
import { readBody } from '../../util/body.js';
import { uniqueBy } from '../../util/collections.js';
import { PreserveError } from '../../util/errors.js';
import { list } from '../../util/words.js';
import { knownFiles, LOCAL_ROOT, reasonToHide, type WorkFile, type WorkFiles } from '../files/work-files.js';
import { isTracker } from '../hosts.js';
import { cached, describeFailure, followRedirects, isSuccess, typeOf, type Source } from '../source.js';
import type { CaptureFormat } from './delivery.js';
import type { Unpacker } from './unpacker.js';
import { webCaptureSource, type RecordedResponse, type WebCapture } from './web-capture.js';

// Finds the start page of a web capture that does not name one. Record order is no guide: ArchiveWeb.page sorts by URL.

/** Only this many of the earliest pages are parsed for their references. */
const PAGES_READ = 50;
const LARGEST_READ = 2 ** 22;

async function referencesOf(page: RecordedResponse): Promise<{ url: string; isLink: boolean }[]> {
  const body = await page.content();
  if ('failure' in body || body.size > LARGEST_READ) return [];
  const syntax = parseContentType(page.headers['content-type']).type === HTML ? 'html' : 'xml';
  const { text } = decodeText(readBody(body), syntax);
  const markup = parseMarkup(text, syntax);
  return findReferences({ text, syntax, markup }, baseOf(markup, page.url), {})
    .map(({ url, role }) => ({ url: withoutFragment(url), isLink: role === 'link' }))
    .filter(({ url }) => url !== page.url);
}

/** Those of `pages` that pass the test, or all if none does. */
function preferring(
  pages: readonly RecordedResponse[],
  test: (page: RecordedResponse) => boolean,
): readonly RecordedResponse[] {
  return pages.some(test) ? pages.filter(test) : pages;
}

/**
 * The earliest page that no other page embeds. Dates may be whole seconds, so ties go to a page that was requested
 * without a `Referer`, and then to one that no other links to.
 */
async function findFirstPage(
  pages: readonly RecordedResponse[],
  { referrers, isInOrder }: WebCapture,
): Promise<string | undefined> {
  if (isInOrder || pages.length < 2) return pages[0]?.url;
  const timeOf = ({ date }: RecordedResponse): number => Date.parse(date ?? '') || 0;
  const earliest = pages.toSorted((a, b) => timeOf(a) - timeOf(b)).slice(0, PAGES_READ);
  const references = (await Promise.all(earliest.map(referencesOf))).flat();
  const namedAs = (isLink: boolean): Set<string> =>
    new Set(references.flatMap((each) => (each.isLink === isLink ? each.url : [])));
  const [embedded, linked] = [namedAs(false), namedAs(true)];
  const tops = preferring(earliest, ({ url }) => !embedded.has(url));
  const equals = tops.filter((page) => timeOf(page) === timeOf(tops[0] ?? page));
  const unreferred = preferring(equals, ({ url }) => !referrers?.get(url));
  const [first] = preferring(unreferred, ({ url }) => !linked.has(url));
  return first?.url;
}

const CANDIDATES_SHOWN = 10;

export const CAPTURE_READERS: Record<CaptureFormat, (file: string, unpacker: Unpacker) => Promise<WebCapture>> = {
  warc: async (file, unpacker) => (await import('./warc.js')).readWarcs([file], unpacker),
  wacz: async (file, unpacker) => (await import('./wacz.js')).readWacz(file, unpacker),
  har: async (file, unpacker) => (await import('./har.js')).readHar(file, unpacker),
  mhtml: async (file, unpacker) => (await import('./mhtml.js')).readMhtml(file, unpacker),
  webarchive: async (file, unpacker) => (await import('./webarchive.js')).readWebArchive(file, unpacker),
};

function pagesOf({ responses }: WebCapture): RecordedResponse[] {
  const pages = responses.filter(({ url, status, headers }) => {
    const isOfCrawling = isTracker(url) || /\/(robots\.txt|favicon\.ico)$/.test(url);
    return status < 300 && isPage(parseContentType(headers['content-type']).type) && !isOfCrawling;
  });
  return uniqueBy(pages, ({ url }) => url);
}

/** Opens a web capture at its start page: `wanted`, or else the page that it names, or else the first one visited. */
export async function openRecording(
  recording: WebCapture,
  piece: string,
  wanted: string | undefined,
  supplied: Source,
): Promise<{ entry: string; source: Source }> {
  const pages = pagesOf(recording);
  const usual = parseUrl(recording.start ?? '')?.href ?? (await findFirstPage(pages, recording));
  if (!usual) {
    throw new PreserveError(`${piece} holds no HTML or SVG page.`, "Ask for a capture that has the work's start page.");
  }
  const [address, fragment] = splitFragment(wanted === undefined ? usual : (parseUrl(wanted, usual)?.href ?? wanted));
  const date = recording.date ?? recording.responses.find(({ url }) => url === address)?.date;
  const source = cached(webCaptureSource(recording, date, supplied));
  const { url, answer } = URL.canParse(address)
    ? await followRedirects(source, { url: address, role: 'document' })
    : { url: address, answer: undefined };
  if (answer && isSuccess(answer) && isPage(typeOf(answer))) return { entry: url + fragment, source };
  const reason = !answer ? 'it is no address' : isSuccess(answer) ? `it is ${typeOf(answer)}` : describeFailure(answer);
  const others = pages.map((page) => page.url).filter((page) => page !== url);
  throw new PreserveError(
    `${piece} cannot show ${url} as a page: ${reason}.`,
    others.length > 0
      ? `Name the start page with --entry. The candidates are ${list(others, CANDIDATES_SHOWN)}.`
      : "Ask for a capture that has the work's start page, with its content.",
    { candidates: others.length > 0 ? others : undefined },
  );
}

/** Recovers the folder of a work on disk from a capture that `export` wrote. */
export async function localFilesOf({ responses }: WebCapture, source: Source): Promise<WorkFiles> {
  const files = new Map<string, WorkFile>();
  for (const { url } of responses.filter(({ url }) => url.startsWith(LOCAL_ROOT))) {
    const answer = await source({ url, role: 'data' });
    if (!isSuccess(answer)) continue;
    const path = decodePath(withoutQuery(url).slice(LOCAL_ROOT.length));
    const name = /[^/]$/.test(path) ? path : `${path}index.${extensionOf(typeOf(answer)) ?? 'html'}`;
    if (!reasonToHide(name)) files.set(name, { name, body: answer.body });
  }
  return knownFiles([...files.values()]);
}
