import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const BIN = fileURLToPath(new URL('../bin/netart-preserve.js', import.meta.url));
export const scratch = mkdtempSync(path.join(tmpdir(), 'netart-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const REPORT_MEMORY = `import { writeSync } from 'node:fs'; process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)));`;

/** Runs a Node program to its end. Returns its seconds, and the peak memory of the Node process in MB. */
export async function measure(args, allowedCodes = [0]) {
  const start = performance.now();
  const child = spawn(
    process.execPath,
    ['--import', `data:text/javascript,${encodeURIComponent(REPORT_MEMORY)}`, ...args],
    {
      timeout: 600_000,
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    },
  );
  let [kilobytes, stderr] = ['', ''];
  child.stderr.on('data', (chunk) => (stderr += chunk));
  child.stdio[3].on('data', (chunk) => (kilobytes += chunk));
  const [code] = await once(child, 'close');
  if (!allowedCodes.includes(code)) throw new Error(`exit code ${code} from ${args.join(' ')}\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(kilobytes) / 1024 };
}

export function printRow(cells) {
  console.log(`| ${cells.join(' | ')} |`);
}
