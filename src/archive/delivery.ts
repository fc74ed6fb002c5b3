/** Checks and stores the web capture or package in which a work was delivered. */
import { PortableNames } from '../formats/portable-names.js';
import { FORMAT_NAMES, type Delivery } from '../input/deliveries/delivery.js';
import { PreserveError } from '../util/errors.js';
import { formatBytes } from '../util/limits.js';
import { list } from '../util/words.js';
import { checkBag, type ChecksumProblem } from './bag/check.js';
import { readManifests } from './bag/manifests.js';
import type { Contents } from './contents.js';
import type { Files } from './examination.js';
import { PATHS } from './paths.js';
import type { DeliveryRecord } from './record.js';

const FOLDER = `${PATHS.payload}delivery/`;
const LARGEST_KEPT = 100 * 2 ** 20;
const PROBLEMS_SHOWN = 10;

const PROBLEMS: Record<ChecksumProblem['problem'], string> = {
  changed: 'does not match its checksum',
  missing: 'is missing',
  added: 'is in no manifest',
  malformed: 'is malformed',
};

/** Rejects a bag that fails its manifests, and one of our own archives, which is not a work. */
export async function checkDeliveredBag(files: Files, piece: string): Promise<void> {
  if ([...files.keys()].some((name) => `/${name}`.endsWith(`/${PATHS.record}`))) {
    throw new PreserveError(
      `${piece} is a netart-preserve archive, not a work.`,
      `Check it with "netart-preserve verify", or see it with "netart-preserve play". "vendor" makes a new archive from it.`,
    );
  }
  const hasManifest = readManifests(files, 'manifest').length > 0;
  const problems = hasManifest
    ? (await checkBag(files)).map(({ path, problem }) => `${path} ${PROBLEMS[problem]}`)
    : ['it has no manifest in MD5 or SHA'];
  if (problems.length === 0) return;
  throw new PreserveError(
    `The bag ${piece} fails its own check: ${list([...new Set(problems)], PROBLEMS_SHOWN)}.`,
    'Ask whoever sent it for an undamaged copy. To take the files as they are, name the data folder of the unpacked bag.',
  );
}

/** Adds the delivered file to the archive, or the reason why only its checksum is there. */
export function keepDelivery({ record, files }: Contents, delivery: Delivery | undefined): void {
  const noted = record.work.delivery;
  if (!noted || !delivery?.body) return;
  if (delivery.isPrivate) noted.notKept = 'it holds a login, a cookie, a key or hidden files';
  else if (delivery.body.size > LARGEST_KEPT) noted.notKept = `it is larger than ${formatBytes(LARGEST_KEPT)}`;
  else files.set((noted.path = FOLDER + new PortableNames().claim(delivery.name)), delivery.body);
}

export function describeDelivery({ format, name, within, path, notKept }: DeliveryRecord): string {
  return [
    `${name}, a ${FORMAT_NAMES[format]}${within ? ` in a ${within}` : ''}.`,
    path && `It is kept as ${path}.`,
    notKept && `Only its checksum is kept, because ${notKept}.`,
    (format === 'mhtml' || format === 'webarchive') &&
      'A browser saves the page as it stood, so the work may have lost behaviour before it came.',
  ]
    .filter(Boolean)
    .join(' ');
}
