import { PortableNames } from '../formats/portable-names.js';
import { bodyOf } from '../util/body.js';
import { makeBag } from './bag/make.js';
import type { Contents } from './contents.js';
import { PATHS } from './paths.js';
import { premisOf, type Validation } from './premis.js';
import { readmeOf } from './readme.js';
import type { StoredRecord } from './record.js';
import { writeZip } from './zip/write.js';

/** The results of replaying the archive. */
export interface Outcome {
  headline: string;
  report: string;
  validations: Validation[];
}

const LONGEST_TOP = 40;

/** Writes the bag as a zip. */
export async function writeArchive(target: string, name: string, contents: Contents, outcome: Outcome): Promise<void> {
  const { record } = contents;
  const payload = new Map(contents.files)
    .set(PATHS.report, bodyOf(outcome.report))
    .set(PATHS.premis, bodyOf(premisOf(contents, outcome.validations)));
  const checksums = Object.fromEntries([...payload].map(([path, { sha512 }]) => [path, sha512]));
  const stored: StoredRecord = { ...record, checksums };
  payload.set(PATHS.record, bodyOf(`${JSON.stringify(stored, null, 1)}\n`));
  const info: [string, string | undefined][] = [
    ['Bag-Software-Agent', `${record.tool.name} ${record.tool.version}`],
    ['Bagging-Date', record.date.slice(0, 10)],
    ['Internal-Sender-Identifier', `urn:uuid:${record.id}`],
    ['External-Description', record.work.title],
    ['External-Identifier', record.work.accession],
    ['Source-Organization', record.work.organization],
    ['Title', record.work.title],
    ['Artist', record.work.artist],
    ['Year', record.work.year],
    ['Medium', record.work.medium],
    ['Edition', record.work.edition],
    ['Credit-Line', record.work.creditLine],
    ['Rights', record.work.rights],
  ];
  const bag = makeBag(payload, info, readmeOf(record, outcome.headline));
  const top = new PortableNames().claim([...name.replace(/^[._]+/, '')].slice(0, LONGEST_TOP).join('') || 'archive');
  const dates = new Map(record.files.flatMap(({ path, modified }) => (modified ? [[path, new Date(modified)]] : [])));
  await writeZip(target, `${top}/`, bag, new Date(record.date), dates);
}
