import type { Command } from 'commander';
import type { VerifyOptions } from '../commands/verify/options.js';
import { addCommonOptions, addEngineOptions, addReportOptions, addSourceOptions, repeatable } from './arguments.js';
import { addCollectionOptions, collectionPrinter } from './collection.js';
import { finish, runWith, type Flags } from './output.js';

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description("check archives' checksums, and replay them offline against their baselines")
    .argument('<archive...>', 'zips, their unpacked folders, or folders of them')
    .option('--checksums-only', 'do not replay; this needs no browser')
    .option('--against <piece>', "compare it with today's folder or site, or with another archive")
    .option('--trust <file>', 'fail unless this public key has signed a review of it; repeatable', repeatable)
    .option('--html <file>', 'write the condition report, or for several archives an overview')
    .option('--ledger <file>', 'add each check to this CSV, and fail only for harm since an archive arrived')
    .option('--accept', 'with --ledger: hold these archives to their present state from now on')
    .option('--diffs <dir>', 'where to put pictures of any difference (default: a temporary folder)');
  addCommonOptions(addSourceOptions(addCollectionOptions(addEngineOptions(addReportOptions(command))))).action(
    async (archives: string[], flags: Flags<VerifyOptions>) => {
      const result = await runWith(flags, async (options) =>
        (await import('../commands/verify/verify.js')).verify(archives, options),
      );
      const [only] = result.archives.length === 1 && !flags.shard ? result.archives : [];
      const { printArchive } = await import('./print-archive.js');
      finish(result, flags.json, only ? (out) => printArchive(out, only) : await collectionPrinter());
    },
  );
}
