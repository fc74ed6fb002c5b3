/** A folder's files are all kept, but what they name elsewhere is known only of those that were met. */
import { typeOfName } from '../formats/media-type.js';
import { lastNameIn } from '../references/urls.js';
import { pageUrl } from '../source/addresses.js';
import type { Piece } from '../source/piece.js';
import { readBody } from '../storage/body.js';
import type { AddressPatterns } from './address-patterns.js';
import { matcherOf } from './forms.js';
import type { Inventory } from './inventory.js';
import { addressesInText, LARGEST_LIST } from './listed-files.js';

const TEXT_TYPE = /^text\/|xml$|json$|javascript$/;

/** The outside addresses in those of the folder's texts that a script could name, and no visit asked for. */
export async function namedByUnmetFiles(
  { resources }: Inventory,
  { files, base }: Piece,
  { ownForms, fileNames }: AddressPatterns,
): Promise<string[]> {
  if (!files || ownForms.length + fileNames.length === 0) return [];
  const [names, matchers] = [new Set(fileNames.map(lastNameIn)), ownForms.map((form) => matcherOf(form))];
  const unmet = (await files.list()).names.filter((name) => {
    const url = pageUrl(name, base);
    if (resources.has(url) || !TEXT_TYPE.test(typeOfName(name) ?? '')) return false;
    return names.has(lastNameIn(name)) || matchers.some((matcher) => matcher.test(url));
  });
  const found: string[][] = [];
  for (const name of unmet) {
    const body = (await files.find(name))?.body;
    if (body && body.size <= LARGEST_LIST) found.push(addressesInText(readBody(body).toString()));
  }
  return found.flat();
}
