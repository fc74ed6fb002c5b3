/** What ships: the packed and installed command, run by a user who is not root. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { BRIEF_FLAGS } from '../support/cli.js';
import { ROOT } from '../support/files.js';
import { withFirefox } from '../support/firefox.js';
import { install, newHome } from '../support/installed.js';
import { script, withSquare } from '../support/markup.js';
import { argumentsOf, processesIn } from '../support/processes.js';
import { serve } from '../support/server.js';

beforeAll(install, 300_000);

const onLinux = test.runIf(process.platform === 'linux');

test("the README's command prints what the README shows", async () => {
  const readme = readFileSync(path.join(ROOT, 'README.md'), 'utf8');
  const commands = [...readme.matchAll(/^node bin\/netart-preserve\.js (.*)/gm)].map(([, line]) => line.split(' '));
  expect(commands.map(([name]) => name)).toEqual(['app', 'vendor']);
  const { run } = newHome();
  const { code, output } = await run(...commands[1]);
  const shown = /```text\n([^`]*)```/.exec(readme)![1].replace(/\n +/g, ' ').split('\n');
  expect([code, output.split('\n')]).toEqual([0, expect.arrayContaining(shown.filter((line) => line !== '...'))]);
  expect(await run('verify', 'night.zip')).toMatchObject({ code: 0 });
});

withFirefox('a work is tried in Firefox too, and downloads nothing into the home folder', async () => {
  const { home, run } = newHome();
  const download = 'Object.assign(document.createElement("a"),{href:"data:,x",download:"x.txt"}).click()';
  writeFileSync(path.join(home, 'work.html'), withSquare(script(download)));
  expect(await run('vendor', 'work.html', '--out', 'a.zip', '--engines', 'chrome,firefox', ...BRIEF_FLAGS)).toEqual({
    code: 0,
    output: expect.stringContaining('Firefox'),
  });
  expect(readdirSync(home)).not.toContain('Downloads');
});

test.each([
  ['page', 'setTimeout(()=>{for(;;);},300)'],
  ['worker', 'new Worker(URL.createObjectURL(new Blob(["setTimeout(()=>{for(;;);},300)"])))'],
])('a work whose %s hangs gets its archive', async (_, code) => {
  const { home, run } = newHome();
  writeFileSync(path.join(home, 'loop.html'), withSquare(script(code)));
  expect(await run('vendor', 'loop.html', '--out', 'a.zip', '--timeout', '2', ...BRIEF_FLAGS)).toEqual({
    code: 1,
    output: expect.stringMatching(/never\s+ends/),
  });
  expect(await run('verify', 'a.zip', '--checksums-only')).toMatchObject({ code: 0 });
});

onLinux('the browser has its sandbox, and Ctrl-C leaves no browser and no file', async () => {
  const { home, temporary, start } = newHome();
  const site = await serve({ '/': withSquare('<img src="slow.png">'), '/slow.png': () => {} });
  const { child, ended } = start('vendor', site.url, '--out', 'a.zip');
  await vi.waitUntil(() => site.asked('/slow.png').length > 0, { timeout: 60_000 });
  const browsers = processesIn(temporary).map(argumentsOf);
  child.kill('SIGINT');
  expect(browsers).not.toEqual([]);
  expect(browsers.join()).not.toContain('--no-sandbox');
  expect(await ended).toMatchObject({ code: 130 });
  await vi.waitUntil(() => processesIn(temporary).length === 0, { timeout: 20_000 });
  expect([...readdirSync(temporary), ...readdirSync(home).filter((name) => /zip|part/.test(name))]).toEqual([]);
});

onLinux('a temporary folder may have a long path', async () => {
  const { run } = newHome('t'.repeat(90));
  expect(await run('audit', 'samples/tide-table', '--quick', ...BRIEF_FLAGS)).toMatchObject({ code: 0 });
});
