import { describeDelivery } from '../../archive/delivery.js';
import type { CopyRecord } from '../../archive/record.js';
import { nameOfUrl } from '../../capture/lookups.js';
import { sum, uniqueBy } from '../../util/collections.js';
import { formatBytes } from '../../util/limits.js';
import { count } from '../../util/words.js';
import { dependenciesOf, type Dependency } from '../dependencies.js';
import { describeExploration, summariseExploration } from '../sentences.js';
import { catalogueOf, LONGEST_FIELD } from './opening.js';
import { badge, bullets, facts, table, type ReportData, type Section, type Tone } from './parts.js';
import { html, type Content } from './template.js';

const STATES: Record<Dependency['state'], [Tone, string]> = {
  live: ['good', 'answers'],
  supplied: ['doubt', 'from the mirror'],
  captured: ['doubt', 'from the delivered capture'],
  'web-archive': ['doubt', 'from a web archive'],
  redirect: ['plain', 'redirects'],
  dead: ['bad', 'dead'],
  'not-checked': ['doubt', 'not checked'],
  'held-back': ['doubt', 'held back'],
  tracker: ['plain', 'tracker, not kept'],
  refused: ['bad', 'refused'],
};
const MAX_FILES = 1000;

function sizeCell(size: number): Content {
  return html`<span class="size">${formatBytes(size)}</span>`;
}

export function inventorySection({ record }: ReportData): Section {
  const own = 'format' in record ? record.files : [];
  const loaded = record.resources.flatMap(({ url, response }) => {
    const isListed = own.length > 0 && response?.from.kind === 'file';
    if (!response || response.status >= 300 || isListed) return [];
    const { from, size, sha512 } = response;
    const name = from.kind === 'file' ? from.name : nameOfUrl(url);
    return { name, size, sha512, date: 'date' in from && from.date ? `received ${from.date.slice(0, 10)}` : '' };
  });
  const files = [
    ...own.map((file) => ({ ...file, date: file.modified ? `changed ${file.modified.slice(0, 10)}` : '' })),
    ...uniqueBy(loaded, ({ name }) => name),
  ];
  const rows = files.map(({ name, size, date, sha512 }) => [
    html`<code>${name}</code>`,
    sizeCell(size),
    date,
    html`<code class="checksum">${sha512}</code>`,
  ]);
  const total = html`<p>${count(files.length, 'file')}, ${formatBytes(sum(files.map(({ size }) => size)))} in all.</p>`;
  return { title: 'Inventory', body: [total, table(['File', 'Size', 'Date', 'SHA-512'], rows, MAX_FILES)] };
}

export function dependenciesSection({ record }: ReportData): Section {
  const rows = dependenciesOf(record).map(({ url, roles, state, size }) => [
    html`<code>${url}</code>`,
    roles.join(', '),
    badge(...STATES[state]),
    size ? sizeCell(size) : '',
  ]);
  const libraries = record.libraries.map(({ name, version, licence, url }) => [
    name,
    version,
    licence ?? 'not stated',
    html`<code>${nameOfUrl(url)}</code>`,
  ]);
  return {
    title: 'Dependencies',
    body: [
      rows.length > 0
        ? table(['Address', 'Used as', 'State', 'Size'], rows)
        : html`<p>The work loads nothing from other hosts.</p>`,
      libraries.length > 0 && html`<h3>Libraries</h3>${table(['Name', 'Version', 'Licence', 'File'], libraries)}`,
    ],
  };
}

export function fontsSection({ record }: ReportData): Section {
  const rows = record.fonts.map(({ asked, drawn, sample }) => {
    return [
      sample,
      asked.join(', '),
      drawn.map(({ family, webFont }) => `${family} (${webFont ? 'web font' : 'installed'})`).join(', '),
    ];
  });
  return {
    title: 'Fonts',
    body: rows.length > 0 ? table(['Text', 'Asks for', 'Drawn in'], rows) : html`<p>No text was drawn with a font.</p>`,
  };
}

export function environmentSection(subject: ReportData): Section {
  const { record, check } = subject;
  const { work, environment, conditions } = record;
  return {
    title: 'Environment',
    body: facts([
      ...catalogueOf(subject).filter(([, value = '']) => value.length > LONGEST_FIELD),
      ['Delivered as', work.delivery && describeDelivery(work.delivery)],
      ['Start page', nameOfUrl(work.entry)],
      ['Adds to', 'addsTo' in record && record.addsTo && `The archive of ${record.addsTo.date.slice(0, 10)}`],
      ['Browser', environment.browser],
      ['Browser today', check?.browser],
      ['System', environment.os],
      ['Window', `${conditions.viewport.width} by ${conditions.viewport.height} pixels`],
      ['Clock', `${conditions.date}, ${conditions.timeZone}, ${conditions.locale}`],
      ['Seed', String(conditions.seed)],
      ['Explored', describeExploration(summariseExploration(record))],
    ]),
  };
}

function editsTable({ files }: CopyRecord): Content {
  const rows = files.flatMap(({ path, edits }) =>
    edits.map(({ line, reason, before, after }) => [
      html`<code>${path}</code>, line ${line}`,
      reason,
      before && html`<code>${before}</code>`,
      after && html`<code>${after}</code>`,
    ]),
  );
  return rows.length > 0 ? table(['Place', 'Reason', 'Before', 'After'], rows) : html`<p>No file needed an edit.</p>`;
}

export function changesSection({ record }: ReportData): Section | false {
  if (!('format' in record)) return false;
  const renamed = record.files
    .filter(({ name, path }) => !path.endsWith(`/${name}`))
    .map(({ name, path }) => `${name} is kept as ${path}`);
  const added = record.play.files.filter(({ url }) => !url).map(({ path }) => path);
  const part = (title: string, items: string[]): Content =>
    items.length > 0 && html`<h3>${title}</h3>${bullets(items, 50)}`;
  return {
    title: 'Changes',
    body: [
      html`<p>The files in data/original and data/external are unchanged. These edits were made to the copy in data/play.</p>`,
      editsTable(record.play),
      part('Missing from the work, and supplied when it was archived', record.supplied ?? []),
      part('Added to the copy', added),
      part('Renamed, to be valid on any system', renamed),
      part(
        'Left out',
        record.leftOut.map(({ name, reason }) => `${name}: ${reason}`),
      ),
    ],
  };
}
