import { Option, type Command } from 'commander';
import { SEVERITIES } from '../audit/rule.js';
import type { AuditOptions } from '../commands/audit.js';
import type { AuditResult } from '../commands/results.js';
import { auditConclusion } from '../report/conclusion.js';
import { describeExploration, tally } from '../report/sentences.js';
import type { Printout } from '../report/terminal.js';
import { adviseFolderAbove } from './advice.js';
import { addCommonOptions, addExaminationOptions } from './arguments.js';
import { finish, runWith, type Flags } from './output.js';

function print(out: Printout, result: AuditResult, piece: string, report: string): void {
  const { work, findings, libraries, explored, engines } = result;
  out.work(work).findings(findings);
  out
    .gap()
    .row('Findings', tally(findings))
    .risks(result.risks)
    .editions(result.editions)
    .questions(result.questions)
    .row('Explored', describeExploration(explored))
    .reach(result);
  if (libraries.length > 0) {
    out.row(
      'Libraries',
      libraries
        .map(({ name, version, licence }) => [name, version, licence && `(${licence})`].filter(Boolean).join(' '))
        .join(', '),
    );
  }
  out.engines(engines).nextStep(adviseFolderAbove(piece, result));
  if (report) out.row('Report', report);
  out.gap().line(auditConclusion(result, engines?.[0]).text, 'bold');
}

export function addAudit(program: Command): void {
  const command = program
    .command('audit')
    .description('say what will break a work, where, and how badly')
    .argument('[piece]', 'a folder, an HTML or SVG file, a zip or an address', '.')
    .addOption(
      new Option('--fail-on <severity>', 'exit with 1 on a finding of this severity or worse')
        .choices([...SEVERITIES, 'never'])
        .default('error'),
    )
    .option('--html <file>', 'write the condition report');
  addCommonOptions(addExaminationOptions(command)).action(async (piece: string, flags: Flags<AuditOptions>) => {
    finish(
      await runWith(flags, async (options) => (await import('../commands/audit.js')).audit(piece, options)),
      flags.json,
      (out, result) => print(out, result, piece, [flags.html, flags.pdf].filter(Boolean).join(', ')),
    );
  });
}
