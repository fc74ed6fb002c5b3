import { InvalidArgumentError, type Command } from 'commander';
import type { ReviewOptions } from '../commands/review.js';
import { finish, type Flags } from './output.js';

function parseDecision(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, finding, reason] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!finding || !reason) throw new InvalidArgumentError('Give a rule or number and a reason: "2=The gap is meant".');
  if (Object.hasOwn(earlier, finding)) throw new InvalidArgumentError(`"${finding}" is decided twice.`);
  return { ...earlier, [finding]: reason };
}

async function run(archive: string, flags: Flags<ReviewOptions>): Promise<void> {
  const result = await (await import('../commands/review.js')).review(archive, flags);
  finish(result, flags.json, (out, { file, sha512, entries }) => {
    out.line(archive, 'bold').gap().row('SHA-512', sha512).review({ entries });
    out.gap().line(`The review is in ${file}. Keep it with the archive.`, 'green');
  });
}

async function runMakeKey(file: string, { json }: { json?: boolean }): Promise<void> {
  const result = await (await import('../commands/make-key.js')).makeKey(file);
  finish(result, json, (out, { key, publicKey, fingerprint }) => {
    out.row('Private key', `${key}. Sign with it, and keep it to yourself.`);
    out.row('Public key', `${publicKey}. Give it to those who check, for "verify --trust".`);
    out.row('Fingerprint', fingerprint);
  });
}

export function addReview(program: Command): void {
  program
    .command('review')
    .description('record who examined an archive and what they decided, in a file beside it')
    .argument('<archive>', 'a zip')
    .requiredOption('--by <name>', 'who examined it')
    .option(
      '--intended <rule=reason>',
      'this damage is intended; a rule or a finding number; repeatable',
      parseDecision,
    )
    .option('--answered <rule=answer>', 'this question is answered; repeatable', parseDecision)
    .option('--accept-restoration <reason>', 'take the restored copy as the work')
    .option('--remark <text>', 'anything else for the record')
    .option('--key <file>', 'sign with this private key (PEM)')
    .option('--timestamp <url>', 'have this RFC 3161 authority date the review')
    .option('--json', 'print one JSON document and nothing else')
    .action(run);
  program
    .command('make-key')
    .description('make a key to sign reviews with, and its public key')
    .argument('<file>', 'the private key to write, such as my-key.pem')
    .option('--json', 'print one JSON document and nothing else')
    .action(runMakeKey);
}
