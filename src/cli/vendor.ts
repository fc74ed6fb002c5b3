import type { Command } from 'commander';
import type { VendorResult } from '../commands/results.js';
import type { VendorOptions } from '../commands/vendor.js';
import { describeExploration, headline, tally } from '../report/sentences.js';
import type { Printout } from '../report/terminal.js';
import { list } from '../words.js';
import { addCaptureOptions, addCommonOptions, commaList, parseFont } from './arguments.js';
import { finish, runWith, type Flags } from './output.js';

function print(out: Printout, result: VendorResult): void {
  const { work, archive, findings, explored, leftOut } = result;
  out
    .line(work.title, 'bold')
    .gap()
    .row('Archive', archive)
    .verdict(result)
    .restored(result.restored)
    .row('Explored', describeExploration(explored));
  if (leftOut.length > 0) out.row('Left out', `${list(leftOut.map(({ name }) => name))}.`);
  out.row('Findings', `${tally(findings)}; see data/metadata/report.html in the archive.`);
  out.gap().line(headline(result), result.passed ? 'green' : 'red');
}

export function addVendor(program: Command): void {
  const command = program
    .command('vendor')
    .description('pack a work with all that it loads, replay the zip offline and compare')
    .argument('[piece]', 'a folder, an HTML or SVG file, a zip or an address', '.')
    .requiredOption('-o, --out <file>', 'the zip to write')
    .option('--restore [repairs]', 'add a copy with repairs: all that are needed, or those listed', commaList)
    .option(
      '--font <family=file>',
      'for the restored copy, a face that the work took to be installed; repeatable',
      parseFont,
    )
    .option('--diffs <dir>', 'where to put pictures of any difference (default: a temporary folder)');
  addCommonOptions(addCaptureOptions(command)).action(async (piece: string, flags: Flags<VendorOptions>) => {
    const { vendor } = await import('../commands/vendor.js');
    finish(await runWith(flags, (options) => vendor(piece, options)), flags.json, print);
  });
}
