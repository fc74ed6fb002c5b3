import type { Capture } from '../capture/capture.js';
import { nameOfUrl, resolveResource } from '../capture/lookups.js';
import { readAttribute, type MarkupElement } from '../references/markup.js';
import { splitFragment } from '../references/urls.js';
import { decodePath } from '../text/percent.js';
import { list } from '../words.js';
import type { Problem } from './rule.js';

function isDrawn(element: MarkupElement | undefined): boolean {
  return !element || (!/^(defs|symbol|template)$/.test(element.name) && isDrawn(element.parent));
}

/** `<use href="beasts.svg#owl">`, where the file is there and has no owl. */
export function missingSymbols(capture: Capture): Problem[] {
  const idsByFile = new Map<string, Set<string | undefined> | undefined>();
  const idsIn = (url: string): Set<string | undefined> | undefined => {
    const elements = capture.texts.get(resolveResource(capture, url)?.url ?? '')?.markup?.elements;
    if (!idsByFile.has(url)) idsByFile.set(url, elements && new Set(elements.map((each) => readAttribute(each, 'id'))));
    return idsByFile.get(url);
  };
  const pages = [...capture.texts.values()].filter(({ url }) => capture.resources.get(url)?.roles.includes('document'));
  const lost = pages.flatMap((file) =>
    file.references.flatMap(({ url, element, offset }) => {
      const [target, fragment] = splitFragment(url);
      if (element?.name !== 'use' || fragment.length < 2 || target === file.url || !isDrawn(element)) return [];
      const isLost = idsIn(target)?.has(decodePath(fragment.slice(1))) === false;
      return isLost ? [{ name: nameOfUrl(url), site: { url: file.url, line: file.lineAt(offset) } }] : [];
    }),
  );
  if (lost.length === 0) return [];
  return [
    {
      severity: 'error',
      message: `The work borrows a shape that the named file does not hold: ${list([...new Set(lost.map(({ name }) => name))])}.`,
      advice: "The shape may have been renamed. Look for an earlier version of that file in the artist's other copies.",
      sites: lost.map(({ site }) => site),
      count: lost.length,
      isDamage: true,
    },
  ];
}
