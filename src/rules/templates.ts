/** A browser asks for `<img src="{{card}}.png">` before any script can fill in the card. Nothing is lost if one then does. */
import type { Capture } from '../capture/capture.js';
import { withoutFragment } from '../references/urls.js';

/** From `{{`, `${`, `[[` or the `%` of `<%` on, as far as it reads the same in escaped markup. */
const PLACEHOLDER = /(?:\{\{|\$\{|\[\[|(?<=<)%)[^&<>"']*/;

/** The addresses with a placeholder that their page no longer held whenever it was looked at. */
export function findFilledTemplates({ texts, pages }: Pick<Capture, 'texts' | 'pages'>): string[] {
  const seen = pages.flatMap(({ observations }) => observations);
  return [...texts.values()].flatMap((file) =>
    file.references.flatMap(({ written, url }) => {
      const [placeholder] = PLACEHOLDER.exec(written) ?? [];
      if (placeholder === undefined) return [];
      const views = seen.filter((view) => withoutFragment(view.url) === file.url);
      const isFilled = views.length > 0 && views.every(({ markup }) => !markup.includes(placeholder));
      return isFilled ? withoutFragment(url) : [];
    }),
  );
}
