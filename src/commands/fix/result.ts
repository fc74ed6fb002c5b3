/** What `fix` changed, dropped and left. */
import * as z from 'zod/mini';
import { Reach } from '../../archive/route-record.js';
import { runRules } from '../../audit/findings.js';
import { fileNameOf } from '../../capture/lookups.js';
import { withoutFragment } from '../../formats/references/urls.js';
import { isPageName } from '../../input/files/entry.js';
import type { Piece } from '../../input/piece.js';
import { loadedFromOutside } from '../../repair/fix/artists-files.js';
import { FIRST_PICTURE } from '../../repair/fix/source-repairs.js';
import type { Restoration } from '../../repair/restore.js';
import { readBody } from '../../util/body.js';
import { uniqueBy } from '../../util/collections.js';
import { count, list, shorten } from '../../util/words.js';

const place = { file: z.string(), line: z.int() };

export const FixResult = z.object({
  command: z.literal('fix'),
  /** The folder matches offline, needs no other host, and has no damage left. */
  passed: z.boolean(),
  out: z.string(),
  /** Of the folder's replay against the original or, if `changesPicture`, against the work with those changes. */
  fidelity: z.enum(['identical', 'differs', 'unverifiable']),
  changesPicture: z.boolean(),
  framesCompared: z.int(),
  differences: z.array(z.string()),
  /** The addresses on other hosts that it still loads. */
  stillOutside: z.array(z.string()),
  ...Reach.shape,
  /** In the order in which they were made. A line counts in the file as the earlier changes left it. */
  changes: z.array(
    z.object({
      change: z.string(),
      reason: z.string(),
      /** The share of what is drawn that it changes. */
      share: z.number(),
      edits: z.array(z.object({ ...place, before: z.string(), after: z.string() })),
    }),
  ),
  dropped: z.array(z.object({ change: z.string(), reason: z.string(), note: z.string(), ...place })),
  vendored: z.array(
    z.object({ name: z.string(), url: z.string(), version: z.optional(z.string()), licence: z.optional(z.string()) }),
  ),
  /** What only the artist can mend, by its line in the new folder. */
  left: z.array(z.object({ rule: z.string(), message: z.string(), damage: z.boolean(), ...place })),
});

export type FixResult = z.infer<typeof FixResult>;
type Left = FixResult['left'];

export function changesOf({ interventions }: Restoration): Pick<FixResult, 'changes' | 'dropped'> {
  return {
    changes: interventions.flatMap(({ repair: change, reason, outcome, pictures, edits }) => {
      const share = outcome === 'visible' ? (pictures?.share ?? 1) : 0;
      const distinct = uniqueBy(
        edits.map(({ file, line, before, after }) => ({ file, line, before, after })),
        (edit) => JSON.stringify(edit),
      );
      return outcome === 'withdrawn' ? [] : { change, reason, share, edits: distinct };
    }),
    dropped: interventions.flatMap(({ repair: change, reason, outcome, note = '', edits: [first] }) =>
      outcome === 'withdrawn' && first ? { change, reason, note, file: first.file, line: first.line } : [],
    ),
  };
}

function outsideFiles({ capture }: Restoration): Left {
  return loadedFromOutside(capture).map(({ url, roles, sites: [site = { url: capture.work.entry, line: 1 }] }) => {
    const isWritten = capture.texts.get(withoutFragment(site.url))?.text.includes(url.replace(/^https?:/, ''));
    const cause = roles.includes('document')
      ? 'It is a page of another site'
      : isWritten
        ? 'It could not be moved'
        : 'Its address is computed';
    const message = `It still loads ${shorten(url)}. ${cause}.`;
    return { rule: 'outside-file', message, damage: false, file: fileNameOf(capture, site.url), line: site.line };
  });
}

/** A style sheet that is compiled gets its old text back at the next build. */
async function compiledSources(
  { files }: Piece,
  names: readonly string[],
  changed: ReadonlyMap<string, Buffer>,
): Promise<Left> {
  const stemOf = (name: string): string => name.replace(/^.*\/|\.\w+$/g, '');
  const sheets = [...changed.keys()].filter((name) => name.endsWith('.css') && names.includes(name));
  const found = names
    .filter((name) => /\.(s[ac]ss|less|styl)$/.test(name))
    .map(async (name): Promise<Left> => {
      const [sheet, file] = [sheets.find((each) => stemOf(each) === stemOf(name)), await files?.find(name)];
      if (!sheet || !file) return [];
      const index = String(readBody(file.body))
        .split('\n')
        .findIndex((line) => /-(webkit|moz|ms|o)-|https?:\/\/|font-family/.test(line));
      const message = `${sheet} seems to be compiled from this Sass or Less source. Make its changes here too, or the next build undoes them.`;
      return [{ rule: 'compiled-source', message, damage: false, file: name, line: Math.max(0, index) + 1 }];
    });
  return (await Promise.all(found)).flat();
}

function unvisitedPages({ capture }: Restoration, names: readonly string[]): Left {
  const seen = new Set([...capture.resources.keys()].map((url) => fileNameOf(capture, url)));
  const [first, ...more] = names.filter((name) => isPageName(name) && !/\.svgz?$/i.test(name) && !seen.has(name));
  if (first === undefined) return [];
  const message = `No link leads to ${count(more.length + 1, 'page')} (${list([first, ...more])}), so nothing was tried there. Name each with --entry.`;
  return [{ rule: 'unvisited-page', message, damage: false, file: first, line: 1 }];
}

/** Findings that are about the artist's source, and that no change has ended. */
const ABOUT_SOURCE =
  /^(missing-resource|prefixed-css|removed-feature|coming-removal|js-only-state|font-fallback|opaque-id)$/;

export async function leftIn(mended: Restoration, opened: Piece, changed: ReadonlyMap<string, Buffer>): Promise<Left> {
  const { names = [] } = (await opened.files?.list()) ?? {};
  const findings = runRules(mended.capture)
    .filter(({ rule, concern, isDamage }) => isDamage || (concern !== 'library' && ABOUT_SOURCE.test(rule)))
    .filter(({ isDamage, places: [{ file }] }) => isDamage || !file.includes(FIRST_PICTURE))
    .map(({ rule, message, isDamage = false, repair, places: [{ file, line }] }) => {
      const advice = rule === 'removed-feature' && repair ? ' "vendor --restore" can mend that in an archive.' : '';
      return { rule, message: message + advice, damage: isDamage, file, line };
    });
  return [
    ...outsideFiles(mended),
    ...findings,
    ...(await compiledSources(opened, names, changed)),
    ...unvisitedPages(mended, names),
  ];
}
