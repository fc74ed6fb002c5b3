import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Capture, TextFile } from '../capture/capture.js';
import { hasShim, isMarked, markSelector, SHIM_FOLDER } from '../obsolete/marks.js';
import { findRemovedFeatures, proofOf, type FeatureUse } from '../obsolete/removed-features.js';
import { findInMarkup, type MarkupFeature } from '../obsolete/removed-in-markup.js';
import { needsRuntime, topOfPage } from '../playable/page-edits.js';
import { pageProgram } from '../storage/bundles.js';
import { insertAt, markAttribute, markElement } from './marks.js';
import type { Editing, Means, Repair } from './repair.js';

/** A program of `src/page/shims/`. */
export function ownShim(name: string, settings: unknown = {}): string {
  return `// MIT licence, the netart-preserve project.\n${pageProgram(`shims/${name}`, JSON.stringify(settings))}`;
}

/** A polyfill from a package, with its licence. */
export function polyfill(name: string, file: string, licence = 'LICENSE'): string {
  const read = (path: string): string =>
    readFileSync(createRequire(import.meta.url).resolve(`${name}/${path}`), 'utf8');
  return `// The ${name} package, under this licence:\n${read(licence).replace(/^/gm, '// ')}\n${read(file)}\n`;
}

/** Loads `code` ahead of the work in a document. The element takes itself out, so the work never sees it. */
export function addScript(file: TextFile, { id, reason }: Pick<Repair, 'id' | 'reason'>, code: string): Editing[] {
  const { markup } = file;
  const top = markup && topOfPage(markup);
  if (!markup || top === undefined) return [];
  if (markup.elements.some((element) => element.name === 'script' && isMarked(element, id))) return [];
  const url = new URL(`${SHIM_FOLDER}${id}.js`, file.url).href;
  const namespace = markup.syntax === 'xml' ? ' xmlns="http://www.w3.org/1999/xhtml"' : '';
  const script = `\uFEFF// Added by netart-preserve, repair "${id}"; not a part of the work.\n// ${reason}\ndocument.currentScript.remove();\n${code}`;
  return [
    {
      file,
      edits: [insertAt(top, `<script${namespace}${markAttribute(id)} src="${url}"></script>`)],
      added: { [url]: script },
    },
  ];
}

/** The same, if the file is a page or frame that has scripts, or a drawing that another's scripts may reach into. */
function addShim(
  { resources, texts }: Capture,
  file: TextFile,
  repair: Pick<Repair, 'id' | 'reason'>,
  code: string,
): Editing[] {
  if (!resources.get(file.url)?.roles.includes('document')) return [];
  const isReached = (): boolean => [...texts.values()].some(({ text }) => /getSVGDocument|contentDocument/.test(text));
  return needsRuntime(file) || (file.syntax === 'xml' && isReached()) ? addScript(file, repair, code) : [];
}

/** The same for each of the work's files. */
export function addShims(capture: Capture, repair: Pick<Repair, 'id' | 'reason'>, code: string): Editing[] {
  return [...capture.texts.values()].flatMap((file) => addShim(capture, file, repair, code));
}

/** Marks the elements that use a feature, and adds the repair's own shim, which is told how to find them. */
export function markForShim(
  { texts, resources }: Capture,
  feature: MarkupFeature,
  repair: Pick<Repair, 'id' | 'reason'>,
): Editing[] {
  const documents = [...texts.values()].filter(({ url }) => resources.get(url)?.roles.includes('document'));
  return documents.flatMap((file) => {
    const marks = findInMarkup(feature, file.markup).map((element) => markElement(element, repair.id));
    const changes =
      marks.length > 0 ? addScript(file, repair, ownShim(repair.id, { marked: markSelector(repair.id) })) : [];
    return changes.map((change) => ({ ...change, edits: [...change.edits, ...marks] }));
  });
}

/** A work that tests for a feature has a branch that does without, unless a trial has shown otherwise. */
function reliesOn(capture: Capture, id: string, { isTrial }: Means): boolean {
  const isRelied = (use: FeatureUse): unknown => use.evidence !== 'tested' || isTrial === true || proofOf(capture, use);
  return hasShim(capture, id) || findRemovedFeatures(capture).some((use) => use.feature.repair === id && isRelied(use));
}

/** A repair that gives back what the catalogue of removed features lists under its id, if the work relies on that. */
export function shimRepair(id: string, reason: string, code: () => string): Repair {
  return {
    id,
    reason,
    plan: (capture, means) => (reliesOn(capture, id, means) ? addShims(capture, { id, reason }, code()) : []),
  };
}
