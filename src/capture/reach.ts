import { sum } from '../lists.js';
import { count, list, percent, shorten } from '../words.js';
import type { Capture, Exploration, PageCapture } from './capture.js';
import { nameOfUrl } from './lookups.js';
import { hasRepeated, PASSWORD_MARK, type PlaySummary } from './play-record.js';

/** How much of a work was seen. It is `complete` if exploring ended because nothing new came, and not on a budget. */
export interface Reach {
  reach: 'complete' | 'partial';
  unreached: {
    pages: number;
    controls: number;
    /** On some page, the work's time was not run to where nothing more came. */
    time: boolean;
    /** The share of the functions in the work's own scripts that never ran. Absent if it has none. */
    code?: number;
    /** Why it is partial, in sentences. */
    reasons: string[];
    /** There is evidence that the copy lacks something. This fails a check. */
    copyLacks: boolean;
  };
}

/** What came of guessing at the addresses that a work's scripts build. */
export interface Guesses {
  /** Files of a pattern that a host had, and exploring never asked for. */
  found: string[];
  /** Forms of address that a script builds, and of which no file is known: `https://a.example/dreams/….svg`. */
  unmet: string[];
  /** Those of which files are known, and nothing tells what others there may be: `papers/….svg`, met as `papers/1998.svg`. */
  openEnded: string[];
  /** Hosts and folders that the work names by themselves, and from which it was not seen to ask for anything. */
  unusedPlaces: string[];
  /** Scripts and data that may name files, and are too large to be read for them. */
  unread: string[];
  /** They were still coming when the guesses ran out. */
  isCutShort: boolean;
}

export function noGuesses(): Guesses {
  return { found: [], unmet: [], openEnded: [], unusedPlaces: [], unread: [], isCutShort: false };
}

const MUCH_CODE = 1 / 3;

function shareNeverRun(visits: readonly ReadonlyMap<string, boolean>[]): number | undefined {
  const all = new Map<string, boolean>();
  for (const functions of visits) for (const [id, hasRun] of functions) all.set(id, hasRun || all.get(id) === true);
  return all.size === 0 ? undefined : [...all.values()].filter((hasRun) => !hasRun).length / all.size;
}

export function describeSkipped(skippedPages: Capture['skippedPages']): string[] {
  return [...new Set(skippedPages.map(({ reason }) => reason))].map((reason) => {
    return `Not visited: ${count(skippedPages.filter((page) => page.reason === reason).length, 'page')} ${reason}.`;
  });
}

const ONLY_A_STILL =
  'An MHTML file holds a page as it stood, mostly without its scripts, so what the work did may be lost. Ask for its files or a WARC.';

const AWAITS_PAINT =
  'The work asks to be told when its elements are painted. That happens in real time, so what it does afterwards may have been missed.';

/** A monitoring library asks too, but a page that marks no element tells it nothing. */
function awaitsPaint({ observations }: PageCapture): boolean {
  return observations.some(
    ({ apiUses, markup }) => apiUses.includes('times-elements') && /\selementtiming=/.test(markup),
  );
}

/** What a budget left of one page, in sentences. `explore` is the option of that name. */
export function describeLeft(left: Exploration['left'], explore: number): string[] {
  const { controls, time, seeds, returns, outsideFiles } = left;
  const budget = explore === 0 ? 'because of --explore 0' : 'when the budget for one page ran out';
  return [
    controls > 0 && `${count(controls, 'control was', 'controls were')} left untried or unfinished, ${budget}.`,
    time && `The work was left while still running, ${budget}.`,
    seeds && 'Other seeds were still bringing something new when the last was tried.',
    returns && 'The work remembers its visitor, and may show more on later visits than were made.',
    outsideFiles && 'Files from outside the folder were still coming, so the copy lacks some.',
  ].filter((sentence) => sentence !== false);
}

export function describeLeftOfPlay({ seeds, outsideFiles }: Exploration['left']): string[] {
  const more = outsideFiles
    ? 'They were still coming, so the copy lacks some.'
    : 'Those found are kept, and there may be more.';
  return seeds ? [`With other luck or on another date, a play loads other files from outside the folder. ${more}`] : [];
}

function describeUnmet({ unmet }: Guesses): string[] {
  const forms = list(unmet.map((form) => shorten(form)));
  return unmet.length === 0
    ? []
    : [
        `A script builds addresses of the form ${forms}, and no such file was found. If there are any, the copy lacks them.`,
      ];
}

/** Where a guess was right, `describeGuesses` says as much. */
function describeOpenEnded({ openEnded, found }: Guesses): string[] {
  if (openEnded.length === 0 || found.length > 0) return [];
  const forms = list(openEnded.map((form) => shorten(form)));
  return [
    `A script works out addresses of the form ${forms}. Those that were met are kept. If it can name others, the copy lacks them.`,
  ];
}

