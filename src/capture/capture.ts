import type { Conditions, PrecedingPage, RouteStep, Step } from '../browser/conditions.js';
import type { Navigation } from '../browser/gateway.js';
import type { CallSite, Observation, Survey } from '../browser/page/probe/api.js';
import type { ServerCall } from '../browser/responses.js';
import type { ScriptError } from '../browser/tab.js';
import type { FontUse, Screenshot } from '../browser/visit.js';
import type { Reference } from '../formats/references/find.js';
import type { ImportMap } from '../formats/references/import-map.js';
import type { Markup } from '../formats/references/markup.js';
import type { Role } from '../formats/references/roles.js';
import type { Syntax, Text } from '../formats/text.js';
import type { Delivery } from '../input/deliveries/delivery.js';
import type { Piece, ReferencePicture } from '../input/piece.js';
import type { Answer, Reply } from '../input/source.js';
import type { Box } from './compare/picture.js';
import type { RanScript } from './explore/coverage.js';
import type { Suspect } from './explore/tab-search.js';
import type { Trace } from './explore/trace.js';
import type { PlayRecord } from './play-record.js';

/** Everything that was learnt about a work. Rules and the copy are computed from this alone, without a browser. */
export interface Capture extends Reach {
  work: Pick<Piece, 'name' | 'kind' | 'entry' | 'base'> & {
    delivery?: Pick<Delivery, 'format' | 'name' | 'within'> & { size?: number; sha512?: string };
  };
  environment: Environment;
  conditions: Conditions;
  scope: {
    at: number[];
    explore: number;
    budget: number;
    depth: number;
    maxPages: number;
    include: string[];
    exclude: string[];
  };
  /** The start page first, and any recorded plays last. */
  pages: PageCapture[];
  /** Pages of the work that were left unvisited, and why. */
  skippedPages: { url: string; reason: string }[];
  resources: Map<string, Resource>;
  texts: Map<string, TextFile>;
  importMap: ImportMap;
  serverCalls: (ServerCall & { site?: CallSite })[];
  reference?: ReferenceCheck;
}

export const REFERENCE_OUTCOMES = ['alike', 'unclear', 'another-drawing'] as const;

/** How the work compares with a picture from its own day. */
export interface ReferenceCheck {
  outcome: (typeof REFERENCE_OUTCOMES)[number];
  /** From 0 to 1. */
  likeness: number;
  /** Why a low likeness proves nothing. */
  doubt?: string;
  origin: ReferencePicture['origin'];
  file: Pick<ReferencePicture, 'body' | 'type'>;
  /** As PNG: the picture, and the screenshot that is most like it. */
  before: Buffer;
  after: Buffer;
}

export const EDITION_CAUSES = ['chance', 'date'] as const;

/** What chooses the output of a generative work. */
export interface Editions {
  /** What the work reads anew on each visit. */
  causes: (typeof EDITION_CAUSES)[number][];
  /** `seen`: each cause changed the picture. `together`: they did so when changed at once. `untried`: it was too slow. */
  evidence: 'seen' | 'together' | 'untried';
  /** The parameters of its address whose value chooses the picture, as `name=value`. */
  parameters: string[];
  /** The parameters that it looks for, and that its address does not have. */
  unset: string[];
  /** The label says how to get the picture again. */
  others: { label: string; png: Buffer }[];
}

export interface Environment {
  browser: string;
  os: string;
  /** The installed fonts that were used for the work's text. */
  fonts: string[];
}

export interface Resource {
  url: string;
  answer: Answer;
  /** Its other responses, which scripts selected through the request headers that its `Vary` names. */
  variants?: Reply[];
  roles: Role[];
  /** The browser requested it. Otherwise it is only referred to. */
  requested: boolean;
  /** It was requested during a baseline, and not only by exploring. */
  isInBaseline?: boolean;
  /** The places that refer to it or requested it. */
  sites: CallSite[];
  /** Why the browser blocked it or could not use it. */
  refusal?: string;
  /** An animated image. */
  isAnimated?: boolean;
  /** It was requested under only one of the seeds and dates that were tried. */
  isSeedSpecific?: boolean;
}

/** A decoded and parsed page, style sheet or script. */
export interface TextFile extends Text {
  url: string;
  syntax: Syntax;
  markup?: Markup;
  /** What its relative references resolve against. */
  base: string;
  references: Reference[];
  lineAt(offset: number): number;
}

export interface BaselineScreenshot extends Screenshot {
  /** The regions in which runs of the original differ from each other. */
  unstable: Box[];
}

/** The screenshots of one page, and everything needed to take them again. */
export interface Baseline {
  url: string;
  /** The pages to visit first, for the cookies and storage that they set. */
  precedingPages: PrecedingPage[];
  replayScript: Step[];
  screenshots: BaselineScreenshot[];
  errors: ScriptError[];
  /** The original has been rendered again, to find its unstable regions. */
  hasRepeatRuns?: boolean;
  /** Why a comparison with these screenshots would prove nothing. */
  unverifiable?: string;
}

