// Times every command that ends by itself, once on each work.
// Usage: node bench/commands.js WORK...    MIRROR sets a folder for --mirror.
// A work is a folder. Its start page is index.html, or the path in its file entry.txt.
import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { BIN, measure, printRow, scratch } from './measure.js';

const works = process.argv.slice(2);
if (works.length === 0) throw new Error('Name works: node bench/commands.js WORK...');

function commandsFor(work) {
  const folder = mkdtempSync(path.join(scratch, 'work'));
  const [zip, entry] = [path.join(folder, 'work.zip'), path.join(work, 'entry.txt')];
  const out = (name) => ['--out', path.join(scratch, `${path.basename(folder)}-${name}`)];
  const piece = [
    work,
    '--offline',
    ...(existsSync(entry) ? ['--entry', readFileSync(entry, 'utf8').trim()] : []),
    ...(process.env.MIRROR ? ['--mirror', process.env.MIRROR] : []),
  ];
  return {
    audit: ['audit', ...piece],
    forecast: ['forecast', ...piece],
    vendor: ['vendor', ...piece, '--out', zip],
    'vendor --restore': ['vendor', ...piece, '--restore', ...out('restored.zip')],
    fix: ['fix', ...piece, ...out('mended')],
    verify: ['verify', zip],
    'verify --pdf': ['verify', zip, '--pdf', path.join(folder, 'report.pdf')],
    review: ['review', zip, '--by', 'The examiner'],
    list: ['list', folder],
    'export --format wacz': ['export', zip, ...out('work.wacz')],
    'export --format site': ['export', zip, '--format', 'site', ...out('site')],
  };
}

const commands = works.map(commandsFor);
printRow(['Seconds', ...works.map((work) => path.basename(work))]);
printRow(Array(works.length + 1).fill('---'));
for (const name of Object.keys(commands[0])) {
  const row = [`\`${name}\``];
  for (const each of commands) row.push((await measure([BIN, ...each[name]], [0, 1])).seconds.toFixed(1));
  printRow(row);
}
