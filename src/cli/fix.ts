import type { Command } from 'commander';
import type { FixOptions } from '../commands/fix/fix.js';
import { addCommonOptions, addExploringOptions } from './arguments.js';
import { finish, runWith, type Flags } from './output.js';

async function run(piece: string, flags: Flags<FixOptions>): Promise<void> {
  const result = await runWith(flags, async (options) => (await import('../commands/fix/fix.js')).fix(piece, options));
  const { describeFix } = await import('../commands/fix/words.js');
  finish(result, flags.json, (out) => {
    const { sections, conclusion } = describeFix(result);
    out.row('Written', result.out);
    for (const { heading, lines } of sections) {
      out.gap().line(heading, 'bold');
      for (const line of lines) out.line(line, undefined, 2);
    }
    out.conclusion(conclusion, result);
  });
}

export function addFix(program: Command): void {
  const command = program
    .command('fix')
    .description("write an artist's source folder again, mended to last")
    .argument('[piece]', 'a folder, an HTML or SVG file, or a zip', '.')
    .requiredOption('-o, --out <dir>', 'the folder to write; it must be new or empty');
  addCommonOptions(addExploringOptions(command)).action(run);
}
