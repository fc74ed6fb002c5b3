import type { Command } from 'commander';
import { app } from '../app/app.js';
import type { AppOptions } from '../app/options.js';
import { parseNumber, repeatable } from './arguments.js';
import type { Flags } from './output.js';

async function run(folder: string, flags: Flags<AppOptions>): Promise<void> {
  const { url, ended } = await app(folder, { ...flags, allowHosts: flags.allowHost });
  process.stdout.write(`${flags.json ? JSON.stringify({ command: 'app', url }) : url}\n`);
  if (process.stderr.isTTY) {
    process.stderr.write(
      'If no tab has opened, open that address in a browser. To stop, choose Quit there or press Ctrl-C.\n',
    );
  }
  await ended;
}

export function addApp(program: Command): void {
  program
    .command('app')
    .description('do the whole job in a browser tab, on a folder of archives')
    .argument('[folder]', 'where the archives are kept; it is made if need be', '.')
    .option('--port <number>', 'the port to listen on (default: any free one)', parseNumber)
    .option('--no-open', 'only print the address')
    .option('--key <file>', 'the key that signs reviews (default: .netart-preserve/key.pem in your home folder)')
    .optionsGroup('For every job:')
    .option('--mirror <dir>', 'a folder of HOST/PATH files to use before the network')
    .option('--offline', 'never touch the network')
    .option('--allow-host <host>', 'let works load from this private or local host; repeatable', repeatable)
    .option('--gateway <url>', "the gateway for a token's ipfs: or ar: address (default: none)")
    .option('--browser <path>', 'Chrome, Chromium or Edge, or "embedded" (default: an installed one)')
    .option(
      '--timeout <seconds>',
      'how long a work may keep the processor without getting on (default: 60)',
      parseNumber,
    )
    .option('--json', 'print one JSON document and nothing else')
    .action(run);
}
