import { recordExamination } from '../archive/examination.js';
import { checkWritable, saveFile } from '../content/atomic-write.js';
import { conditionReport } from '../report/html/report.js';
import { runRules } from '../rules/findings.js';
import { SEVERITIES, type Severity } from '../rules/rule.js';
import { withPiece } from '../source/piece.js';
import { examine, stageOf } from './examine.js';
import { pieceOptionsOf, planOf, type CaptureOptions } from './options.js';
import { summarise, type AuditResult } from './results.js';
import { withWorkbench } from './workbench.js';

export interface AuditOptions extends CaptureOptions {
  /** The least severity that fails the audit. Default `error`. */
  failOn?: Severity | 'never';
  /** A file to write the condition report to. */
  html?: string;
  /** Replace that file if it exists. */
  force?: boolean;
}

/** Says what will break a work, where, and how badly. `piece` is a folder, a page, a zip or an address. */
export async function audit(piece = '.', options: AuditOptions = {}): Promise<AuditResult> {
  const { failOn = 'error', html, force = false } = options;
  const plan = planOf(options, { control: false });
  if (html) await checkWritable(html, { replace: force });
  return withWorkbench(options, ({ browser, scratch }) =>
    withPiece(piece, pieceOptionsOf(options), scratch, async (opened) => {
      const capture = await examine(stageOf(browser, options), opened, plan, options);
      const { examination, pictures } = recordExamination(capture, runRules(capture, options.ignore));
      if (html) await saveFile(html, conditionReport({ record: examination, files: pictures }));

      const { findings: all } = examination;
      const findings = all.filter(({ rule }) => !options.ignore?.includes(rule));
      const passed =
        failOn === 'never' ||
        findings.every(({ severity }) => SEVERITIES.indexOf(severity) < SEVERITIES.indexOf(failOn));
      return {
        command: 'audit',
        passed,
        health: all.some(({ damage }) => damage) ? 'damaged' : 'intact',
        ...summarise({ ...examination, findings }),
      };
    }),
  );
}