function describeUnusedPlaces({ unusedPlaces }: Guesses): string[] {
  const [first, ...others] = unusedPlaces.map((place) => shorten(place));
  if (first === undefined) return [];
  const places = others.length === 0 ? first : `${first} and ${count(others.length, 'other place')}`;
  return [
    `The work names ${places}, from which nothing was loaded, and some of its code never ran. If that loads files from there, the copy lacks them.`,
  ];
}

function describeUnread({ unread }: Guesses): string[] {
  if (unread.length === 0) return [];
  const files = list(unread.map((url) => shorten(url)));
  return [
    `Too large to be searched for the names of files: ${files}. If the work can load others than were met, the copy may lack them.`,
  ];
}

function describeGuesses({ found, isCutShort }: Guesses): string[] {
  const [first] = found;
  if (first === undefined) return [];
  const kept = `${count(found.length, 'file')} that exploring never met, such as ${shorten(first)}, could be guessed from how a script names them and ${found.length === 1 ? 'was' : 'were'} kept.`;
  return [
    `${kept} ${isCutShort ? 'They were still coming when the guesses ran out, so the copy most likely lacks some.' : 'There may be more: ask the artist for the files, and supply them with --mirror.'}`,
  ];
}

function describeUnrepeated({ password, unmetFiles, unmetFunctions }: PlaySummary): string {
  const [first = ''] = unmetFiles;
  const unmet = [
    first && `${count(unmetFiles.length, 'file')}, such as ${shorten(nameOfUrl(first))}`,
    unmetFunctions > 0 && `${unmetFunctions} of the work's functions`,
  ].filter((part) => part !== '' && part !== false);
  const sentences = [
    password
      ? 'A play is repeated only up to where a password was typed, which is not stored.'
      : 'The work did not repeat under the gestures of a play.',
    unmet.length > 0 && `The repeat did not come to ${unmet.join(', nor to ')}.`,
    first && 'All files are kept and held to their checksums, but that part was not seen in the copy.',
    password === 'in-address' &&
      `An address held the password. It is kept with "${PASSWORD_MARK}" in its place, so the copy does not answer to the real one.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

/** `functions` tells, for each visit, whether each of the work's own functions ran. */
export function reachOf(
  { work, pages, skippedPages }: Pick<Capture, 'work' | 'pages' | 'skippedPages'>,
  functions: readonly ReadonlyMap<string, boolean>[],
  guesses = noGuesses(),
): Reach {
  const anyLeft = (kind: 'time' | 'outsideFiles'): boolean => pages.some(({ exploration }) => exploration.left[kind]);
  const controls = sum(pages.map(({ exploration }) => exploration.left.controls));
  const plays = pages.flatMap(({ play }) => play ?? []);
  const code = shareNeverRun(functions);
  const reasons = [
    ...describeSkipped(skippedPages),
    ...new Set(pages.flatMap(({ exploration }) => exploration.cutShort)),
    ...describeGuesses(guesses),
    ...describeUnmet(guesses),
    ...describeOpenEnded(guesses),
    ...describeUnread(guesses),
    ...(code ? describeUnusedPlaces(guesses) : []),
    ...new Set(plays.filter((play) => !hasRepeated(play)).map(describeUnrepeated)),
    ...(pages.some(({ interruption }) => interruption) ? ['A page could not be examined to its end.'] : []),
    ...(pages.some(awaitsPaint) ? [AWAITS_PAINT] : []),
    ...(work.delivery?.format === 'mhtml' ? [ONLY_A_STILL] : []),
  ];
  return {
    reach: reasons.length === 0 ? 'complete' : 'partial',
    unreached: {
      pages: skippedPages.length,
      controls,
      time: anyLeft('time'),
      code,
      reasons,
      copyLacks:
        anyLeft('outsideFiles') ||
        plays.some(({ password }) => password === 'in-address') ||
        guesses.isCutShort ||
        (work.kind === 'url' && skippedPages.length > 0),
    },
  };
}

/** The reasons for a partial reach stand apart, in `unreached.reasons`. */
export function describeReach({ reach, unreached: { code } }: Reach): string {
  const sentences = [
    reach === 'complete' ? 'Exploring ended because nothing new came.' : 'Not all of the work was seen.',
    code === 0 && "All of the work's own functions ran.",
    code && `Of the work's own functions, ${percent(code)} never ran.`,
    (reach === 'partial' || (code ?? 0) > MUCH_CODE) &&
      'A person can play the rest into an archive with "netart-preserve record".',
  ];
  return sentences.filter(Boolean).join(' ');
}
