import type { InterventionRecord } from '../../archive/record.js';
import { numberedFindings } from '../../archive/review/decisions.js';
import { restoredVerdict } from '../../verify/verdict.js';
import { describeOutcome, describeRestoredReplay, healthWord } from '../sentences.js';
import { findingArticle } from './findings.js';
import { badge, bullets, facts, figure, pictureAt, state, table, type ReportData, type Section } from './parts.js';
import { html, type Html } from './template.js';
import { comparisonBody } from './verdict.js';

function interventionArticle(subject: ReportData, intervention: InterventionRecord): Html {
  const { repair, reason, outcome, pictures, withoutScripts, edits } = intervention;
  const condition = withoutScripts ? ', with scripts off' : '';
  const rows = edits.map(({ file, line, before, after }) => [
    `${file}, line ${line}`,
    before && html`<code>${before}</code>`,
    after && html`<code>${after}</code>`,
  ]);
  return html`<article>
    <h3>${badge(outcome === 'visible' ? 'doubt' : 'plain', outcome)} ${repair}</h3>
    <p>${reason} ${describeOutcome(intervention)}</p>
    ${pictures && html`<div class="pictures pair">${figure(pictureAt(subject, pictures.before), `Before${condition}`, repair)}${figure(pictureAt(subject, pictures.after), `After${condition}`, repair)}</div>`}
    ${table(['Place', 'Before', 'After'], rows)}
  </article>`;
}

export function restorationSection(subject: ReportData): Section | undefined {
  const { record, restored: judgement } = subject;
  if (!('format' in record) || !record.restored) return undefined;
  const [restored, verdict] = [record.restored, restoredVerdict(record, judgement)];
  const own = numberedFindings(record)
    .slice(record.findings.length)
    .filter(({ damage, question }) => damage || question);
  return {
    title: 'Restoration',
    body: [
      html`<p>The repairs are in data/restored alone. That copy is an interpretation: compare it with documentation of the work.</p>`,
      verdict &&
        facts([
          ['Replay', state(verdict.replay, describeRestoredReplay(verdict))],
          ['Health', state(healthWord(verdict), bullets(verdict.damage, 5))],
        ]),
      judgement && judgement.verdict.differences.length > 0 && comparisonBody(subject, judgement, undefined),
      restored.interventions.length > 0
        ? restored.interventions.map((each) => interventionArticle(subject, each))
        : html`<p>The work needed no repair.</p>`,
      own.length > 0 &&
        html`<h3>Found only in the restored copy</h3>${own.map((each) => findingArticle(subject, each))}`,
    ],
  };
}
