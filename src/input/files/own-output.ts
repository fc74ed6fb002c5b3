/**
 * Recognises this tool's own outputs by their content. Names would not do, since artists have zips and HTML pages too.
 */
import { stat } from 'node:fs/promises';
import path from 'node:path';
import { gunzipped } from '../../formats/gzip.js';
import { withZip, type ZipEntry } from '../../formats/zip-reader.js';
import { readFileRange } from '../../util/file-io.js';

export const OWN_OUTPUT = 'a report or archive that netart-preserve wrote';

const HEAD_BYTES = 4096;
const BAG_INFO = 'bag-info.txt';
const OUR_AGENT = /^Bag-Software-Agent: netart-preserve /m;

export const REVIEW_BEGINNING = /^\uFEFF?Review-Format: /;

/** The first bytes of each kind of output. */
const BEGINNINGS = {
  report:
    /^<!doctype html>[^]*?content="default-src 'none'; img-src data:;[^]*?<title>(Condition report|Collection check|Forecast of [\d-]+): /,
  csv: /^\uFEFFarchive,title,accession,result,checksums,fidelity,health,/,
  forecast: /^\uFEFFwork,accession,piece,state,cause,/,
  ledger: /^\uFEFF?date[,;\t]archive[,;\t]change[,;\t]harm[,;\t]/,
  review: REVIEW_BEGINNING,
  // A title that is not plain ASCII is written in hexadecimal.
  pdf: /^%PDF-[^]{0,200}\/Title (\((Condition report|Collection check|Forecast of [\d-]+): |<FEFF0043006F006E0064006900740069006F006E0020007200650070006F00720074003A|<FEFF0046006F0072006500630061007300740020006F00660020)[^]*\/Producer \(Skia/,
  junit: /^<\?xml[^>]*>\s*<testsuites name="netart-preserve"/,
  journal: /^\n\{"key":"/,
  warc: /^WARC\/1\.1\r\n[^]*?\r\nsoftware: netart-preserve /,
};

/** Whether the zip is one of our archives or WACZ exports. A zip that also holds other files belongs to the user. */
async function isOwnZip(entries: ZipEntry[]): Promise<boolean> {
  const says = async (name: string, pattern: RegExp): Promise<boolean> => {
    const entry = entries.find((each) => each.name === name);
    return entry !== undefined && pattern.test(String(await entry.readWhole()));
  };
  if (await says('datapackage.json', /"software": ?"netart-preserve /)) return true;
  const folder = entries[0]?.name.slice(0, entries[0].name.indexOf('/') + 1) ?? '';
  return entries.every(({ name }) => name.startsWith(folder)) && says(folder + BAG_INFO, OUR_AGENT);
}

/** Whether `folder` is one of our archives, unpacked. */
export async function isOwnBag(folder: string): Promise<boolean> {
  const info = path.join(folder, BAG_INFO);
  try {
    return (await stat(info)).isFile() && OUR_AGENT.test(String(readFileRange(info, 0, HEAD_BYTES)));
  } catch {
    return false;
  }
}

/** Whether `name` is one of our archives, as a zip or unpacked. */
export async function isOwnArchive(name: string): Promise<boolean> {
  const holdsRecord = (entries: ZipEntry[]): Promise<boolean> =>
    Promise.resolve(entries.some((entry) => /^([^/]+\/)?data\/metadata\/capture\.json$/.test(entry.name)));
  const stats = await stat(name).catch(() => undefined);
  return stats?.isDirectory()
    ? isOwnBag(name)
    : stats?.isFile() === true && withZip(name, holdsRecord).catch(() => false);
}

/** Whether `file` is an archive, export, report, table or journal that we wrote. False if it cannot be read. */
export async function isOwnOutput(file: string): Promise<boolean> {
  try {
    const head = readFileRange(file, 0, HEAD_BYTES);
    if (head.toString('latin1', 0, 2) === 'PK') return await withZip(file, isOwnZip);
    const beginning = String(gunzipped(head, { isPartial: true }) ?? head);
    return Object.values(BEGINNINGS).some((pattern) => pattern.test(beginning));
  } catch {
    return false;
  }
}
