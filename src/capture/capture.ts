import type { Conditions, Passage, RouteStep, Step } from '../browser/conditions.js';
import type { Navigation } from '../browser/gateway.js';
import type { ServerCall } from '../browser/responses.js';
import type { ScriptError } from '../browser/tab.js';
import type { FontUse, Frame } from '../browser/visit.js';
import type { Box } from '../compare/picture.js';
import type { RanScript } from '../explore/coverage.js';
import type { Suspect } from '../explore/tab-search.js';
import type { Trace } from '../explore/trace.js';
import type { CallSite, Observation, Survey } from '../page/api.js';
import type { Reference } from '../references/find.js';
import type { ImportMap } from '../references/import-map.js';
import type { Markup } from '../references/markup.js';
import type { Role } from '../references/roles.js';
import type { Delivery } from '../source/deliveries/delivery.js';
import type { Piece } from '../source/piece.js';
import type { Answer, Reply } from '../source/source.js';
import type { Syntax, Text } from '../text/text.js';
import type { PlayRecord } from './play-record.js';
import type { Reach } from './reach.js';

/** Everything that was learnt about a work. Rules and copies are made from this alone, without a browser. */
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
  /** The start page first, and any plays last. */
  pages: PageCapture[];
  /** Pages of the work that were left unvisited, and why. */
  skippedPages: { url: string; reason: string }[];
  resources: Map<string, Resource>;
  texts: Map<string, TextFile>;
  importMap: ImportMap;
  serverCalls: (ServerCall & { site?: CallSite })[];
}

export interface Environment {
  browser: string;
  os: string;
  /** The installed faces in which some of the work's text was drawn. */
  fonts: string[];
}

export interface Resource {
  url: string;
  answer: Answer;
  /** Its other answers, which scripts chose by request headers that its `Vary` names. */
  variants?: Reply[];
  roles: Role[];
  /** The browser asked for it. Otherwise it is only referred to. */
  requested: boolean;
  /** It was asked for in the course of a baseline, and not only by exploring. */
  isInBaseline?: boolean;
  /** The places that name it or asked for it. */
  sites: CallSite[];
  /** Why the browser would not use it. */
  refusal?: string;
  /** An image that moves. */
  isAnimated?: boolean;
  /** It was asked for only under one seed and date, though others were tried. */
  isFleeting?: boolean;
}

/** A page, style sheet or script, read. */
export interface TextFile extends Text {
  url: string;
  syntax: Syntax;
  markup?: Markup;
  /** What its relative references resolve against. */
  base: string;
  references: Reference[];
  lineAt(offset: number): number;
}

export interface BaselineFrame extends Frame {
  /** Where runs of the original differ from each other. */
  unstable: Box[];
}

/** The frames of one page, and all that is needed to make them again. */
export interface Baseline {
  url: string;
  /** The pages that are passed first, for the cookies and storage that they leave. */
  approach: Passage[];
  score: Step[];
  frames: BaselineFrame[];
  errors: ScriptError[];
  /** The original has been shown again, to see where it does not repeat. */
  isControlled?: boolean;
  /** Why nothing can be proved by comparing with these frames. */
  unverifiable?: string;
}

/** A visitor with a seed, a date and a screen that nothing else has used. */
export interface Stranger {
  conditions: Conditions;
  /** Device pixels to a CSS pixel. */
  scale: number;
}

export interface StrangerVisit extends Stranger {
  /** One for each route. */
  traces: Trace[];
}

export interface Exploration {
  /** Of the work's own time. */
  seconds: number;
  gestures: number;
  seeds: number;
  screens: number;
  /** Later visits by the same visitor. */
  returns: number;
  /** The pages that were examined in its frames and pop-ups. */
  innerPages: string[];
  /** `left`, in sentences. */
  cutShort: string[];
  /** What was still to do, or still coming, when a budget ended it. */
  left: { controls: number; time: boolean; seeds: boolean; returns: boolean; outsideFiles: boolean };
}

/** What becomes of a page's picture when something is taken away or changed. */
export interface Trial {
  kind: 'scripts' | 'chance' | 'host' | 'dependency' | 'fonts' | 'prefixes' | 'repair' | 'silence';
  /** The host, URL or repair. */
  subject?: string;
  /** In the frame where it is largest: for a loss its `Loss.share`, and else the share of the drawn area that changes. */
  share: number;
  /** For a loss: the shares of the visible detail that are gone, and that have moved or changed their look. */
  gone?: number;
  altered?: number;
  /** The change shows only once the work is touched. */
  onceTouched?: boolean;
  /** A script throws that did not before. */
  throws?: boolean;
  /** The work makes sound, and did not before. */
  addsSound?: boolean;
  before: Buffer;
  after: Buffer;
}

/** An uncaught error or a missing file. */
export interface Incident {
  /** The message, or the address without its query. */
  subject: string;
  /** Otherwise the budget ended before it was known whether a visitor meets it. */
  isMet: boolean;
  /** What a visitor does to meet it, after opening the page. */
  steps: string[];
  /** What was seen to come of an error. */
  loss?: 'stops-moving' | 'dead-control';
}

export interface PageCapture extends Baseline {
  isBlank: boolean;
  /** Why the render was cut short. */
  interruption?: string;
  /** Its documents at the last timed frame, the top one first; then whatever later visits saw. */
  observations: Observation[];
  surveys: Survey[];
  /** What it asked for in the course of its baseline. */
  loaded: string[];
  fonts: FontUse[];
  navigations: Navigation[];
  uses: { chance: boolean; date: boolean };
  exploration: Exploration;
  /** Where exploring went, each route from a fresh tab. */
  routes: RouteStep[][];
  /** Each script that it ran while it was explored, with the parts that never did. */
  scripts: RanScript[];
  /** What went wrong while it was explored. */
  suspects: Suspect[];
  /** What went wrong at a person's pace, or could not be tried at that pace. */
  incidents: Incident[];
  /** Of its baseline. See `Visit.cost`. */
  cost: number;
  /** That was over the limit, so the baseline has fewer frames or gestures than usual. */
  isHurried: boolean;
  stranger?: StrangerVisit;
  /** Present if the score is a person's play, which begins on this page. */
  play?: PlayRecord;
  trials: Trial[];
  /** For a page that tests for plug-ins: its documents as they are, and when it is told that it has them. */
  plugInTrial?: Record<'without' | 'with', Observation[]>;
}
