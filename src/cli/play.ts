import type { Command } from 'commander';
import type { PlayOptions } from '../commands/play.js';
import { parseNumber } from './arguments.js';
import type { Flags } from './output.js';

export function addPlay(program: Command): void {
  program
    .command('play')
    .description('serve an archive on this computer, and print the address')
    .argument('<archive>', 'a zip, or its unpacked folder')
    .option('--port <number>', 'the port to listen on (default: any free one)', parseNumber)
    .option('--restored', 'serve the restored copy')
    .option('--json', 'print one JSON document and nothing else')
    .action(async (archive: string, flags: Flags<PlayOptions>) => {
      const { url, checksumProblems } = await (await import('../commands/play.js')).play(archive, flags);
      if (checksumProblems.length > 0) {
        process.stderr.write('This archive has been damaged or altered. "netart-preserve verify" says where.\n');
      }
      process.stdout.write(`${flags.json ? JSON.stringify({ command: 'play', url, checksumProblems }) : url}\n`);
      if (process.stderr.isTTY) process.stderr.write('Open that address in a browser. Press Ctrl-C to stop.\n');
    });
}
