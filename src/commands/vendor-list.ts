import { stat } from 'node:fs/promises';
import path from 'node:path';
import { Journal } from '../collection/journal.js';
import { readWorkList, type ListedWork } from '../collection/work-list.js';
import { checkWritable, makeFolder } from '../content/atomic-write.js';
import { shortHash } from '../content/portable-names.js';
import { withScratch } from '../content/scratch.js';
import {
  checkOutputs,
  eachOf,
  takeShard,
  thumbnailFor,
  writeTables,
  type CollectionOptions,
  type Entry,
} from './collection.js';
import { planOf } from './options.js';
import { ArchiveResult, type VendorListResult } from './results.js';
import { vendorOn, type VendorOptions } from './vendor.js';
import { verifyArchive } from './verify-archive.js';
import { withBrowsers, type Browsers } from './workbench.js';

export interface VendorListOptions extends VendorOptions, CollectionOptions {
  /** The folder for the archives. */
  out: string;
}

/** `begun` is noted first, so that a zip which was finished just before an interruption is known for this work's. */
type Progress = 'begun' | (Entry & { written: number });

async function vendorListed(
  browsers: Browsers,
  journal: Journal<Progress>,
  { name, piece, ...cells }: ListedWork,
  shared: VendorListOptions,
): Promise<Entry> {
  const out = path.resolve(shared.out, name);
  const given = Object.fromEntries(Object.entries(cells).filter(([, value]) => value !== undefined));
  const options = { ...shared, ...given, out, diffs: shared.diffs && path.join(shared.diffs, path.parse(name).name) };
  const key = `${name} ${shortHash(piece + JSON.stringify(given))}`;
  const existing = await stat(out).catch(() => undefined);
  const earlier = existing && !options.force ? journal.recall(key) : undefined;
  if (earlier) {
    const isAsWritten = earlier !== 'begun' && earlier.written === existing?.mtimeMs;
    const { result, thumbnail } = isAsWritten
      ? earlier
      : await verifyArchive(browsers, { name: out, wantsThumbnail: true }, options);
    return { result: { ...result, resumed: true }, thumbnail };
  }
  await checkWritable(out, { replace: options.force ?? false, input: piece });
  await journal.note(key, 'begun');
  const entry = await withScratch(async (scratch): Promise<Entry> => {
    const { result, contents } = await vendorOn({ ...browsers, scratch }, piece, options);
    return { result: ArchiveResult.parse(result), thumbnail: thumbnailFor(contents.record, contents.files) };
  });
  await journal.note(key, { ...entry, written: (await stat(out)).mtimeMs });
  return entry;
}

/** Vendors each work of a text or CSV list into a folder. Run again, it does only those that have no archive yet. */
export async function vendorList(list: string, options: VendorListOptions): Promise<VendorListResult> {
  const { works, warnings } = await readWorkList(list);
  const mine = takeShard(works, options);
  planOf(options, { control: true });
  await makeFolder(options.out);
  await checkOutputs(options);
  const { index = 1, of = 1 } = options.shard ?? {};
  const journal = await Journal.open<Progress>(path.join(options.out, `.netart-preserve-${index}-of-${of}.jsonl`));
  return withBrowsers(options, async (browsers) => {
    // Without a browser, every work would fail for the same reason.
    await browsers.chrome.version();
    const entries = await eachOf(
      mine,
      ({ name }) => path.resolve(options.out, name),
      options,
      (work) => vendorListed(browsers, journal, work, options),
    );
    await writeTables(entries, options);
    return {
      command: 'vendor-list',
      passed: entries.every(({ result }) => result.passed),
      archives: entries.map(({ result }) => result),
      warnings,
    };
  });
}
