import { shorten } from '../../util/words.js';
import { undecided } from '../../verify/review.js';
import { describeEffect, describeState, failsForecast, risksOf, type Risk } from '../risks.js';
import { repairsMade } from './findings.js';
import { badge, table, type ReportData, type Section, type Tone } from './parts.js';
import { html, type Html } from './template.js';

export function toneOf(risk: Risk): Tone {
  return failsForecast(risk) ? 'bad' : 'doubt';
}

export function risksTable(risks: readonly Risk[], { hasDetail = true } = {}): Html {
  const rows = risks.map((risk) => [
    [
      badge(toneOf(risk), describeState(risk)),
      risk.source && html`<br /><span class="fine source">Source: ${risk.source}</span>`,
    ],
    html`<strong>${risk.cause}</strong><br />${hasDetail && `${shorten(risk.detail, 300)} `}${describeEffect(risk)}`,
    risk.action,
  ]);
  return table(['When', 'Cause', 'Next action'], rows);
}

export function forecastSection(subject: ReportData): Section | false {
  const risks = risksOf(undecided(subject.record.findings, subject.review), repairsMade(subject.record));
  return risks.length > 0 && { title: 'Forecast', body: risksTable(risks, { hasDetail: false }) };
}
