import { recordEditions, recordExamination } from '../archive/examination.js';
import type { Description } from '../archive/record.js';
import { runRules } from '../audit/findings.js';
import { measureHarm } from '../audit/health/measure-harm.js';
import { SEVERITIES, type Severity } from '../audit/rule.js';
import { findEditions } from '../capture/examine/editions.js';
import { conditionReport } from '../report/html/report.js';
import { survives, tryInFirefox } from '../verify/second-engine.js';
import { questionsIn } from '../verify/verdict.js';
import { readNotes } from './notes.js';
import { planOf, wantsFirefox, type CaptureOptions, type EngineOptions } from './options.js';
import { OutputGuard } from './outputs/guard.js';
import { inputsOf, withGuardedPiece } from './outputs/inputs.js';
import { Progress } from './progress.js';
import { editionCountOf, saveReport, type EditionOptions, type ReportOptions } from './reporting.js';
import { summarise, type AuditResult } from './results.js';
import { contextOf, examine, withWorkbench } from './workbench.js';

export interface AuditOptions extends CaptureOptions, EngineOptions, ReportOptions, EditionOptions, Description {
  /** The least severity that fails the audit. Default `error`. */
  failOn?: Severity | 'never';
  /** A file to write the condition report to. */
  html?: string;
  /** Replace that file if it exists. */
  force?: boolean;
}

/** Says what will break a work, where, and how badly. `piece` is a folder, a page, a zip or an address. */
export async function audit(piece = '.', options: AuditOptions = {}): Promise<AuditResult> {
  const { failOn = 'error', html, pdf } = options;
  const usesFirefox = wantsFirefox(options);
  const plan = planOf(options, { isPictured: !options.quick || usesFirefox || Boolean(html ?? pdf) });
  const guard = await OutputGuard.over(inputsOf(piece, options));
  for (const file of [html, pdf]) await guard.claim(file, options);
  const [notes, editionCount] = [await readNotes(options), editionCountOf(options)];
  const stages = {
    examining: true,
    measuring: !options.quick,
    editions: editionCount,
    firefox: usesFirefox,
    reporting: html ?? pdf,
  };
  const progress = new Progress(stages, options);
  return withWorkbench(options, ({ chrome, firefox, scratch }) =>
    withGuardedPiece(piece, options, { scratch, guard }, async (opened) => {
      if (usesFirefox) firefox.warmUp();
      const context = contextOf(chrome, options);
      const capture = await progress.during('examining', (onProgress) =>
        examine(context, opened, plan, { ...options, onProgress }),
      );
      const [editions] = await Promise.all([
        progress.during('editions', () => findEditions(context, { source: opened.source, capture }, editionCount)),
        options.quick || progress.during('measuring', () => measureHarm(context, capture, opened.source)),
      ]);
      const second = usesFirefox
        ? await progress.during('firefox', () =>
            tryInFirefox(contextOf(firefox, options), opened.source, capture.pages),
          )
        : undefined;
      const { examination, pictures } = recordExamination(capture, runRules(capture, options.ignore), options);
      examination.editions = editions && recordEditions(editions, pictures);
      await progress.during('reporting', () =>
        saveReport(context, guard, options, () =>
          conditionReport({ record: examination, files: pictures, firefox: second, notes }),
        ),
      );

      const findings = examination.findings.filter(({ rule }) => !options.ignore?.includes(rule));
      const severities = [
        ...findings.map(({ severity }) => severity),
        ...(second && !survives(second.result) ? (['error'] as const) : []),
      ];
      const passed =
        failOn === 'never' || severities.every((severity) => SEVERITIES.indexOf(severity) < SEVERITIES.indexOf(failOn));
      const health = examination.findings.some(({ damage }) => damage) ? 'damaged' : 'intact';
      return {
        command: 'audit',
        passed,
        health,
        questions: questionsIn(examination.findings),
        ...summarise({ ...examination, findings }),
        engines: second && [second.result],
      };
    }),
  );
}
