/** What the probe in the page and its driver share. All values are JSON. */
import type { Modifier } from '../actions.js';
import type { Uses } from '../clock/api.js';

/** An element that embeds a file for the browser or a plug-in. Unused fallback content is not listed. */
export interface Embed {
  /** `embed`, `object`, `applet`, `bgsound`, a frame, or an `audio` or `video` that could not play. */
  tag: string;
  /** Absolute. Empty if it has no file, as when a script creates it only to test for a plug-in. */
  url: string;
  /** Absolute URLs that only a plug-in would load: from a `<param>` or `<bgsound>`, or an applet's code. */
  plugInFiles: string[];
  /** Its `type`, in lower case. */
  type: string;
  /** Its `classid`, which names an ActiveX control or a Java class. */
  classId: string;
  /** Only a `<param>` names the file. Browsers no longer read those. */
  isNamedByParam: boolean;
  /** It takes up no more than a few pixels, so it is there for its sound or for a script. */
  isTiny: boolean;
  /** It is allowed to call the page's scripts. */
  isScriptable: boolean;
  /** Its fallback content has a drawing, a player or an iframe. */
  hasRealFallback: boolean;
}

/** An `AudioContext`, or an audio or video element that was played unmuted. */
export interface SoundUse {
  /** The file. An `AudioContext` has none. */
  url?: string;
  site?: CallSite;
  /** It started before any gesture, so a visitor's browser would block it. */
  isEarly: boolean;
  /** It was started or resumed after a gesture, or it has visible controls. */
  isResumed: boolean;
}

export interface HealthObservation {
  embeds: Embed[];
  /** The number of visible SVG elements, canvases and players. */
  drawings: number;
  /** The beginning of the text that a visitor can read. */
  text: string;
  sounds: SoundUse[];
  /** Shapes whose CSS transform origin lies outside them, and how many of those end up off screen. */
  offCentre: { shapes: number; unseen: number };
  /** The devices that the work asked for, such as "the camera or microphone". */
  devices: string[];
  /** The errors with which this browser denied such requests, as `Name: message`. */
  denials: string[];
  /** The four-letter codes of common MP4 codecs that this browser cannot play. */
  missingCodecs: string[];
  /** The absolute URLs of shapes, paints and filters that visible elements use from other documents. */
  externalSprites: string[];
  /** The ids that a visible `<use>` refers to in its own document, and that do not exist. */
  danglingIds: string[];
  /**
   * The number of visible shapes with `NaN` or `undefined` in a numeric attribute, and such words in the visible text.
   */
  invalidNumbers: { shapes: number; words: string[] };
  /** The URLs that a script read as JSON. */
  readAsJson: string[];
}

/** The page API's method that blocks sound until a gesture, as a visitor's browser does. */
export const WITHHOLD_SOUND = 'withholdSound';

export type Gesture = 'hover' | 'click' | 'drag' | 'wheel';

/** A point that may respond to a gesture. */
export interface Target {
  id: number;
  gesture: Gesture;
  /** `declared`: only CSS or SMIL responds. `delegate`: it is one of many children of an element with a listener. */
  kind: 'script' | 'declared' | 'delegate';
  x: number;
  y: number;
}

export interface Widgets {
  targets: Target[];
  listensToKeys: boolean;
  scrollWidth: number;
  scrollHeight: number;
}

export interface CallSite {
  url: string;
  line: number;
}

/** APIs that a page opened from `file:` can use only on files embedded in the copy, or not at all. */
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

/** An input that the work has read and that differs between visitors. */
export type Read = keyof Uses | 'screen' | 'database' | Modifier;

export interface Observation extends HealthObservation {
  url: string;
  base: string;
  title: string;
  contentType: string;
  encoding: string;
  /** The serialised DOM, without the text of very long scripts that import nothing. */
  markup: string;
  /** It has, or has had, a script or a handler. */
  hasScripts: boolean;
  /** The parser's error, if the document is not well-formed. */
  malformed?: string;
  /** The URLs for which an element fired `error`, whatever the server answered. */
  failedLoads: string[];
  /** Those failed URLs whose element had an error handler that dealt with it. */
  handledFailures: string[];
  /** CSS that scripts set, as `property: value` or whole rules. */
  scriptStyles: { css: string; site?: CallSite }[];
  apiUses: ApiUse[];
  removedUses: RemovedUse[];
  /** The parameters that scripts have looked up in the page's own query. */
  soughtParameters: string[];
  isInQuirksMode: boolean;
  /** This browser has no XSLT. */
  lacksXslt: boolean;
}

/** A script read a member, or listened for an event, that browsers have dropped. */
export interface RemovedUse {
  name: string;
  site?: CallSite;
}

/** The name of a `RemovedUse` of `Math.pow` to decode a seed. */
export const SEED_POWER = 'Math.pow';

export const REMOVED_MEMBER =
  /^((normalizedP|animatedP|p)athSegList|createSVGPathSeg\w+|getPathSegAtLength|getTransformToElement|getCSSCanvasContext|createShadowRoot|registerElement|(moz|ms|o)MatchesSelector)$/;

/** Matches a Java-style accessor by itself, or in a message such as "evt.getTarget is not a function". */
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
  /** Its tag name and `GEOMETRY_ATTRIBUTES`, for finding it in the source. */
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

/** How a document is drawn before any input. */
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
  /**
   * Images that will fail to load. Their broken-image icon is hidden, or it would be measured as a changed image and
   * not a lost one.
   */
  lostPictures: readonly string[];
}

/** One distinct font setting in the document. */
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

export interface TextLayout {
  content: string;
  runs: Run[];
}

export interface ProbeApi {
  /** One for each `<text>` of the document. */
  textLayouts(): TextLayout[];
  widgets(most: number): Widgets;
  /** With `isLean`, shapes that refer to no file are left out of the markup. */
  observe(isLean: boolean): Observation;
  /** What the work has read since the last call. */
  takeReads(): Read[];
  hasWebGl(): boolean;
  survey(): Survey;
  textStyles(): TextStyle[];
  /** An element that the last call of `textStyles` or `lettering` reported. */
  textElement(index: number): unknown;
}
