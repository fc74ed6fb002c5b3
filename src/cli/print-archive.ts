import { nameOfUrl } from '../capture/lookups.js';
import { conclusionOfResult, verdictOf, type ArchiveResult } from '../commands/results.js';
import { describeStanding } from '../report/ledger.js';
import { describeChanges, describeChecksumProblem } from '../report/sentences.js';
import type { Printout } from '../report/terminal.js';
import { count } from '../util/words.js';
import { adviseReview } from './advice.js';

/** What `verify` says of a single archive. */
export function printArchive(out: Printout, result: ArchiveResult): void {
  const { archive, checksums, engines, against, ledger, passed } = result;
  const verdict = verdictOf(result);
  out.line(archive, 'bold').gap();
  if (ledger) out.row('Ledger', describeStanding(ledger));
  if (!checksums) return;
  if (result.work) out.row('Start page', nameOfUrl(result.work.entry));
  if (checksums.ok) out.row('Checksums', `All ${count(checksums.files, 'file')} are as they were written.`, 'right');
  else out.row('Checksums', '', 'wrong').items(checksums.problems.map(describeChecksumProblem));
  // Of a damaged archive, only what is wrong with its copy is told.
  if (verdict && (checksums.ok || verdict.fidelity === 'differs')) {
    out.verdict(verdict).restored(result.restored).engines(engines);
  }
  out.review(result.review).nextStep(passed || !checksums.ok ? undefined : adviseReview(result));
  if (against) {
    const [sentence = '', ...files] = describeChanges(against);
    out.row(against.otherArchive ? 'Other version' : 'Today', sentence);
    out.items(against.differences.map(({ page, message }) => `${page}: ${message}`)).pictures(against.differences);
    if (files.length > 0) out.row('Files', '').items(files).changedLines(against.lines);
  }
  const { text, tone } = conclusionOfResult(result);
  out.conclusion(
    { text: ledger && !ledger.harm ? `${text} No harm has come to it since it arrived.` : text, tone },
    result,
  );
}
