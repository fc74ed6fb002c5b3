/** What a first visit tells of other conditions: whether they are worth a visit, and what such a visit may leave out. */
import type { Family } from './agenda.js';
import { screenTraits, storesUnseen } from './clues.js';
import type { Lead } from './code-map.js';
import type { Scout } from './scout.js';

export interface Hints {
  /** Code that could load something and has never run, though chance or the date may have it run. */
  occasionLeads: Pick<Lead, 'id'>[];
  screen: ReturnType<typeof screenTraits>;
  /** One media query asks for several of those traits at once. */
  needsMixtures: boolean;
  /** Waiting or touching has brought a file, or may under another seed. */
  hasLateLoads: boolean;
  /** They were tried, and neither brought anything nor could. Links are among them, since their pages are visited anyway. */
  dullFamilies: Set<string>;
  /** They seemed within reach, and none could be tried. */
  elusiveFamilies: Set<string>;
  /** The keys of the tasks that ran code which chooses a file. Two of 200 alike controls may be all that do. */
  favourites: Set<string>;
  /** The page may leave something for a later visit, though none was seen. */
  storesUnseen: boolean;
  /** The highest count that a branch which could load something waits for as the page opens. */
  awaitedVisits: number;
}

function isOfLinks({ tasks: [first] }: Family): boolean {
  return first?.offer.link !== undefined && !first.isSure;
}

function isElusive({ tried, tasks }: Family): boolean {
  return tried === 0 && tasks.some(({ wasBuried }) => !wasBuried);
}

function namesOf(families: readonly Family[]): Set<string> {
  return new Set(families.map(({ name }) => name));
}

/** `hidingQueries` are the media queries that bear on controls which were out of reach. */
export function hintsOf(
  { code, agenda, leads }: Scout,
  { hasWaitingGained, hidingQueries }: { hasWaitingGained: boolean; hidingQueries: readonly string[] },
): Hints {
  const families = [...agenda.families.values()];
  const isOpenLoad = (lead: Lead): boolean => code.isOpenLoad(lead);
  const isDull = ({ gains, opensDoors, tasks, tried, leads: own }: Family): boolean =>
    tried > 0 && gains === 0 && !opensDoors && !tasks.some(({ choosesFiles }) => choosesFiles) && !own.some(isOpenLoad);
  const openLoads = [...leads.values()].filter(isOpenLoad);
  const [branches, handlers] = [openLoads.filter(({ isByOccasion }) => isByOccasion), code.loadersByOccasion];
  const hasMetChoice = openLoads.length > 0 || code.hasLoadedByChoice;
  const queries = code.mayLoadOthers ? hidingQueries : [];
  return {
    occasionLeads: [...branches, ...handlers],
    screen: screenTraits([...(hasMetChoice ? code.ranText : []), ...queries].join('\n')),
    needsMixtures: queries.some((query) => Object.values(screenTraits(query)).filter(Boolean).length > 1),
    hasLateLoads:
      hasWaitingGained ||
      families.some((family) => family.gains > 0 && !isOfLinks(family)) ||
      branches.some(({ isLate }) => isLate),
    dullFamilies: namesOf(families.filter((family) => isOfLinks(family) || isDull(family))),
    elusiveFamilies: namesOf(families.filter(isElusive)),
    favourites: new Set(
      families.flatMap(({ tasks }) => tasks.flatMap(({ key, choosesFiles }) => (choosesFiles ? [key] : []))),
    ),
    storesUnseen: code.ownText.some(storesUnseen),
    awaitedVisits: Math.max(0, ...openLoads.map(({ isLate, awaits }) => (isLate ? 0 : awaits))),
  };
}
