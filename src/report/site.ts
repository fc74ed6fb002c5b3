/** A work's folder for a website: the result in words, and the two small pages that go with it. */
import * as z from 'zod/mini';
import type { ArchiveRecord } from '../archive/record.js';
import { TOOL } from '../util/bundles.js';
import { count, list } from '../util/words.js';
import { Verdict } from '../verify/verdict.js';
import { catalogueOf } from './html/opening.js';
import { bullets, facts, page } from './html/parts.js';
import { html } from './html/template.js';

export const Site = z.object({
  isRestored: z.boolean(),
  /** From a static server, against the screenshots of that copy. */
  fidelity: Verdict.shape.fidelity,
  framesCompared: z.int(),
  /** Paths in the site. */
  provenance: z.string(),
  snippet: z.string(),
  /** Published although no visit loaded them, since the work may name them. */
  unseen: z.array(z.string()),
  leftOut: z.array(z.string()),
  /** The file beside the site that lists those. */
  leftOutList: z.optional(z.string()),
});

/** Sentences. The verdict is the last. */
export function describeSite({
  isRestored,
  fidelity,
  framesCompared,
  provenance,
  snippet,
  unseen,
  leftOut,
}: z.infer<typeof Site>): string[] {
  const sentences = [
    `It is the ${isRestored ? 'restored' : 'archived'} copy. ${snippet} has the frame for your page, and ${provenance} its provenance.`,
    leftOut.length > 0 &&
      `Left out, since no visit loaded them and their names were not found in the work: ${list(leftOut, 8)}. Add any that it needs with --include.`,
    unseen.length > 0 &&
      `Published although no visit loaded them, since the work may name them: ${list(unseen, 8)}. Look through them.`,
    {
      identical: `From a static server, it matches the archive in ${count(framesCompared, 'screenshot')}.`,
      differs: 'From a static server, it differs from the archive.',
      unverifiable: 'The work does not repeat, so the site could not be proved.',
    }[fidelity],
  ];
  return sentences.filter((sentence) => sentence !== false);
}

/** It is public, so it has no notes, findings or paths. */
export function provenancePage(
  record: ArchiveRecord,
  { sha512, isRestored }: { sha512?: string; isRestored: boolean },
): string {
  const repairs = isRestored
    ? (record.restored?.interventions ?? []).filter(({ outcome }) => outcome !== 'withdrawn')
    : [];
  const about = [
    html`<p>This is a copy from an archive of the work. Its addresses have been changed so that it loads everything from this folder. What needed a server, such as a guest book, does not work.</p>`,
    record.supplied && html`<p>Files that the work had lost were supplied by its keeper.</p>`,
    repairs.length > 0 &&
      html`<p>It has been restored for today's browsers, and is an interpretation of the original.</p>`,
    bullets([...new Set(repairs.map(({ reason }) => reason))], Infinity),
    facts([
      ['Archived', `${record.date.slice(0, 10)}, with ${TOOL.name} ${record.tool.version}`],
      ['Identifier', html`<code>${record.id}</code>`],
      ['SHA-512 of the archive', sha512 && html`<code class="sha512">${sha512}</code>`],
    ]),
  ];
  return page({
    kind: 'Provenance',
    title: record.work.title,
    lead: facts(catalogueOf({ record })),
    front: [{ title: 'About this copy', body: about }],
  });
}

/** Without `allow-same-origin` a work could not read its own files or keep anything. */
export function embedSnippet({ work, conditions: { viewport } }: ArchiveRecord): string {
  return html`<!--
    Paste this into your page, and change src to where the folder is.
    Put the folder on a host of its own, such as works.museum.example. On the same host, the work's scripts can reach your page.
    -->
    <iframe src="../index.html" title="${work.title}" sandbox="allow-scripts allow-same-origin allow-forms allow-modals allow-pointer-lock" referrerpolicy="no-referrer" width="${viewport.width}" height="${viewport.height}" style="max-width: 100%; border: 0"></iframe>
  `.markup;
}
