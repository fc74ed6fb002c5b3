import type { Finding } from '../../archive/record.js';
import { keyOfFinding, numberedFindings } from '../../archive/review/decisions.js';
import type { Concern, Severity } from '../../audit/rule.js';
import { describeLoss } from '../../capture/compare/loss.js';
import { groupBy } from '../../util/collections.js';
import { count, list } from '../../util/words.js';
import { decisionOn } from '../../verify/review.js';
import { DECIDED } from '../review.js';
import { adviceOf, ASIDES, concerning } from '../sentences.js';
import { badge, figure, pictureAt, type ReportData, type Section, type Tone } from './parts.js';
import { html, type Html } from './template.js';

const TONES: Record<Severity, Tone> = { error: 'bad', warning: 'doubt', note: 'plain' };
const MAX_PAIRS = 8;

/** Evidence of an existing loss: the work today, and with its repair applied. */
function repairPictures(subject: ReportData, { damage, repair, harm }: Finding): Html | false {
  if (!damage || !repair || !harm?.share) return false;
  return html`<div class="pictures pair">${figure(pictureAt(subject, harm.before), 'As it is', 'The work')}${figure(pictureAt(subject, harm.after), 'With the repair', 'The work')}</div>`;
}

export function repairsMade(record: ReportData['record']): string[] {
  const interventions = ('format' in record && record.restored?.interventions) || [];
  return interventions.flatMap(({ repair, outcome }) => (outcome === 'withdrawn' ? [] : repair));
}

/** The number by which the signed pages and a review name a finding. */
export function numberOf(subject: ReportData, finding: Finding): number {
  const all = numberedFindings(subject.record);
  return 1 + (all.includes(finding) ? all.indexOf(finding) : all.map(keyOfFinding).indexOf(keyOfFinding(finding)));
}

export function findingArticle(subject: ReportData, finding: Finding): Html {
  const [number, decision] = [numberOf(subject, finding), decisionOn(finding, subject.review)];
  const { rule, severity, message, steps, places, count: times } = finding;
  const advice = decision
    ? html`<strong>${DECIDED[decision.kind]}.</strong> ${decision.reason}`
    : html`<strong>What to do.</strong> ${adviceOf(finding, repairsMade(subject.record))}`;
  const place = ({ file, line, source }: Finding['places'][number]): Html =>
    html`<li>${file}, line ${line}${source && html`<code>${source}</code>`}</li>`;
  return html`<article class="finding" id="finding-${number}">
    <h3>${number}. ${badge(TONES[severity], severity)} ${rule}${times > places.length && ` (${count(times, 'time')})`}</h3>
    <p>${message}</p>
    ${steps && html`<p><strong>To meet it:</strong> ${steps.join('; ')}.</p>`}
    <p class="advice">${advice}</p>
    <ul class="places">${places.map(place)}</ul>
    ${repairPictures(subject, finding)}
  </article>`;
}

export function findingsSection(subject: ReportData): Section {
  const articles = (concern: Concern): Html[] =>
    concerning(concern, subject.record.findings).map((finding) => findingArticle(subject, finding));
  const main = articles('work');
  const asides = (['library', 'polish'] as const).map((concern) => {
    const folded = articles(concern);
    return (
      folded.length > 0 && html`<details><summary>${ASIDES[concern]} (${folded.length})</summary>${folded}</details>`
    );
  });
  return {
    title: 'Findings',
    body: [main.length > 0 ? main : html`<p>No rule found a threat to the work.</p>`, asides],
  };
}

export function lossesSection(subject: ReportData): Section | false {
  const harms = subject.record.findings.flatMap(({ harm }) => (harm?.loss && harm.share > 0 ? [harm] : []));
  // Losses that look the same are shown once.
  const alike = [
    ...groupBy(
      harms.sort((a, b) => b.share - a.share || Number(a.loss === 'scripts') - Number(b.loss === 'scripts')),
      ({ after }) => after,
    ).values(),
  ];
  const pairs = alike.slice(0, MAX_PAIRS).map((group) => {
    const [worst, ...others] = group;
    const { loss, before, after } = worst;
    const also = [...new Set(others.map((other) => other.loss ?? ''))].filter((other) => other !== loss);
    return html`<article>
      <h3>Without ${loss}, ${describeLoss(worst)}</h3>
      ${also.length > 0 && html`<p>It looks the same without ${list(also)}.</p>`}
      <div class="pictures pair">${figure(pictureAt(subject, before), 'As it is', 'The work')}${figure(pictureAt(subject, after), `Without ${loss}`, 'The work')}</div>
    </article>`;
  });
  const lead = html`<p>The original was shown again with one thing taken away each time.</p>`;
  return pairs.length > 0 && { title: 'If this disappears, you get this', body: [lead, pairs] };
}
