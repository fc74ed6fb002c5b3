/** What the checker's programs in a page offer to the code outside it. Only plain data crosses. */
import type { ExplorerApi, Manner } from './actions.js';
import type { EncoderApi } from './film.js';
import type { HealthObservation } from './health.js';

export interface ClockSettings {
  /** See `Conditions.clock`. */
  edition: number;
  seed: number;
  /** Added, modulo 1, to every random number: a half turns each of the work's choices into another. */
  shift: number;
  /** The date at the start, in milliseconds since 1970. */
  epoch: number;
  /** With scripts off no callback runs, ours included. */
  scripts: boolean;
  /** The engine cannot stop its own timeline, so the clock must hold each animation. */
  timelineRuns?: boolean;
}

export interface ClockStatus {
  /** Milliseconds until script next needs to run; `null` if it never does. */
  wake: number | null;
  /** Something was begun or finished outside the clock, which may lead to more. */
  hadActivity: boolean;
  /** The milliseconds that passed, where that is not for the caller to say. */
  passed?: number;
}

export interface Uses {
  chance: boolean;
  date: boolean;
}

export interface ClockApi {
  /** Moves time on, runs the timers that fall due, and then one animation frame. */
  step(span: number): Promise<ClockStatus>;
  /** For the first edition: takes the steps that the checker would, until `span` is over or something may have begun to load. */
  stride(span: number): Promise<ClockStatus>;
  /** Takes the steps of `span` in one task, so that nothing is drawn and no load ends between them. */
  slice(span: number): Promise<ClockStatus>;
  /** Takes step after step without drawing or waiting for the network, with animation frames of the given length. */
  fastForward(span: number, frameLength: number): Promise<ClockStatus>;
  /** Moves time on as sleep would: each timer runs, but only loops of `slow` milliseconds or more are run through. */
  leap(span: number, slow: number | null): Promise<ClockStatus>;
  /** Milliseconds until the last timer is due and the last sound has ended. */
  horizon(): number;
  /** Milliseconds until the last CSS or SMIL animation that has an end has reached it. */
  animationsLeft(): number;
  /** Whether a CSS animation is running, or there is SMIL. */
  isAnimated(): boolean;
  /** Waits for work that takes real time, such as decoding. */
  settle(): Promise<ClockStatus>;
  /** Makes the page ready for its picture. */
  present(): Promise<void>;
  /** Has all text drawn with fonts for the screen's density. */
  remakeFonts(): void;
  uses(): Uses;
}

export type Gesture = 'hover' | 'click' | 'drag' | 'wheel';

/** A point that may answer a gesture. */
export interface Target {
  id: number;
  gesture: Gesture;
  isTextField: boolean;
  /** Only CSS or SMIL answers there, or it is one of many things inside an element that listens. */
  kind: 'script' | 'declared' | 'delegate';
  x: number;
  y: number;
}

export interface Controls {
  targets: Target[];
  listensToKeys: boolean;
  scrollWidth: number;
  scrollHeight: number;
}

export interface CallSite {
  url: string;
  line: number;
}

/** Things that a page opened from disk may only do to files that the copy carries inside itself, or not at all. */
export type ApiUse =
  | 'reads-pixels'
  | 'reads-sound'
  | 'reads-styles'
  | 'reaches-into-frame'
  | 'starts-worker'
  | 'uses-webrtc'
  | 'reads-at-once'
  | 'writes-storage'
  | 'reads-cookies'
  | 'follows-history'
  | 'changes-address'
  | 'names-other-window';

/** Something that a work has asked the browser, and that another visitor would answer otherwise. */
export type Read = keyof Uses | 'screen' | 'database' | Manner;

export interface Observation extends HealthObservation {
  url: string;
  base: string;
  title: string;
  contentType: string;
  encoding: string;
  /** The document as scripts have left it, without the text of very long scripts that import nothing. */
  markup: string;
  /** It has, or has had, a script or a handler. */
  hasScripts: boolean;
  /** Why the browser could not read the document as a page. */
  malformed?: string;
  /** What elements failed to load, whatever the server answered. */
  failedLoads: string[];
  /** What failed to load in an element whose handler then dealt with that. */
  handledFailures: string[];
  /** CSS that scripts set, as `property: value` or whole rules. */
  scriptStyles: { css: string; site?: CallSite }[];
  apiUses: ApiUse[];
  removedUses: RemovedUse[];
}

