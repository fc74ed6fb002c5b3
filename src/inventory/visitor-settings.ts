/** The checker has one language and one time zone. A work that names a file by either has others for other visitors. */
import type { Capture } from '../capture/capture.js';

const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
/** Common ones beside each language's likeliest. */
const OTHER_REGIONS = 'en-GB en-AU en-CA en-IN fr-CA fr-BE fr-CH de-AT de-CH es-MX es-AR pt-PT nl-BE zh-TW zh-HK';

/** One list for each spelling: `de`, `de-DE`, `de-de`, `de_DE` and `de_de`. */
function languages(): string[][] {
  const names = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
  const codes = LETTERS.flatMap((first) => LETTERS.map((second) => first + second)).filter((code) => names.of(code));
  const likeliest = codes.map((code) => `${code}-${new Intl.Locale(code).maximize().region}`);
  const tags = [...likeliest, ...OTHER_REGIONS.split(' ')];
  const joined = [tags, tags.map((tag) => tag.replace('-', '_'))];
  return [codes, ...joined.flatMap((list) => [list, list.map((tag) => tag.toLowerCase())])];
}

function timeZones(): string[][] {
  return [['UTC', ...Intl.supportedValuesOf('timeZone')]];
}

const SETTINGS = [
  { readBy: /\bnavigator\s*\??\.\s*\w*[lL]anguage|\bresolvedOptions\(\)\s*\.\s*locale\b/, values: languages },
  { readBy: /\bresolvedOptions\(\)\s*\.\s*timeZone\b/, values: timeZones },
];

/** All values of each setting that the work reads. Libraries count, since one may choose the translation. */
export function valuesOfSettings({ texts }: Pick<Capture, 'texts'>): string[][] {
  const files = [...texts.values()];
  return SETTINGS.flatMap(({ readBy, values }) => (files.some(({ text }) => readBy.test(text)) ? values() : []));
}
