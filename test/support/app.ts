import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import axe from 'axe-core';
import type { Page } from 'puppeteer-core';
import { expect, onTestFinished } from 'vitest';
import { start } from './cli.js';
import { folderOf, freshPath } from './files.js';
import { visitor } from './visitor.js';

/** The real command on `folder`, with a cache, a key and a temporary folder of its own. */
export async function startApp(folder: string, flags = ['--offline']) {
  const temporary = folderOf();
  const env = { XDG_CACHE_HOME: folderOf(), TMPDIR: temporary, TEMP: temporary };
  const { child, ended } = start(['app', folder, '--no-open', '--key', freshPath('key.pem'), ...flags], { env });
  onTestFinished(() => (child.kill(), ended.then(() => {})));
  const url = String((await once(child.stdout!, 'data'))[0]).trim();
  return { url, child, ended, temporary };
}

const PATIENT = { timeout: 100_000 };

function handOn(page: Page) {
  const text = () => page.$eval('body', ({ innerText }) => innerText);
  const control = (name: string) =>
    page.locator(`::-p-aria([name="${name}"])`).filter((each) => each.matches('a, button, summary'));
  const hand = {
    page,
    text,
    click: (name: string) => control(name).click(),
    sees: (words: string | RegExp) => expect.poll(text, PATIENT).toMatch(words),
    type: (name: string, value: string) => page.locator(`[name="${name}"]`).fill(value),
    async choose(button: string, ...files: string[]) {
      const [chooser] = await Promise.all([page.waitForFileChooser(), control(button).click()]);
      await chooser.accept(files);
    },
    /** As from a file manager. */
    async drop(...files: string[]) {
      await page.waitForSelector('.drop');
      const session = await page.createCDPSession();
      const data = { items: [], files, dragOperationsMask: 1 };
      for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
        await session.send('Input.dispatchDragEvent', { type, x: 300, y: 200, data });
      }
      await hand.sees('Remove');
    },
    /** The file behind the link whose name begins so. */
    async download(name: string) {
      const link = await page.waitForSelector(`a[download]::-p-text(${name})`, PATIENT);
      return Buffer.from(
        await (await fetch(await link!.evaluate((each) => (each as HTMLAnchorElement).href))).arrayBuffer(),
      );
    },
    async isAccessible() {
      await page.evaluate(axe.source);
      const violations =
        'axe.run({ iframes: false, preload: false }).then((all) => all.violations.map(({ id, nodes }) => id + nodes[0].html))';
      expect(await page.evaluate(violations)).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).toBe(true);
    },
  };
  return hand;
}

/** A tab of a small laptop. It fails the test if the page throws. */
export async function openTab(url: string) {
  const page = await (await visitor()).newPage();
  const errors: unknown[] = [];
  page.on('pageerror', (error) => errors.push(error)).on('dialog', (dialog) => dialog.accept());
  onTestFinished(() => expect(errors).toEqual([]));
  page.setDefaultTimeout(PATIENT.timeout);
  await page.setViewport({ width: 1280, height: 640 });
  await page.goto(url);
  return handOn(page);
}

export const namesIn = (folder: string) => readdirSync(folder).sort();