/** A script read a member, or listened for an event, that browsers have dropped. */
export interface RemovedUse {
  name: string;
  site?: CallSite;
}

export const REMOVED_MEMBER =
  /^((normalizedP|animatedP|p)athSegList|createSVGPathSeg\w+|getPathSegAtLength|getTransformToElement|getCSSCanvasContext|createShadowRoot|registerElement|(moz|ms|o)MatchesSelector)$/;
/** By itself, or in a message such as "evt.getTarget is not a function". */
export const JAVA_ACCESSOR =
  /(?:^|\.)(get(?:Target|CurrentTarget|CurrentNode|OwnerDocument|RootElement|DocumentElement|FirstChild|LastChild|NextSibling|PreviousSibling|ParentNode|ChildNodes|NodeName|NodeValue|NodeType|TagName|Style|Length|Data|Client[XY]|Screen[XY]|KeyCode|CharCode)|set(?:Data|NodeValue))\b/;
export const SVG_OFFSET = /^offset(Width|Height|Left|Top|Parent)$/;
export const MUTATION_EVENT =
  /^DOM(Node(Inserted|Removed)((Into|From)Document)?|(Subtree|CharacterData|Attr)Modified)$/;

export const GEOMETRY_ATTRIBUTES = [
  'id',
  'd',
  'points',
  'x',
  'y',
  'width',
  'height',
  'x1',
  'y1',
  'x2',
  'y2',
  'transform',
];

export interface Shape {
  /** Its name and `GEOMETRY_ATTRIBUTES`, by which it is found in the file. */
  key: string;
  /** Its outline as path data. */
  path: string;
  /** From its own coordinates to CSS pixels. */
  matrix: [a: number, b: number, c: number, d: number, e: number, f: number];
  /** The width of its stroke in CSS pixels, across each axis. */
  stroke: { x: number; y: number };
}

/** An image, with its `url`, or an inline drawing, with its `viewBox`. */
export interface Icon {
  url?: string;
  viewBox?: string;
  width: number;
  height: number;
}

/** What scripts kept changing while the work was left alone. */
export interface Motion {
  elements: number;
  attributes: string[];
  insertions: number;
}

/** How a document is drawn before anyone touches it. */
export interface Survey {
  url: string;
  shapes: Shape[];
  icons: Icon[];
  motion: Motion;
}

export interface ProbeSettings {
  /** Whether `survey` will be called. */
  survey: boolean;
  /** Prefixed names that have no effect when a script sets them. */
  ignoredStyles: readonly string[];
  /** Pictures that will fail to load. The browser's sign for a broken one is hidden, or it would pass for the picture in another look. */
  lostPictures: readonly string[];
}

/** One way in which the document asks for text to be drawn. */
export interface TextStyle {
  families: string[];
  /** Those of `families` that have an `@font-face`. */
  webFonts: string[];
  sample: string;
}

/** Characters of a `<text>` that share a style. */
export interface Run {
  text: string;
  /** For each UTF-16 unit, where it starts on the baseline, and its angle in degrees. */
  places: { x: number; y: number; angle: number }[];
  size: number;
  /** Spaced letters form no ligatures. */
  isSpaced: boolean;
  paint: Record<string, string>;
  /** The index to give to `textElement`. */
  owner: number;
}

export interface Lettering {
  content: string;
  runs: Run[];
}

export interface ProbeApi {
  /** One for each `<text>` of the document. */
  lettering(): Lettering[];
  controls(most: number): Controls;
  /** If it `isLean`, its markup lacks the shapes that name no file. */
  observe(isLean: boolean): Observation;
  /** Since the last call. */
  takeReads(): Read[];
  hasWebGl(): boolean;
  survey(): Survey;
  textStyles(): TextStyle[];
  /** An element that the last call of `textStyles` or `lettering` told of. */
  textElement(index: number): unknown;
}

export type PageApi = ClockApi & ProbeApi & ExplorerApi & EncoderApi;

export const API_NAME = '__netartPreserveChecker';
/** A function that the engine gives to each realm, and that the clock takes out of the work's sight. */
export const HEARTBEAT_NAME = '__netartPreserveHeartbeat';

/** The length of an animation frame in milliseconds. */
export const TICK = 16;

/** How far the next step goes: to the tick on which script next runs, or to the end. */
export function nextStep(wake: number | null, left: number, tick = TICK): number {
  return wake === null ? left : Math.min(left, Math.max(1, Math.ceil(wake / tick)) * tick);
}
