import type { Command } from 'commander';
import { verdictOf, type VerifyResult } from '../commands/results.js';
import type { VerifyOptions } from '../commands/verify.js';
import { describeChecksumProblem, headline } from '../report/sentences.js';
import type { Printout } from '../report/terminal.js';
import { count } from '../words.js';
import { addCommonOptions } from './arguments.js';
import { finish, runWith, type Flags } from './output.js';

function print(out: Printout, { archives }: VerifyResult): void {
  for (const result of archives) {
    const { archive, checksums, passed } = result;
    const verdict = verdictOf(result);
    out.gap().line(archive, 'bold').gap();
    if (checksums?.ok) out.row('Checksums', `All ${count(checksums.files, 'file')} are as they were written.`, 'right');
    else out.row('Checksums', '', 'wrong').items(checksums?.problems.map(describeChecksumProblem) ?? []);
    if (verdict) out.verdict(verdict).restored(result.restored);
    out.gap().line(headline(verdict, checksums?.problems), passed ? 'green' : 'red');
  }
}

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description("check an archive's checksums, and replay it offline against its baseline")
    .argument('<archive...>', 'zips, or their unpacked folders')
    .option('--html <file>', 'write the condition report')
    .option('--diffs <dir>', 'where to put pictures of any difference (default: a temporary folder)');
  addCommonOptions(command).action(async (archives: string[], flags: Flags<VerifyOptions>) => {
    const { verify } = await import('../commands/verify.js');
    finish(await runWith(flags, (options) => verify(archives, options)), flags.json, print);
  });
}
