/** The repairs of a restoration that suit an artist's own source, without our marks and scripts. */
import type { Capture, TextFile } from '../../capture/capture.js';
import { identifyLibrary } from '../../formats/libraries.js';
import { escapeMarkup } from '../../formats/references/markup.js';
import { MARK, polyfillPath } from '../obsolete/marks.js';
import type { Change, Editing, Repair } from '../repair.js';
import { addFallbacks } from '../repairs/generic-fallback.js';
import { REPAIRS } from '../repairs/index.js';
import { initialState } from '../repairs/initial-state.js';
import { isArtists, relativeAddress, rootOf } from './artists-files.js';
import { writtenState } from './written-state.js';

/**
 * The others add a script of ours, replace something that the artist still edits (a mesh, flowed text, an SVG font), or
 * rest on a guess at what was meant.
 */
const IN_MARKUP = [
  'viewer-embeds',
  'encoding',
  'xml-slips',
  'namespaces',
  'disk-paths',
  'xml-id',
  'animate-color',
  'key-splines',
  'tref',
  'data-url-hash',
  'dead-prefixes',
  'prefixes',
  'gradients',
  'generic-fallback',
];
/** These add a published polyfill. */
const WITH_POLYFILL = ['html-imports', 'path-seg-list'];

const MARKS = new RegExp(
  [
    ` ${MARK}="[^"]*"`,
    String.raw` /\* restored: [\w-]+ \*/(?=,)`,
    String.raw`\n?/\* restored: [\w-]+ \*/$`,
    String.raw`/\* restored: [\w-]+ \*/ `,
    String.raw`;restored-[\w-]+`,
  ].join('|'),
  'g',
);
/** Our lines at the top of an added file, before the polyfill's own notice or the page's root. */
const ADDED_NOTE = /^\uFEFF\/\/ Added by netart-preserve[^]*?remove\(\);\n|<!-- Added by netart-preserve[^]*?-->/;
export const FIRST_PICTURE = 'first-picture';
/** A smaller loss is not worth a second page. */
const SUBSTANTIAL = 0.1;

/** Undefined if a change cannot do without its mark or its script. */
function withoutMarks(changes: readonly Change[]): Editing[] | undefined {
  const editings = changes.filter((change) => 'file' in change);
  const plain = editings.map((change) => ({
    ...change,
    edits: change.edits
      .map((edit) => ({ ...edit, text: edit.text.replace(MARKS, '') }))
      .filter(({ start, end, text }) => text || end > start),
  }));
  const isOurs = ({ edits }: Editing): boolean =>
    edits.some(({ text }) => text.includes(MARK) || text.includes('/_restored/'));
  return editings.length < changes.length || plain.some(isOurs) ? undefined : plain;
}

/** Moves the one file that a change adds to `url`. */
function withAddedAt({ file, edits, added = {} }: Editing, url: string): Editing {
  const [[from, content] = ['', '']] = Object.entries(added);
  const address = escapeMarkup(relativeAddress(file.base, url));
  return {
    file,
    edits: edits.map((edit) => ({ ...edit, text: edit.text.replace(escapeMarkup(from), () => address) })),
    added: { [url]: String(content).replace(ADDED_NOTE, '') },
  };
}

function mayEdit(capture: Capture, file: TextFile): boolean {
  return isArtists(capture, file) && !identifyLibrary(file);
}

/** `adapt` may change or drop each of the repair's changes first. */
function forSource(
  repair: Repair,
  adapt: (change: Editing, capture: Capture) => Editing[] = (change) => [change],
): Repair {
  return {
    ...repair,
    async plan(capture, context) {
      const changes = (await repair.plan(capture, context)).flatMap((change): Change[] => {
        if (!('file' in change)) return [change];
        return mayEdit(capture, change.file) ? adapt(change, capture) : [];
      });
      return withoutMarks(changes)?.filter(({ edits }) => edits.length > 0) ?? [];
    },
  };
}

function withPolyfill(repair: Repair): Repair {
  return forSource(repair, (change, capture) => {
    const path = polyfillPath(repair.id);
    return change.file.text.includes(path) ? [] : [withAddedAt(change, rootOf(capture) + path)];
  });
}

/** Only for HTML: in an SVG file the still would cover the artist's layers. */
const firstPicture = forSource(initialState, (change, { pages }) => {
  const { file } = change;
  const isNeeded = pages.some(
    ({ url, trials }) =>
      url.startsWith(file.url) && trials.some(({ kind, share }) => kind === 'scripts' && share >= SUBSTANTIAL),
  );
  if (!isNeeded || file.syntax !== 'html' || file.text.includes(FIRST_PICTURE)) return [];
  const stem = /([^/]+?)(\.\w+)?$/.exec(new URL(file.url).pathname.replace(/\/$/, '/index'))?.[1];
  return [withAddedAt(change, new URL(`${stem}-${FIRST_PICTURE}.html`, file.url).href)];
});

const webFontFallback: Repair = {
  id: 'web-font-fallback',
  reason: 'Adds a general kind of face after web fonts, for when one fails to load.',
  isInvisible: true,
  plan: (capture) => addFallbacks(capture, ({ webFonts }) => webFonts.length > 0, 'sans-serif'),
};

/** `vendoring` comes after the repairs that let a work load at all, and before those that depend on how it looks. */
export function sourceRepairs(vendoring: readonly Repair[]): Repair[] {
  const mending = REPAIRS.flatMap((repair) => {
    if (WITH_POLYFILL.includes(repair.id)) return withPolyfill(repair);
    return IN_MARKUP.includes(repair.id) ? forSource(repair) : [];
  });
  const styling = mending.findIndex(({ id }) => id === 'dead-prefixes');
  return [
    ...mending.toSpliced(styling, 0, ...vendoring),
    forSource(webFontFallback),
    forSource(writtenState),
    firstPicture,
  ];
}
