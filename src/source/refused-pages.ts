/**
 * A browser shows a page whatever its status, and a work's room may come with 403. Such a page is kept and examined as
 * a success, with its status in `sentWith`. The `missing-resource` rule still reports it.
 */
import { isPage } from '../formats/media-type.js';
import { isReply, typeOf, type Source } from './source.js';

/** These ask for a login, or say that the page is not there or that the server is busy. */
const NO_PAGE = [401, 404, 407, 408, 410, 429];

export function showingRefusedPages(source: Source): Source {
  return async (request) => {
    const answer = await source(request);
    if (!isReply(answer) || (request.role !== 'document' && request.role !== 'link')) return answer;
    const { status, body } = answer;
    const isShown = status >= 400 && status < 500 && !NO_PAGE.includes(status) && body.size > 0;
    return isShown && isPage(typeOf(answer)) ? { ...answer, status: 200, sentWith: status } : answer;
  };
}
