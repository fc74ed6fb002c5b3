/** What the probe tells of a document for judging whether a visitor misses a part of it. */
import type { CallSite } from './api.js';

/** An element that hands a file to the browser or to a plug-in, and that no element around it has made needless. */
export interface Embed {
  /** `embed`, `object`, `applet`, `bgsound`, a frame, or an `audio` or `video` that could not play. */
  tag: string;
  /** Absolute. Empty if it names no file, as when a script only makes it to try a plug-in. */
  url: string;
  /** What only a plug-in would ask for: the file that a `<param>` or `<bgsound>` names, or an applet's code. Absolute. */
  plugInFiles: string[];
  /** Its `type`, in lower case. */
  type: string;
  /** Its `classid`, which names an ActiveX control or a Java class. */
  classId: string;
  /** Only a `<param>` names the file. Browsers no longer read those. */
  isNamedByParam: boolean;
  /** It takes up no more than a few pixels, so it is there for its sound or for a script. */
  isTiny: boolean;
  /** It is allowed to talk to the page's scripts. */
  isScriptable: boolean;
  /** What the browser shows in its place holds a drawing, a player or a frame. */
  hasRealFallback: boolean;
}

/** An `AudioContext`, or a sound or film that was told to play aloud. */
export interface SoundUse {
  /** The file. An `AudioContext` has none. */
  url?: string;
  site?: CallSite;
  /** It was begun before any gesture, when a visitor's browser keeps it silent. */
  isEarly: boolean;
  /** It was begun or resumed after a gesture, or the visitor has a button to do that. */
  isWoken: boolean;
}

export interface HealthObservation {
  embeds: Embed[];
  /** How many elements of drawings, canvases and players are on show. */
  drawings: number;
  /** The beginning of the text that a visitor can read. */
  text: string;
  sounds: SoundUse[];
  /** Shapes that CSS turns or scales about a point outside them, and those of them that this puts out of sight. */
  offCentre: { shapes: number; unseen: number };
  /** What the work asked the visitor's equipment for, such as "the camera or microphone". */
  equipment: string[];
  /** The errors with which this browser turned those and similar requests down, as `Name: message`. */
  denials: string[];
  /** The four-letter codes of common MP4 codecs that this browser cannot play. */
  lackedCodecs: string[];
  /** The shapes, paints and effects that elements on show borrow, by their absolute URLs. Those of the same document are left out. */
  borrowed: string[];
  /** The ids that a `<use>` on show names in its own document, which has no such element. */
  unmatched: string[];
  /** How many shapes on show have `NaN` or `undefined` for a number, as most of their like do, and which such words stand in the text. */
  nonValues: { shapes: number; words: string[] };
  /** The URLs that a script read as JSON. */
  readAsJson: string[];
}

/** The method of the checker's object that makes a page keep sound back until a gesture, as a visitor's browser does. */
export const WITHHOLD_SOUND = 'withholdSound';
