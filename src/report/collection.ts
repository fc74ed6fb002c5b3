/** One table for a collection, in each form. */
import { stringify } from 'csv-stringify/sync';
import { xml, xmlDocument } from '../content/xml-writer.js';
import { TOOL } from '../version.js';
import { count, printable } from '../words.js';
import { badge, page, picture, table } from './html/parts.js';
import { html } from './html/template.js';

export interface Row {
  archive: string;
  title: string;
  accession: string;
  result: 'pass' | 'fail' | 'error';
  checksums: string;
  fidelity: string;
  health: string;
  /** The first reason for anything but a pass. */
  remark: string;
  thumbnail?: Buffer;
}

const COLUMNS = ['archive', 'title', 'accession', 'result', 'checksums', 'fidelity', 'health', 'remark'] as const;

export function tallyRows(rows: readonly Row[]): string {
  const errors = rows.filter(({ result }) => result === 'error').length;
  const passes = rows.filter(({ result }) => result === 'pass').length;
  return `${passes} of ${count(rows.length, 'archive')} passed.${errors > 0 ? ` ${errors} could not be examined.` : ''}`;
}

/** With a byte-order mark, for Excel; and no cell can pass for a formula. */
export function collectionCsv(rows: readonly Row[]): string {
  const records = rows.map((row) => COLUMNS.map((column) => printable(row[column])));
  return stringify([[...COLUMNS], ...records], { bom: true, escape_formulas: true, record_delimiter: '\r\n' });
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

export function collectionOverview(rows: readonly Row[]): string {
  const cells = rows.map(({ archive, title, accession, result, checksums, fidelity, health, remark, thumbnail }) => [
    thumbnail && picture(thumbnail, `A frame of ${title || archive}`),
    html`<strong>${title}</strong> ${accession}<br /><code>${archive}</code>`,
    badge(result === 'pass' ? 'good' : 'bad', result),
    [
      [checksums && `checksums ${checksums}`, fidelity, health].filter(Boolean).join(', '),
      remark && html`<br />${remark}`,
    ],
  ]);
  const tone = rows.every(({ result }) => result === 'pass') ? 'good' : 'bad';
  const sections = [
    { title: 'Verdict', body: html`<div class="verdict ${tone}"><p class="headline">${tallyRows(rows)}</p></div>` },
    { title: 'Archives', body: table(['Frame', 'Work', 'Result', 'State'], cells, Infinity) },
  ];
  return page(
    'Collection check',
    new Date().toISOString().slice(0, 10),
    '',
    sections,
    html`<p>Made by ${TOOL.name} ${TOOL.version}.</p>`,
  );
}
