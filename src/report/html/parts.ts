import type { ChecksumProblem } from '../../archive/bag/check.js';
import type { Files } from '../../archive/examination.js';
import type { ArchiveRecord, Examination } from '../../archive/record.js';
import { readBody } from '../../util/body.js';
import { readBundle, TOOL } from '../../util/bundles.js';
import type { LiveComparison } from '../../verify/against.js';
import type { Standing } from '../../verify/ledger/standing.js';
import type { Review } from '../../verify/review.js';
import type { EngineComparison } from '../../verify/second-engine.js';
import { restoredVerdict, type Judgement } from '../../verify/verdict.js';
import type { Outcomes } from '../conclusion.js';
import { base64, Html, html, type Content } from './template.js';

/** The data of a condition report. An audit has no archive and no judgement. */
export interface ReportData {
  record: Examination | ArchiveRecord;
  /** Holds the pictures that the record names. */
  files: Files;
  judgement?: Judgement;
  restored?: Judgement;
  firefox?: EngineComparison;
  live?: LiveComparison;
  /** For a later check of an archive. */
  check?: { date: string; browser?: string; checksums: ChecksumProblem[]; standing?: Standing };
  /** The archive's file name and, once it is a zip, its checksum. */
  archive?: { name: string; sha512?: string };
  review?: Review;
  /** The conservator's notes for this report. An archive may hold others. */
  notes?: Notes;
}

export interface Notes {
  /** Markdown. */
  text: string;
  /** By the address that the text uses. */
  pictures: Files;
}

export function outcomesOf({ record, judgement, restored, firefox, live, check, review }: ReportData): Outcomes {
  return {
    verdict: judgement?.verdict,
    checksums: check?.checksums,
    restored: 'format' in record ? restoredVerdict(record, restored) : undefined,
    engine: firefox?.result,
    against: live?.changes,
    review,
    standing: check?.standing,
  };
}

export function pictureAt({ files }: ReportData, path: string | undefined): Buffer | undefined {
  const body = files.get(path ?? '');
  return body && readBody(body);
}

export interface Section {
  title: string;
  body: Content;
}

export type Tone = 'good' | 'bad' | 'doubt' | 'plain';

export function picture(png: Buffer | undefined, alt: string, type = 'image/png'): Html {
  return png?.length
    ? html`<img src="data:${type};base64,${base64(png)}" alt="${alt}" />`
    : html`<p class="lost">This picture is lost.</p>`;
}

export function figure(png: Buffer | undefined, caption: string, context: string): Html {
  return html`<figure>${picture(png, `${context}, ${caption}`)}<figcaption>${caption}</figcaption></figure>`;
}

export function badge(tone: Tone, label: string): Html {
  return html`<span class="badge ${tone}">${label}</span>`;
}

const TONES: Record<string, Tone | undefined> = {
  identical: 'good',
  intact: 'good',
  'as intended': 'good',
  complete: 'good',
  plays: 'good',
  matches: 'good',
  right: 'good',
  opens: 'plain',
  differs: 'bad',
  damaged: 'bad',
  wrong: 'bad',
};

/** A word of the verdict in its colour, and what it means here. */
export function state(word: string, sentence: Content = ''): Content {
  return html`${badge(TONES[word] ?? 'doubt', word)} ${sentence}`;
}

export function bullets(items: readonly Content[], most = 12): Content {
  const shown = items.length > most ? [...items.slice(0, most), `and ${items.length - most} more`] : items;
  return items.length > 0 && html`<ul>${shown.map((item) => html`<li>${item}</li>`)}</ul>`;
}

/** Rows without a value are left out. */
export function facts(rows: readonly (readonly [string, Content])[]): Html {
  return html`<dl>${rows.filter(([, value]) => value).map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;
}

const MAX_ROWS = 200;

/** Each cell carries its heading, which a narrow screen shows above it. */
export function table(headings: readonly string[], rows: readonly (readonly Content[])[], most = MAX_ROWS): Html {
  const row = (cells: readonly Content[]): Html =>
    html`<tr>${cells.map((cell, index) => html`<td data-heading="${headings[index]}">${cell}</td>`)}</tr>`;
  return html`<table>
      <thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
      <tbody>${rows.slice(0, most).map(row)}</tbody>
    </table>
    ${rows.length > most && html`<p>${rows.length - most} more rows are in the JSON.</p>`}`;
}

type Sections = readonly (Section | false | undefined)[];

interface Page {
  kind: string;
  title: string;
  lead?: Content;
  front: Sections;
  /** In print it begins on a new sheet. */
  appendix?: Sections;
}

function idOf({ title }: Section): string {
  return title.toLowerCase().replace(/\W+/g, '-');
}

function write(section: Section): Html {
  return html`<section aria-labelledby="${idOf(section)}"><h2 id="${idOf(section)}">${section.title}</h2>${section.body}</section>`;
}

/** A whole page that loads nothing and runs nothing. */
export function page({ kind, title, lead, front, appendix = [] }: Page): string {
  const [first, rest] = [front.filter((section) => !!section), appendix.filter((section) => !!section)];
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; media-src data:" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${kind}: ${title}</title>
        <link rel="icon" href="data:," />
        ${new Html(`<style>${readBundle('report.css')}</style>`)}
      </head>
      <body>
        <header><p class="kind">${kind}</p><h1>${title}</h1>${lead}</header>
        <nav aria-label="Contents"><ol>${[...first, ...rest].map((section) => html`<li><a href="#${idOf(section)}">${section.title}</a></li>`)}</ol></nav>
        <main>${first.map(write)}${rest.length > 0 && html`<div class="appendix"><p class="kind">Appendix</p>${rest.map(write)}</div>`}</main>
        <footer><p>Made by ${TOOL.name} ${TOOL.version}.</p></footer>
      </body>
    </html>`.markup;
}
