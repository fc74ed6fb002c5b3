import type { Command } from 'commander';
import type { VendorResult } from '../commands/results.js';
import type { VendorListOptions } from '../commands/vendor/list.js';
import { conclusionOf } from '../report/conclusion.js';
import { describeExploration, tally } from '../report/sentences.js';
import type { Printout } from '../report/terminal.js';
import { PreserveError } from '../util/errors.js';
import { adviseFolderAbove, adviseReview } from './advice.js';
import {
  addCommonOptions,
  addExaminationOptions,
  commaList,
  parseFont,
  parseNumber,
  parseSupply,
} from './arguments.js';
import { addCollectionOptions, collectionPrinter } from './collection.js';
import { finish, runWith, type Flags } from './output.js';

export function printVendored(out: Printout, result: Omit<VendorResult, 'command'>, piece: string): void {
  const { work, archive, findings, explored, leftOut } = result;
  out
    .work(work)
    .row('Archive', archive)
    .verdict(result)
    .restored(result.restored)
    .engines(result.engines)
    .reference(findings)
    .editions(result.editions)
    .risks(result.risks)
    .row('Explored', describeExploration(explored));
  if (result.video) out.row('Film', `${result.video.path} in the archive: ${result.video.seconds} s, silent.`);
  if (!result.restored) out.repairs(findings);
  out.leftOut(leftOut).nextStep(adviseFolderAbove(piece, result) ?? adviseReview(result));
  out.row('Findings', `${tally(findings)}; see data/metadata/report.html in the archive.`);
  const { restored, engines } = result;
  out.conclusion(conclusionOf({ verdict: result, restored, engine: engines?.[0] }), result);
}

async function run(piece: string, flags: Flags<VendorListOptions> & { list?: string }): Promise<void> {
  const { list: listFile, json } = flags;
  if (listFile === undefined) {
    const stray = (['jobs', 'shard', 'csv', 'junit', 'html'] as const).find((flag) => flags[flag] !== undefined);
    if (stray) {
      throw new PreserveError(
        `--${stray} is for a list of works.`,
        "Add --list, or leave it out. One work's report is inside its archive.",
      );
    }
    return finish(
      await runWith(flags, async (options) => (await import('../commands/vendor/vendor.js')).vendor(piece, options)),
      json,
      (out, result) => printVendored(out, result, piece),
    );
  }
  if (piece !== '.') throw new PreserveError('Both a work and --list were given.', 'Leave one of them out.');
  finish(
    await runWith(flags, async (options) => (await import('../commands/vendor/list.js')).vendorList(listFile, options)),
    json,
    await collectionPrinter(),
  );
}

/** The options of every command that writes an archive. */
export function addArchiveOptions(command: Command): Command {
  command
    .option('--restore [repairs]', 'add a copy with repairs: all that are needed, or those listed', commaList)
    .option(
      '--font <family=file>',
      'for the restored copy, a face that the work took to be installed; repeatable',
      parseFont,
    )
    .option(
      '--supply <name=file>',
      'a file for one that the work lacks, as a finding names it; repeatable',
      parseSupply,
    )
    .option('--video [seconds]', 'add a silent film of the work (default: 15 seconds, or a recorded play)', parseNumber)
    .option('--diffs <dir>', 'where to put pictures of any difference (default: a temporary folder)');
  return addExaminationOptions(command);
}

export function addVendor(program: Command): void {
  const command = program
    .command('vendor')
    .description('pack a work with all that it loads, replay the zip offline and compare')
    .argument('[piece]', 'a folder, an HTML or SVG file, a zip, an address, or an archive to add to', '.')
    .requiredOption('-o, --out <file>', 'the zip to write; with --list, the folder');
  addCollectionOptions(addArchiveOptions(command))
    .option('--list <file>', 'a text, CSV or .xlsx list of works, in place of one piece')
    .option('--html <file>', 'write an overview of the list');
  addCommonOptions(command).action(run);
}
