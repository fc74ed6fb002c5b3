import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { selectForSite } from '../../archive/export/site.js';
import { openUndamagedArchive, type Archive } from '../../archive/open.js';
import { PortableNames } from '../../formats/portable-names.js';
import { repairsMade } from '../../report/html/findings.js';
import { embedSnippet, provenancePage } from '../../report/site.js';
import { checkNewFolder, writeFolderAtomically } from '../../util/atomic-write.js';
import { bodyOf, streamBody } from '../../util/body.js';
import { escapeRegExp, printable } from '../../util/words.js';
import { recheck } from '../../verify/drift.js';
import { playableCopy, restoredCopy, type CopyUnderTest } from '../../verify/opened-copy.js';
import { undecided } from '../../verify/review.js';
import { checksumOf } from '../collection/resuming.js';
import { reviewOf } from '../list/summary.js';
import { timeoutOf } from '../options.js';
import { OutputGuard } from '../outputs/guard.js';
import { archiveInput } from '../outputs/inputs.js';
import { Progress } from '../progress.js';
import type { ExportResult } from '../results.js';
import { withWorkbench } from '../workbench.js';
import type { ExportOptions } from './options.js';

function matcherOf(patterns: readonly string[]): (name: string) => boolean {
  const expressions = patterns.map((pattern) => RegExp(`^${pattern.split('*').map(escapeRegExp).join('.*')}$`));
  return (name) => expressions.some((expression) => expression.test(name));
}

/** The archive with the site's files in place of the copy's. A site is only ever served. */
function asSite(archive: Archive, tested: CopyUnderTest, site: Archive['files']): [Archive, CopyUnderTest] {
  const { folder, copy } = tested;
  const files = new Map([...archive.files].filter(([name]) => !name.startsWith(folder)));
  for (const [name, body] of site) files.set(folder + name, body);
  const kept = { ...copy, files: copy.files.filter((file) => site.has(file.path)), needsServer: ['It is a site.'] };
  return [
    { ...archive, files },
    { ...tested, copy: kept },
  ];
}

/** The list of what was left out goes beside the folder, since even the names may be private. */
export async function exportSite(name: string, out: string, options: ExportOptions): Promise<ExportResult> {
  const [guard, listFile] = [await OutputGuard.over([archiveInput(name)]), `${path.resolve(out)}-left-out.txt`];
  await guard.claimFolder(out);
  await checkNewFolder(out);
  await guard.claim(listFile, options);
  const progress = new Progress({ checking: true, copying: true }, options);
  return withWorkbench(options, async ({ chrome, scratch }) => {
    const archive = await progress.during('checking', () => openUndamagedArchive(name, scratch));
    const { record } = archive;
    const restored = repairsMade(record).length > 0 ? restoredCopy(record) : undefined;
    const tested = restored ?? playableCopy(record);
    const { files, unseen, leftOut } = selectForSite(
      archive,
      tested.folder,
      tested.copy,
      matcherOf(options.include ?? []),
    );
    const about = new PortableNames([...files.keys()].map((file) => file.replace(/\/.*/s, ''))).claim('about');
    const [provenance, snippet] = [`${about}/index.html`, `${about}/embed.html`];
    files.set(
      provenance,
      bodyOf(provenancePage(record, { sha512: await checksumOf(name), isRestored: restored !== undefined })),
    );
    files.set(snippet, bodyOf(embedSnippet(record)));

    const context = {
      browser: chrome,
      conditions: record.conditions,
      timeout: timeoutOf(options),
      onScreenshot: options.onScreenshot,
    };
    const { verdict } = await progress.during('copying', () => recheck(context, ...asSite(archive, tested, files)));
    await writeFolderAtomically(out, async (draft) => {
      for (const [file, body] of files) {
        await mkdir(path.dirname(path.join(draft, file)), { recursive: true });
        await writeFile(path.join(draft, file), streamBody(body));
      }
    });
    if (leftOut.length > 0) await guard.save(listFile, leftOut.map((file) => `${printable(file)}\n`).join(''));
    const { fidelity, framesCompared, differences, unverifiable, unreached } = verdict;
    const damage = undecided(tested.findings, await reviewOf(name, record)).filter((finding) => finding.damage);
    return {
      command: 'export',
      passed: fidelity === 'identical' && !unreached.copyLacks && damage.length === 0,
      out: path.resolve(out),
      format: 'site',
      responses: files.size,
      site: {
        ...{ isRestored: restored !== undefined, fidelity, framesCompared, provenance, snippet, unseen, leftOut },
        leftOutList: leftOut.length > 0 ? listFile : undefined,
      },
      warnings: [
        ...differences.map(({ page, message }) => `${page}: ${message}`),
        ...unverifiable,
        ...(unreached.copyLacks ? ['The copy lacks a part of the work.'] : []),
        ...damage.map(({ message }) => `The work is damaged: ${message}`),
      ],
    };
  });
}
