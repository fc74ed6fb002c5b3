import { Option, type Command } from 'commander';
import type { ExportOptions } from '../commands/export/options.js';
import type { ExportResult } from '../commands/results.js';
import { count } from '../util/words.js';
import { addCommonOptions, repeatable } from './arguments.js';
import { finish, runWith, type Flags } from './output.js';

async function run(archive: string, flags: Flags<ExportOptions>): Promise<void> {
  const exported = async (options: ExportOptions): Promise<ExportResult> =>
    (await import('../commands/export/export.js')).exportArchive(archive, options);
  const result = await (flags.format === 'site' ? runWith(flags, exported) : exported(flags));
  const { site, responses, warnings, passed } = result;
  const sentences = site ? (await import('../report/site.js')).describeSite(site) : [];
  finish(result, flags.json, (out) => {
    out
      .row('Written', `${result.out}, with ${count(responses, site ? 'file' : 'response')}.`)
      .items(sentences.slice(0, -1));
    if (site?.leftOutList) out.row('Left out', `All are listed in ${site.leftOutList}.`);
    for (const warning of warnings) out.gap().line(warning, 'yellow');
    if (site) out.gap().line(sentences.at(-1) ?? '', passed ? 'green' : 'red');
  });
}

export function addExport(program: Command): void {
  const command = program
    .command('export')
    .description('write an archive for a web-archive system, or its copy for a website')
    .argument('<archive>', 'a zip, or its unpacked folder')
    .addOption(new Option('--format <format>', 'what to write').choices(['wacz', 'warc', 'site']).default('wacz'))
    .option('-o, --out <path>', "the file or folder to write (default: the archive's name, in this folder)")
    .option('--include <pattern>', 'for a site: also publish the files that match; repeatable', repeatable);
  addCommonOptions(command).action(run);
}
