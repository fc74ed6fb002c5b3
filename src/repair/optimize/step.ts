import type { RenderContext, RenderRequest } from '../../browser/render.js';
import type { Capture, TextFile } from '../../capture/capture.js';
import { findAttribute, readAttribute, textOf, type Markup, type Region } from '../../formats/references/markup.js';
import type { Edit } from '../../formats/text.js';
import { codeOf } from '../obsolete/removed-in-scripts.js';

/** The drawing after the steps so far. */
export interface Drawing {
  context: RenderContext;
  request: RenderRequest;
  capture: Capture;
  file: TextFile;
  markup: Markup;
}

export interface Attempt {
  edits: Edit[];
  /** The number of points that it removes. */
  points?: number;
  /** What it had to leave undone. */
  note?: string;
}

export interface Step {
  id: string;
  /** How the picture may change: not at all, only in anti-aliasing, or visibly because the user asked for it. */
  allows: 'nothing' | 'smoothing' | 'change';
  /** It exists to save bytes, and is undone if it saves none. */
  mustShrink?: boolean;
  /** What it achieved and what it left, from the drawing before and after. It takes the place of an attempt's note. */
  describe?(before: Drawing, after: Drawing): string | undefined;
  /** The most aggressive first. The first that passes the check is kept. */
  attempts(drawing: Drawing): Attempt[] | Promise<Attempt[]>;
}

// Guesses from their text what a drawing's scripts and styles depend on. In doubt, it says that they do.

/** Code that can read any attribute: a computed name, the list of attributes, or the markup itself. */
const READS_ANYTHING =
  /\b(?:getAttribute(?:Node)?|attr)\(\s*(?!["'`][\w:-]+["'`]\s*[,)]|\{)|getAttribute(?:Node)?NS\([^,]*,\s*(?!["'`][\w:-]+["'`]\s*\))|getAttributeNames|\.attributes\b|(?:inn|out)erHTML(?!\s*=[^=])|XMLSerializer|isEqualNode|\.evaluate\(/;

const RELIANCES = {
  points: {
    script:
      /pathSegList|getPathData|getPathSegAtLength|\.(?:points|animatedPoints|d)\b|["'`](?:d|points)["'`]|marker|\[(?:d|points)[\]=^*$~|]/i,
    style: /marker(?:-mid)?\s*:|\[(?:d|points)[\]=^*$~|]|\bd\s*:\s*path/,
  },
  /** The number and order of the nodes. */
  tree: {
    script:
      /child(?:Nodes|ren|ElementCount)|(?:first|last)(?:Element)?Child|(?:next|previous)(?:Element)?Sibling|TreeWalker|NodeIterator|["'`]\*["'`]|:(?:nth|first|last|only)-/,
    style: /:(?:nth|first|last|only)-(?:last-)?child|:empty|\+[^{};]*\{/,
  },
  editor: { script: /inkscape|sodipodi|sketch|serif:|figma/i, style: /inkscape|sodipodi|sketch|serif\||figma/i },
};

function styleOf({ markup, text }: TextFile): string {
  const parts = markup?.elements.flatMap((element) => [
    element.name === 'style' ? textOf(element) : '',
    readAttribute(element, 'style') ?? '',
    readAttribute(element, 'marker-mid') ? 'marker-mid:' : '',
  ]);
  return parts?.join(';') ?? text;
}

export function isCountedOn({ capture }: Drawing, what: keyof typeof RELIANCES): boolean {
  const { script, style } = RELIANCES[what];
  return [...capture.texts.values()].some((file) => {
    const isScript = capture.resources.get(file.url)?.roles.includes('script');
    const code = file.markup || isScript ? codeOf(file) : '';
    return script.test(code) || READS_ANYTHING.test(code) || (!isScript && style.test(styleOf(file)));
  });
}

/**
 * The `d` and `points` attributes that are safe to rewrite: no script, style, marker or morph depends on their points.
 */
export function freeOutlines(drawing: Drawing): { value: Region; isPath: boolean }[] {
  if (isCountedOn(drawing, 'points')) return [];
  const { markup } = drawing;
  const animations = markup.elements.filter((element) =>
    /^(d|points)$/.test(readAttribute(element, 'attributeName') ?? ''),
  );
  const targets = new Set(
    animations.flatMap(({ parent, attributes }) => [
      parent,
      attributes.find(({ name }) => name.endsWith('href'))?.value.text.slice(1),
    ]),
  );
  return markup.elements.flatMap((element) => {
    const isPath = element.name === 'path';
    const id = readAttribute(element, 'id');
    const value = findAttribute(element, isPath ? 'd' : 'points')?.value;
    return value && !targets.has(element) && !(id && targets.has(id)) ? [{ value, isPath }] : [];
  });
}
