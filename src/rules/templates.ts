/** A browser asks for `<img src="cards/{{name}}.png">` before any script can fill in the name. Nothing is lost if one then does. */
import type { Capture } from '../capture/capture.js';
import { findUnnamed } from '../capture/lookups.js';
import type { Reference } from '../references/find.js';
import { withoutFragment } from '../references/urls.js';
import { escapeRegExp } from '../words.js';

const PLACEHOLDER = /\{\{[^{}]*\}\}|\$\{[^{}]*\}|\[\[[^[\]]*\]\]|<%[^%]*%>/;
/** As much of one as reads the same in escaped markup. */
const OPENING = /[{[%][^&<>"']*/;

/**
 * The addresses with a placeholder of whose form a script has loaded a file. One that begins with its placeholder fits
 * nearly any file, so it must also be gone from its page.
 */
export function findFilledTemplates(capture: Pick<Capture, 'texts' | 'resources' | 'pages'>): string[] {
  const templates = [...capture.texts.values()].flatMap(({ references }) =>
    references.filter(({ written }) => PLACEHOLDER.test(written)),
  );
  const loaded = templates.length > 0 ? findUnnamed(capture) : [];
  const markups = capture.pages.flatMap(({ observations }) => observations.map(({ markup }) => markup));
  const isFilled = ({ written, role }: Reference): boolean => {
    const parts = written.replace(/^[./]+/, '').split(PLACEHOLDER);
    const form = new RegExp(`${parts.map(escapeRegExp).join('.+')}$`);
    const [opening = written] = OPENING.exec(written) ?? [];
    const isGone = (): boolean => !markups.some((markup) => markup.includes(opening));
    return loaded.some(({ url, roles }) => roles.includes(role) && form.test(url)) && (parts[0] !== '' || isGone());
  };
  return templates.filter(isFilled).map(({ url }) => withoutFragment(url));
}
