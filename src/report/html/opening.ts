/** The work itself on the signed pages: its catalogue entry and its pictures. */
import { isRestored } from '../../archive/restored.js';
import { memoize } from '../../util/collections.js';
import { count, shorten } from '../../util/words.js';
import { portraitsOf, unrestoredPortrait, type Portrait } from '../portrait.js';
import { facts, figure, pictureAt, type ReportData, type Section } from './parts.js';
import { html, type Content } from './template.js';

const MAX_PORTRAITS = 4;
/** So that the entry fits beside the picture. The appendix has each field whole. */
export const LONGEST_FIELD = 140;

const portraitsIn = memoize(({ record, files }: ReportData) => portraitsOf(record, files, MAX_PORTRAITS));

function showsRestoration({ record }: ReportData): boolean {
  return 'format' in record && isRestored(record);
}

export function catalogueOf({ record: { work } }: Pick<ReportData, 'record'>): [string, string | undefined][] {
  return [
    ['Artist', work.artist],
    ['Year', work.year],
    ['Medium', work.medium],
    ['Edition', work.edition],
    ['Credit line', work.creditLine],
    ['Organization', work.organization],
    ['Accession', work.accession],
    ['Rights', work.rights],
  ];
}

/** Such as "after 5 seconds" for the label "at 5 s". */
function captionOf({ label, isCloseUp }: Portrait): string {
  const plain = label
    .replace(/\bat 0 s$/, 'as it opens')
    .replace(/\bat ([\d.]+) s$/, (_, seconds: string) => `after ${count(Number(seconds), 'second')}`)
    .replace(/ \d+ px$/, '');
  return isCloseUp ? `${plain} (detail)` : plain;
}

/** The unrestored work, or else a picture from its own day. */
function besideLead(subject: ReportData, lead: Portrait): Content {
  const { record, files } = subject;
  if (showsRestoration(subject)) return figure(unrestoredPortrait(record, files, lead)?.png, 'Unrestored', 'The work');
  return record.reference && figure(pictureAt(subject, record.reference.before), 'In its own day', 'The work');
}

export function opening(subject: ReportData): Content {
  const { record, check } = subject;
  const [lead] = portraitsIn(subject);
  const entry = facts([
    ...catalogueOf(subject).map(([name, value]) => [name, value && shorten(value, LONGEST_FIELD)] as const),
    ['format' in record ? 'Archived' : 'Examined', record.date.slice(0, 10)],
    ['Checked', check?.date.slice(0, 10)],
  ]);
  if (!lead) return [entry, html`<p>No screenshot could be taken.</p>`];
  const [caption, beside] = [showsRestoration(subject) ? 'Restored' : 'The work', besideLead(subject, lead)];
  return html`<div class="opening${beside ? ' paired' : ''}">
    <div class="lead">${figure(lead.png, `${caption}, ${captionOf(lead)}`, 'A screenshot')}${beside}</div>${entry}</div>`;
}

export function furtherViewsSection(subject: ReportData): Section | false {
  const [, ...others] = portraitsIn(subject);
  const figures = others.map((other) => figure(other.png, captionOf(other), 'The work'));
  const title = showsRestoration(subject) ? 'Further views of the restored work' : 'Further views';
  return (
    others.length > 0 && {
      title,
      body: html`<div class="pictures ${others.length > 2 ? 'views' : 'pair views'}">${figures}</div>`,
    }
  );
}
