import path from 'node:path';
import { replayWarnings } from '../../archive/export/warc.js';
import { openUndamagedArchive } from '../../archive/open.js';
import { saveBody } from '../../util/body.js';
import { PreserveError } from '../../util/errors.js';
import { withScratch } from '../../util/scratch.js';
import { OutputGuard } from '../outputs/guard.js';
import { archiveInput } from '../outputs/inputs.js';
import type { ExportResult } from '../results.js';
import type { ExportOptions } from './options.js';

const ENDINGS = { wacz: '.wacz', warc: '.warc.gz', site: '-site' };

/** Writes an archive for a web-archive system, or its copy for a website. A damaged archive is refused. */
export async function exportArchive(name: string, options: ExportOptions): Promise<ExportResult> {
  const { format, force = false } = options;
  if (!Object.hasOwn(ENDINGS, format)) {
    throw new PreserveError(`There is no format "${format}".`, 'Choose wacz, warc or site.');
  }
  const out = options.out ?? path.basename(path.resolve(name)).replace(/(\.zip)?$/i, ENDINGS[format]);
  if (format === 'site') return (await import('./site.js')).exportSite(name, out, options);
  const guard = await OutputGuard.over([archiveInput(name)]);
  await guard.claim(out, { force });
  const [{ exchangesOf, warcChunks }, { writeWacz }] = await Promise.all([
    import('../../archive/export/warc.js'),
    import('../../archive/export/wacz.js'),
  ]);
  return withScratch(async (scratch) => {
    const archive = await openUndamagedArchive(name, scratch);
    const exchanges = await exchangesOf(archive);
    await guard.write(out, (draft) => {
      return format === 'wacz'
        ? writeWacz(draft, archive, exchanges, scratch)
        : saveBody(warcChunks(archive, exchanges, path.basename(out), /\.gz$/i.test(out)), draft);
    });
    return {
      command: 'export',
      passed: true,
      out: path.resolve(out),
      format,
      responses: exchanges.length,
      warnings: replayWarnings(archive, exchanges),
    };
  });
}
