/** The overview of a collection, as HTML, CSV and JUnit. */
import { xml, xmlDocument } from '../formats/xml-writer.js';
import { TOOL } from '../util/bundles.js';
import { count } from '../util/words.js';
import type { Standing } from '../verify/ledger/standing.js';
import { csvOf } from './csv.js';
import { badge, bullets, page, picture, table } from './html/parts.js';
import { html, type Content } from './html/template.js';
import { describeStanding, ledgerNews } from './ledger.js';

export interface Row {
  archive: string;
  title: string;
  artist: string;
  accession: string;
  result: 'pass' | 'fail' | 'error';
  checksums: string;
  fidelity: string;
  health: string;
  /** The first reason for anything but a pass. */
  remark: string;
  /** Who has reviewed it, and their decisions. */
  review: string;
  thumbnail?: Buffer;
  /** The URL of its condition report, relative to the overview. */
  report?: string;
  standing?: Standing;
}

const COLUMNS = ['archive', 'title', 'accession', 'result', 'checksums', 'fidelity', 'health', 'remark'] as const;

export function tallyRows(rows: readonly Row[]): string {
  const errors = rows.filter(({ result }) => result === 'error').length;
  const passes = rows.filter(({ result }) => result === 'pass').length;
  return `${passes} of ${count(rows.length, 'archive')} passed.${errors > 0 ? ` ${errors} could not be examined.` : ''}`;
}

export function collectionCsv(rows: readonly Row[]): string {
  return csvOf([COLUMNS, ...rows.map((row) => COLUMNS.map((column) => row[column]))]);
}

export function collectionJunit(rows: readonly Row[]): Buffer {
  const cases = rows.map(({ archive, result, remark }) => {
    return xml(
      'testcase',
      [result === 'pass' ? undefined : xml(result === 'fail' ? 'failure' : 'error', remark, { message: remark })],
      { classname: TOOL.name, name: archive },
    );
  });
  const numberOf = (wanted: Row['result']): number => rows.filter(({ result }) => result === wanted).length;
  const totals = { name: TOOL.name, tests: rows.length, failures: numberOf('fail'), errors: numberOf('error') };
  return xmlDocument('testsuites', totals, [xml('testsuite', cases, totals)]);
}

function cellsOf(row: Row): Content[] {
  const {
    archive,
    title,
    artist,
    accession,
    result,
    checksums,
    fidelity,
    health,
    remark,
    review,
    thumbnail,
    report,
    standing,
  } = row;
  return [
    thumbnail && picture(thumbnail, `A screenshot of ${title || archive}`),
    html`<strong>${title}</strong> ${accession}${artist && html`<br />${artist}`}<br /><code>${archive}</code>`,
    badge(result === 'pass' ? 'good' : 'bad', result),
    [
      [checksums && `checksums ${checksums}`, fidelity, health].filter(Boolean).join(', '),
      [standing && describeStanding(standing), !standing?.harm && remark, review].map(
        (line) => line && html`<br />${line}`,
      ),
      report && html`<br /><a href="${report}">Condition report</a>`,
    ],
  ];
}

export function collectionOverview(rows: readonly Row[]): string {
  const tone = rows.every(({ result }) => result === 'pass') ? 'good' : 'bad';
  const news = rows.some(({ standing }) => standing) && ledgerNews(rows);
  const front = [
    { title: 'Verdict', body: html`<div class="verdict ${tone}"><p class="headline">${tallyRows(rows)}</p></div>` },
    news && { title: 'Since the last check', body: bullets(news, Infinity) },
    { title: 'Archives', body: table(['Picture', 'Work', 'Result', 'State'], rows.map(cellsOf), Infinity) },
  ];
  return page({ kind: 'Collection check', title: new Date().toISOString().slice(0, 10), front });
}
