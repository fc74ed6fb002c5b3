/** Tells what brought each request of one page about, so that a live site is spared what only our gestures ask of it. */
import { HTML, isPage } from '../formats/media-type.js';
import { oncePer } from '../memo.js';
import { baseOf, findReferences, parseMarkup } from '../references/find.js';
import { forbidsFollowing, kindOfLink } from '../references/links.js';
import { withoutFragment } from '../references/urls.js';
import { isPlainFile } from '../source/holding-back.js';
import { contentOf, isSuccess, typeOf, type Answer, type SourceRequest, type Trigger } from '../source/source.js';
import { readBody } from '../storage/body.js';
import { decodeText } from '../text/text.js';

interface Served {
  url: string;
  answer: Answer;
}

const linksIn = oncePer(({ url, answer }: Served): { url: string; trigger: Trigger }[] => {
  if (!isSuccess(answer) || !isPage(typeOf(answer)) || answer.from.kind === 'file') return [];
  const syntax = typeOf(answer) === HTML ? 'html' : 'xml';
  const { text } = decodeText(readBody(contentOf(answer)), syntax);
  const markup = parseMarkup(text, syntax);
  const isNofollow = forbidsFollowing(markup, answer.headers);
  return findReferences({ text, syntax, markup }, baseOf(markup, url), {})
    .filter(({ role }) => role === 'link')
    .map((link) => ({ url: withoutFragment(link.url), trigger: kindOfLink(link.element, isNofollow) }));
});

export class Triggers {
  #hasGestured = false;
  #hasConfirmed = false;
  #isConfirming = false;

  /** For an attempt to leave the page, which is only noted. Whether it is also a link is settled when links are followed. */
  get ofNavigation(): Trigger | undefined {
    return this.#isConfirming ? 'confirm' : this.#hasGestured ? 'gesture' : undefined;
  }

  /** Told just before each gesture. */
  gesture(): void {
    [this.#hasGestured, this.#isConfirming] = [true, false];
  }

  /** Told as a `confirm()` is accepted. */
  confirm(): void {
    this.#hasConfirmed = this.#isConfirming = true;
  }

  /** `pages` are the documents that are being shown. A link in one of them may fill a frame or a pop-up. */
  of({ url, role }: SourceRequest, pages: () => readonly Served[]): Trigger | undefined {
    if (this.#hasGestured && this.#isConfirming) return 'confirm';
    const links = this.#hasGestured && role === 'document' ? pages().flatMap(linksIn) : [];
    const kinds = links.flatMap((link) => (link.url === url ? link.trigger : []));
    if (kinds.length > 0) return kinds.find((kind) => kind !== 'crawl') ?? 'crawl';
    // What was confirmed may be sent much later, by a timer.
    if (this.#hasConfirmed && !isPlainFile(url)) return 'confirm';
    return this.#hasGestured ? 'gesture' : undefined;
  }
}
