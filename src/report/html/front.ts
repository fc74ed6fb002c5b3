/** The pages that are signed. They are for a lender: the work, its condition, the decisions, and which archive is meant. */
import type { Finding } from '../../archive/record.js';
import { isRestored } from '../../archive/restored.js';
import { numberedFindings } from '../../archive/review/decisions.js';
import { count, shorten } from '../../util/words.js';
import { undecided, type ReviewEntry } from '../../verify/review.js';
import type { Verdict } from '../../verify/verdict.js';
import { auditConclusion, conclusionOf } from '../conclusion.js';
import { describeStanding } from '../ledger.js';
import { plainEditions, plainFidelity, plainFinding, plainReach } from '../plain-words.js';
import { DECIDED, describeExaminer, describeSeals } from '../review.js';
import { describeEffect, describeState, risksOf } from '../risks.js';
import {
  describeChanges,
  describeEngine,
  describeHealth,
  doubleClickWord,
  healthWord,
  QUESTIONS,
} from '../sentences.js';
import { numberOf, repairsMade } from './findings.js';
import { bullets, facts, outcomesOf, state, type ReportData, type Section } from './parts.js';
import { html, type Content } from './template.js';

type Row = [string, Content];

/** So that the verdict fits its page. */
const MAX_ITEMS = 3;

function plainList(subject: ReportData, findings: readonly Finding[]): Content {
  const items = findings.map((finding) => {
    const number = numberOf(subject, finding);
    return html`${plainFinding(finding)} <a class="see" href="#finding-${number}">Finding ${number}</a>`;
  });
  return bullets(items, MAX_ITEMS);
}

function conditionOf(subject: ReportData, findings: readonly Finding[], verdict?: Pick<Verdict, 'settled'>): Content {
  const damage = findings.filter((finding) => finding.damage);
  const health = { health: damage.length > 0 ? 'damaged' : 'intact', settled: verdict?.settled } as const;
  const open = undecided(damage, subject.review);
  return state(healthWord(health), [describeHealth(health), plainList(subject, open)]);
}

/** Those of the restored copy if that stands for the work. */
function conditionRows(subject: ReportData): Row[] {
  const { record, judgement, restored, review } = subject;
  const restoration = restored && 'format' in record && isRestored(record) ? record.restored : undefined;
  const { findings, reach, unreached } = restoration ?? record;
  const questions = undecided(findings, review).filter(({ question }) => question);
  const original = conditionOf(subject, record.findings, judgement?.verdict);
  const repairs = count(repairsMade(record).length, 'repair');
  return [
    ['Condition', restoration ? conditionOf(subject, findings, restored?.verdict) : original],
    ['Questions', questions.length > 0 && [QUESTIONS, plainList(subject, questions)]],
    [
      'Supplied',
      'supplied' in record &&
        record.supplied &&
        `Its keeper has added ${count(record.supplied.length, 'file')} that it lacked.`,
    ],
    ['Restoration', restoration && `A separate copy has ${repairs}. The work's own files are unchanged.`],
    ['Unrestored', restoration && original],
    ['Extent seen', state(reach, plainReach({ reach, unreached }))],
  ];
}

const TO_SHOW: Record<Verdict['doubleClick'], string> = {
  plays: 'It opens with a double-click, with no internet and no special program.',
  'needs-server': 'It needs no internet, but must be served, as "netart-preserve play" does.',
  differs: 'Opened with a double-click, it is not like the original.',
  unverifiable: 'Whether it opens with a double-click could not be checked.',
};

function copyRows({ record, judgement, restored }: ReportData): Row[] {
  if (!judgement) return [];
  const { verdict } = judgement;
  const shown = restored && 'format' in record && isRestored(record) ? restored.verdict : verdict;
  const word = doubleClickWord(shown);
  const sentence =
    word === 'opens' ? 'It opens with a double-click, and shows the same damage.' : TO_SHOW[shown.doubleClick];
  return [
    ['The archived copy', state(verdict.fidelity, plainFidelity(verdict))],
    ['To show it', shown.fidelity !== 'differs' && state(word, sentence)],
  ];
}

function outlookOf({ record }: ReportData): string | undefined {
  const risk = risksOf(record.findings.filter(({ damage }) => !damage))[0];
  return risk && `${describeState(risk)}: ${shorten(risk.cause)}. ${describeEffect(risk)}`;
}

export function verdictSection(subject: ReportData): Section {
  const { record, judgement, firefox, live, check, review } = subject;
  const isAudit = !('format' in record);
  const { text, tone } = isAudit ? auditConclusion(record, firefox?.result) : conclusionOf(outcomesOf(subject));
  // What a damaged archive says of its work cannot be relied on.
  const wrong = check?.checksums.length ?? 0;
  const ofWork: Row[] = [
    ...(isAudit || judgement ? conditionRows(subject) : []),
    ...copyRows(subject),
    ['What varies', record.editions && plainEditions(record.editions)],
    ['Outlook', outlookOf(subject)],
    ['In Firefox', firefox && describeEngine(firefox.result)],
    [live?.changes.otherArchive ? 'The other version' : 'The work today', live && describeChanges(live.changes)[0]],
  ];
  const checksums =
    wrong > 0
      ? state('wrong', `${count(wrong, 'file is', 'files are')} not as written. Use your other copy of the archive.`)
      : state('right', 'Every file is as it was written.');
  const rows: Row[] = [
    ...(wrong > 0 ? [] : ofWork),
    ['Checksums', check && checksums],
    ['In the ledger', check?.standing && describeStanding(check.standing, { hasKnown: false })],
    ['Review', review?.problem && state('wrong', review.problem.advice)],
  ];
  return {
    title: 'Verdict',
    body: html`<div class="verdict ${tone}"><p class="headline">${text}</p>${facts(rows)}</div>`,
  };
}

function entryArticle(subject: ReportData, entry: ReviewEntry): Content {
  const findings = numberedFindings(subject.record);
  const decisions = entry.decisions.map(({ kind, finding: number, reason }) => {
    const finding = findings[number - 1];
    return html`<strong>${DECIDED[kind]}:</strong> ${reason}<br /><span class="see">${finding && plainFinding(finding)} Finding ${number}</span>`;
  });
  return html`<article><h3>${describeExaminer(entry)}</h3>${bullets(decisions, Infinity)}
    ${entry.remark && html`<p>${entry.remark}</p>`}<p class="see">${describeSeals(entry)}</p></article>`;
}

export function reviewSection(subject: ReportData): Section | false {
  const entries = subject.review?.entries ?? [];
  return entries.length > 0 && { title: 'Decisions', body: entries.map((entry) => entryArticle(subject, entry)) };
}

export function signatureSection({ record, archive, check }: ReportData): Section {
  const checksum = archive?.sha512
    ? html`<code class="sha512">${archive.sha512}</code>`
    : check
      ? 'An unpacked archive has none.'
      : 'A report inside the zip cannot hold it. One made by "netart-preserve verify" does.';
  const identity =
    'format' in record &&
    facts([
      ['Archive', archive?.name],
      ['Identifier', html`<code>${record.id}</code>`],
      ['SHA-512 of the zip', checksum],
    ]);
  return {
    title: 'Remarks and signature',
    body: html`${identity}<div class="remarks"></div>
      <p class="signature"><span>Examined by</span><span>Signature</span><span>Date</span></p>
      <p class="fine">The verdict covers the screenshots and the exploration that the appendix states.</p>`,
  };
}
