/** A page may ask for news again as soon as it has an answer, for ever. The clock would then never move. */
import { DEAD_ENDS } from '../page/copy/url-map.js';
import { withoutQuery } from '../references/urls.js';
import { isReply, type Answer } from '../source/source.js';
import { decodePath } from '../text/percent.js';

const MOST_REPEATS = 200;

/** A copy sends all that it lacks to one path, with the address that was wanted as the query. */
function subjectOf(url: string): string {
  const [path = '', query = ''] = url.split('?');
  return Object.values(DEAD_ENDS).some((end) => path.endsWith(end)) ? withoutQuery(decodePath(query)) : path;
}

export class Polling {
  readonly #repeats = new Map<string, number>();

  /** Counts a script's request. One that has had the same answer too often is left waiting, as by a server with no news. */
  isEndless(url: string, answer: Answer): boolean {
    const key = `${subjectOf(url)} ${isReply(answer) ? answer.body.sha512 : ''}`;
    const repeats = (this.#repeats.get(key) ?? 0) + 1;
    this.#repeats.set(key, repeats);
    return repeats > MOST_REPEATS;
  }

  /** Told whenever the work's time moves. */
  reset(): void {
    this.#repeats.clear();
  }
}
