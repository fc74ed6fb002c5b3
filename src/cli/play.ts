import type { Command } from 'commander';
import type { Player, PlayOptions } from '../commands/play.js';
import { count, printable, shorten } from '../util/words.js';
import { parseNumber } from './arguments.js';
import type { Flags } from './output.js';

const RESTARTS = { closed: 'its window was closed', crashed: 'it crashed', idle: 'nobody touched it' };

function tell(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

function describe({ url, proxy, httpsOnly: [first, ...more] = [] }: Player): string[] {
  if (!proxy) return [url];
  const { hostname, port } = new URL(proxy);
  const ofHttps = `${count(more.length + 1, 'file')} of other hosts, such as ${shorten(first ?? '')}, will not load if the work asks by https.`;
  return [`HTTP proxy: ${hostname}, port ${port}`, `Start page: ${url}`, ...(first ? [ofHttps] : [])];
}

async function run(archive: string, flags: Flags<PlayOptions>): Promise<void> {
  const player = await (
    await import('../commands/play.js')
  ).play(archive, {
    ...flags,
    onMissing: (request) => tell(`Not in the archive: ${shorten(request, 300)}`),
    onRestart: (cause) => tell(`${new Date().toISOString()} The work starts again, because ${RESTARTS[cause]}.`),
  });
  const { url, proxy, httpsOnly, checksumProblems, ended } = player;
  if (checksumProblems.length > 0) {
    tell('This archive has been damaged or altered. "netart-preserve verify" says where.');
  }
  const lines = flags.json
    ? [JSON.stringify({ command: 'play', url, proxy, httpsOnly, checksumProblems })]
    : describe(player).map(printable);
  process.stdout.write(`${lines.join('\n')}\n`);
  if (process.stderr.isTTY) {
    tell(`${ended ? 'It is open in a window.' : 'Open that address in a browser.'} Press Ctrl-C to stop.`);
  }
  await ended;
}

export function addPlay(program: Command): void {
  program
    .command('play')
    .description("serve an archive's copy on this computer, or show the unedited work")
    .argument('<archive>', 'a zip, or its unpacked folder')
    .option('--port <number>', 'the port to listen on (default: any free one)', parseNumber)
    .option('--restored', 'serve the restored copy')
    .option('--original', 'open a window with the unedited files at their first addresses')
    .option(
      '--kiosk',
      'for a gallery: the work, restored if it has been, on the whole screen and started again by itself',
    )
    .option(
      '--idle <seconds>',
      'with --kiosk: start again after so long without input (default: 300; 0 for never)',
      parseNumber,
    )
    .option('--proxy', 'serve the unedited files as an HTTP proxy, for a browser of the period')
    .option('--browser <path>', 'for the window: Chrome, Chromium or Edge (default: an installed one)')
    .option('--json', 'print one JSON document and nothing else')
    .action(run);
}
