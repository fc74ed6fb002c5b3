import type { Command } from 'commander';
import type { ListOptions } from '../commands/list/list.js';
import { count } from '../util/words.js';
import { finish, type Flags } from './output.js';

async function run(folder: string, flags: Flags<ListOptions>): Promise<void> {
  const result = await (await import('../commands/list/list.js')).list(folder, flags);
  finish(result, flags.json, (out, { archives, passed }) => {
    const rows = archives.map(({ label, lastCheck, archive, work, needsAttention, summary, nextStep, outlook }) => ({
      cells: [label, lastCheck?.date.slice(0, 10) ?? 'never', work.title ? `${archive} (${work.title})` : archive],
      remark: needsAttention ? (nextStep ? `${summary} ${nextStep}` : (outlook ?? '')) : '',
    }));
    if (rows.length > 0) out.table(['State', 'Checked', 'Archive'], rows);
    const open = archives.filter(({ needsAttention }) => needsAttention).length;
    const tally = `${count(archives.length, 'archive')}, of which ${count(open, 'needs', 'need')} attention.`;
    out.gap().line(`${tally} Nothing was checked: use "verify" for that.`, passed ? undefined : 'red');
  });
}

export function addList(program: Command): void {
  program
    .command('list')
    .description("show a folder's archives, those that need attention first, without checking them")
    .argument('[folder]', 'a folder of archives', '.')
    .option('--ledger <file>', 'the ledger of their checks (default: ledger.csv in the folder)')
    .option('--json', 'print one JSON document and nothing else')
    .action(run);
}
