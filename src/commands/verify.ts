import { openArchive } from '../archive/open.js';
import { withBrowser, type Browser } from '../browser/browser.js';
import { checkWritable, saveFile } from '../content/atomic-write.js';
import { withScratch } from '../content/scratch.js';
import { judge, judgeCopies } from '../replay/judge.js';
import { writePictures } from '../replay/pictures.js';
import { replayCopy } from '../replay/replay.js';
import { allOf } from '../replay/verdict.js';
import { conditionReport } from '../report/html/report.js';
import { timeoutOf, type BrowserOptions } from './options.js';
import { summariseJudgements, type ArchiveResult, type VerifyResult } from './results.js';

export interface VerifyOptions extends BrowserOptions {
  /** A folder for the pictures of any difference. Default: a new temporary folder. */
  diffs?: string;
  /** A file to write the condition report to. */
  html?: string;
  /** Replace that file if it exists. */
  force?: boolean;
}

function verifyOne(browser: Browser, name: string, options: VerifyOptions): Promise<ArchiveResult> {
  return withScratch(async (scratch) => {
    options.onProgress?.(`Checking ${name}`);
    const { record, problems, ...unpacked } = await openArchive(name, scratch);
    const checksums = { ok: problems.length === 0, files: unpacked.files.size, problems };
    if (!record) return { archive: name, passed: false, checksums };

    options.onProgress?.(`Replaying ${name}`);
    const archive = { ...unpacked, record };
    const stage = { browser, conditions: record.conditions, timeout: timeoutOf(options) };
    const judgements = await judgeCopies(record, async (subject) =>
      judge(archive, subject, await replayCopy(stage, archive, subject)),
    );
    await writePictures(allOf(judgements), options.diffs);
    const check = { date: new Date().toISOString(), browser: await browser.version(), checksums: problems };
    if (options.html) await saveFile(options.html, conditionReport({ ...archive, ...judgements, check }));
    const { passed, ...verdict } = summariseJudgements(record, judgements);
    return {
      archive: name,
      passed: passed && checksums.ok,
      checksums,
      ...verdict,
      work: record.work,
      findings: record.findings,
    };
  });
}

/** Checks every checksum of each archive, and replays it offline against its baseline. */
export async function verify(archives: string | readonly string[], options: VerifyOptions = {}): Promise<VerifyResult> {
  if (options.html) await checkWritable(options.html, { replace: options.force ?? false });
  return withBrowser(options.browser, async (browser) => {
    browser.warmUp();
    const results: ArchiveResult[] = [];
    for (const name of [archives].flat()) results.push(await verifyOne(browser, name, options));
    return { command: 'verify', passed: results.every(({ passed }) => passed), archives: results };
  });
}
