import { list } from '../../util/words.js';
import { plainEditions } from '../plain-words.js';
import { facts, figure, pictureAt, type ReportData, type Section } from './parts.js';
import { html } from './template.js';

export function editionsSection(subject: ReportData): Section | undefined {
  const { editions, conditions } = subject.record;
  if (!editions) return undefined;
  const { causes, parameters, unset, others } = editions;
  const shown = [
    ...parameters,
    ...causes.map((cause) => (cause === 'chance' ? `seed ${conditions.seed}` : conditions.date)),
  ];
  const sheet = others.map(({ label, path }) => figure(pictureAt(subject, path), label, 'Another edition'));
  return {
    title: 'Editions',
    body: [
      html`<p>${plainEditions(editions)}</p>`,
      facts([
        ['The screenshots show', shown.join(', ')],
        ['It also looks for', unset.length > 0 && `${list(unset, Infinity)} in its address, and found none.`],
      ]),
      sheet.length > 0 && html`<div class="pictures views">${sheet}</div>`,
    ],
  };
}