/** The conditions of the holdout visit: a seed, a date and a screen that the capture never used. */
export interface Holdout {
  conditions: Conditions;
  /** The device pixel ratio. */
  scale: number;
}

export interface HoldoutVisit extends Holdout {
  /** One for each route. */
  traces: Trace[];
}

export interface Exploration {
  /** Of virtual time. */
  seconds: number;
  gestures: number;
  seeds: number;
  screens: number;
  /** Return visits with the same cookies and storage. */
  returns: number;
  /** The pages that were examined in its iframes and pop-ups. */
  innerPages: string[];
  /** `left`, in sentences. */
  cutShort: string[];
  /** What was left undone when a budget ran out. */
  left: { controls: number; time: boolean; seeds: boolean; returns: boolean; outsideFiles: boolean };
}

/** How a page's screenshots change when something is blocked, altered or repaired. */
export interface Trial {
  kind:
    'scripts' | 'chance' | 'host' | 'dependency' | 'fonts' | 'prefixes' | 'repair' | 'silence' | 'rehearsal' | 'sealed';
  /** The host, URL or repair. */
  subject?: string;
  /** For a rehearsal: the features that were taken away together. */
  subjects?: string[];
  /**
   * Its largest value over the screenshots: `Loss.share` for a loss, otherwise the fraction of drawn pixels that
   * change.
   */
  share: number;
  /** For a loss: the fractions of the visible detail that are gone, and that are altered. */
  gone?: number;
  altered?: number;
  /** The change appears only after a gesture. */
  onceTouched?: boolean;
  /** For a loss with no `share`: only the empty screenshots from before the work has drawn itself change. */
  changesStart?: boolean;
  /** A script throws a new error. */
  throws?: boolean;
  /** The work makes sound, and did not before. */
  addsSound?: boolean;
  before: Buffer;
  after: Buffer;
}

/** An uncaught error or a missing file. */
export interface Incident {
  /** The error message, or the URL without its query. */
  subject: string;
  /** It happened at a person's pace. If false, the budget ran out before that could be tested. */
  isConfirmed: boolean;
  /** The steps that cause it, after opening the page. */
  steps: string[];
  /** The observed consequence of an error. */
  loss?: 'stops-moving' | 'dead-control';
}

export interface PageCapture extends Baseline {
  isBlank: boolean;
  /** Why the render ended early. */
  interruption?: string;
  /** Its documents at the last timed screenshot, the top one first, and then those of later visits. */
  observations: Observation[];
  surveys: Survey[];
  /** The URLs that it requested during its baseline. */
  loaded: string[];
  fonts: FontUse[];
  navigations: Navigation[];
  /** The deprecated features that the browser reported. */
  deprecations: { type: string; site?: CallSite; isInBaseline: boolean }[];
  uses: { chance: boolean; date: boolean };
  exploration: Exploration;
  /** The routes that exploring took, each from a fresh tab. */
  routes: RouteStep[][];
  /** Each script that ran during exploring, with the parts that never did. */
  scripts: RanScript[];
  /** The errors and missing files that exploring met. */
  suspects: Suspect[];
  /** Those that were confirmed at a person's pace, or could not be tested. */
  incidents: Incident[];
  /** The baseline's cost. See `Visit.cost`. */
  cost: number;
  /** The cost was over the limit, so the baseline has fewer animation frames or gestures than usual. */
  isHurried: boolean;
  holdout?: HoldoutVisit;
  /** Present if the replay script is a recorded play that starts on this page. */
  play?: PlayRecord;
  trials: Trial[];
  /** For a page that tests for plug-ins: its documents as they are, and with the plug-ins faked. */
  plugInTrial?: Record<'without' | 'with', Observation[]>;
}

export interface HeldBack {
  url: string;
  reason: string;
  /**
   * It is a static file or page that the work needs, so the copy lacks it. A server program may only have side effects.
   */
  isLacking: boolean;
}

export const ENDINGS = ['exhausted', 'budget', 'pages', 'held-back'] as const;

export type Ending = (typeof ENDINGS)[number];

/** How much of a work was seen. It is `complete` only if there is no reason to doubt that. See docs/verdicts.md. */
export interface Reach {
  reach: 'complete' | 'partial';
  unreached: {
    pages: number;
    controls: number;
    /** On some page, the clock was stopped while more could still come. */
    time: boolean;
    /** What ended the search. Absent in archives of version 0.1.0. */
    endedBy?: Ending;
    /** The share of the work's own code that never ran. Absent if it has none. */
    code?: number;
    /** The requests that were not sent to a live site. Absent if there are none. */
    heldBack?: HeldBack[];
    /** Why it is partial, in sentences. */
    reasons: string[];
    /** There is evidence that the copy lacks something. This fails a check. */
    copyLacks: boolean;
  };
}
