/** Tells what each column of a table holds, by its heading and, where that is not enough, by its values. */
import { PreserveError } from '../../util/errors.js';
import { list } from '../../util/words.js';

/** Headings in lower case, letters only. Of two columns for one field, the earlier pattern wins. */
const HEADINGS = {
  piece: [/^(piece|work|address|source|directory)$/, /^(work|artwork|source)?(url|path|folder|file)(name|path)?$/],
  name: [/^(name|out|archive)$/],
  entry: [/^entry$/, /^(start|entry)page$/],
  base: [/^base$/],
  mirror: [/^mirror$/],
  title: [/^title$/, /^(artwork|work|object|primary)?titles?(of(the)?(art)?work)?$/],
  artist: [/^artist$/, /^(artist|creator|maker|author)s?(names?|maker)?$/],
  year: [/^year(made|created|ofcreation)?$/, /^(object|creation|display)?dated?$/],
  medium: [/^medi(um|a)$/, /^(materials?|techniques?|materials?(and)?techniques?)$/],
  edition: [/^edition(number|no|nr)?$/],
  creditLine: [/^credit(line)?$/],
  accession: [/^acc(ession)?(number|num|no|nr|id)?$/, /^(object|obj|inventory|inv)(number|num|no|nr)$/, /^objectid$/],
  organization: [/^organi[sz]ation$/, /^(institution|museum)$/],
  rights: [/^rights$/, /^(copyright|rightsstatement|licen[cs]e)$/],
};
/** To a registrar these may mean a title, a donor or a street. */
const VAGUE = /^(work|source|address)$/;

export type Field = keyof typeof HEADINGS;

export interface Column {
  heading: string;
  /** Absent if the column was ignored. */
  readAs?: Field;
}

const FIELDS = Object.keys(HEADINGS) as Field[];

function plain(heading: string): string {
  return heading
    .toLowerCase()
    .replace('#', 'no')
    .replace(/[^a-z]/g, '');
}

export function fieldOf(heading: string): Field | undefined {
  return FIELDS.find((field) => HEADINGS[field].some((pattern) => pattern.test(plain(heading))));
}

/** Several columns may share the job, as "URL" and "Folder" do, as long as no row fills two of them. */
function chooseWorkColumns(headings: string[], rows: string[][], isPlace: (value: string) => boolean): number[] {
  const candidates = [...headings.keys()].filter((index) => fieldOf(headings[index] ?? '') === 'piece');
  const holdsPlaces = (index: number): boolean => rows.some((row) => row[index] && isPlace(row[index]));
  const isCalled = (pattern: RegExp, index: number): boolean => pattern.test(plain(headings[index] ?? ''));
  const overlap = (columns: number[]): boolean => rows.some((row) => columns.filter((index) => row[index]).length > 1);
  const likely = candidates.filter((index) => !isCalled(VAGUE, index) || holdsPlaces(index));
  const rivals = likely.length > 0 ? likely : candidates;
  if (!overlap(rivals)) return rivals;
  const named = rivals.filter((index) => isCalled(/^piece$/, index));
  if (named.length === 1) return named;
  throw new PreserveError(
    `The columns ${list(rivals.map((index) => `"${headings[index]}"`))} could each name the work.`,
    'Give the right one the heading "piece".',
  );
}

/** `isPlace` says whether a value is an address or names something on disk. */
export function readColumns(headings: string[], rows: string[][], isPlace: (value: string) => boolean): Column[] {
  const chosen = new Map<number, Field>(chooseWorkColumns(headings, rows, isPlace).map((index) => [index, 'piece']));
  for (const field of FIELDS.filter((each) => each !== 'piece')) {
    const matching = HEADINGS[field].flatMap((pattern) =>
      [...headings.keys()].filter((index) => pattern.test(plain(headings[index] ?? ''))),
    );
    const best = matching.find((index) => rows.some((row) => row[index])) ?? matching[0];
    if (best !== undefined) chosen.set(best, field);
  }
  return headings.map((heading, index) => ({ heading, readAs: chosen.get(index) }));
}
