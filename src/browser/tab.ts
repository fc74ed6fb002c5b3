import type { CallSite, ClockSettings, PageApi, ProbeSettings } from '../page/api.js';
import type { DialogAnswer, PlayedInput } from '../page/played-steps.js';
import { pageProgram } from '../storage/bundles.js';
import type { Conditions, Input, Variation } from './conditions.js';
import type { Gateway } from './gateway.js';

/** A frame or a worker: one place where the work's scripts run. */
export interface Realm {
  kind: 'top' | 'frame' | 'worker';
  /** 0 in the tab's own window. Its pop-ups count from 1. */
  window: number;
  /** Resolves to `undefined` if the realm has gone. */
  call<K extends keyof PageApi>(
    method: K,
    ...args: Parameters<PageApi[K]>
  ): Promise<Awaited<ReturnType<PageApi[K]>> | undefined>;
  /** Where a frame's top left corner is in the window. */
  origin(): Promise<{ x: number; y: number } | undefined>;
  /** The faces in which the `index`th of the probe's text styles was drawn. */
  facesOf(index: number): Promise<Face[]>;
}

export interface Face {
  family: string;
  postScriptName: string;
  isWebFont: boolean;
}

export interface ScriptError {
  message: string;
  site?: CallSite;
  /** It came after a request was held back, and may be due to that. */
  afterHeldBack?: true;
}

/** A stretch of a script, and how often it ran. A later range lies inside an earlier one, or after it. */
export interface CodeRange {
  start: number;
  end: number;
  count: number;
}

export interface FunctionCoverage {
  name: string;
  isTopLevel: boolean;
  /** Its whole range, and then its blocks. */
  ranges: [CodeRange, ...CodeRange[]];
}

export interface ScriptCoverage {
  url: string;
  /** The line of the file on which the script begins, from 1. */
  line: number;
  text: string;
  /** In order of their starts. The script's own top level counts as one. */
  functions: FunctionCoverage[];
}

/** What a tab reports while it is open. */
export interface TabListener {
  error(error: ScriptError): void;
  /** The browser asked for a URL; `site` is the place in the work that made it ask. */
  asked(url: string, site: CallSite | undefined): void;
  /** The browser would not load a URL, or not use what came. */
  refused(url: string, reason: string): void;
  socket(url: string, site: CallSite | undefined): void;
  /** A dialog is open, and is about to be answered. */
  dialog(type: string): void;
  /** A page goes to `url` by `<meta http-equiv="refresh">` or its header, which keep real time. */
  refreshes(url: string): void;
  /** The work has finished some task in the course of a long call. */
  beat(): void;
  /** The page's process has crashed. */
  crashed(): void;
  /** The browser has gone, or something outside it has ended the page's process. */
  lost(): void;
}

export interface TabSettings {
  conditions: Conditions;
  variation: Variation;
  gateway: Gateway;
  listener: TabListener;
}

/** One isolated render in some engine. */
export interface Tab {
  /** Loads the page, also if the tab is on it already. */
  goto(url: string, referrer?: string): Promise<void>;
  /** Sets the date at which the next page begins. Not every engine can. */
  setDate?(date: string): Promise<void>;
  realms(): Realm[];
  /** Resolves when nothing is loading, to a number that grows with every load. */
  quiet(): Promise<number>;
  input(input: Input): Promise<void>;
  /** Does what a person did. Not every engine can. */
  readonly hand?: { answerWith(answers: readonly DialogAnswer[]): void; input(input: PlayedInput): Promise<void> };
  /** A PNG of the tab's own window, or of a pop-up. */
  screenshot(window?: number): Promise<Buffer>;
  /** The page on paper, with its title and the page's number on each sheet. Not every engine can print. */
  print?(): Promise<Buffer>;
  /** Turns the drawing of the tab's own window off or on. Layout goes on, and the work cannot tell. */
  setDrawn?(isDrawn: boolean): Promise<void>;
  /** What has run since this was last asked. Empty unless the variation asks for it and the engine can measure it. */
  takeCoverage(): Promise<ScriptCoverage[]>;
  /** The seconds that the page has kept a processor busy. It answers even while a script runs. */
  busySeconds(): Promise<number>;
  /** The same without its workers. Not every engine can tell. */
  mainThreadSeconds?(): Promise<number>;
  /** Those of the process that draws WebGL for all tabs, since this one was opened. */
  graphicsSeconds?(): Promise<number>;
  close(): Promise<void>;
}

export interface Engine {
  /** Such as `Chrome/156.0.8078.73`. */
  version: string;
  isRunning(): boolean;
  /** The seconds for which all but its pages have kept a processor busy, if this engine can tell. */
  busySeconds?(): Promise<number>;
  open(settings: TabSettings): Promise<Tab>;
  /** Blank tabs that `open` will use, if this engine can make them ahead. */
  spareTabs?: { count(): number; add(): Promise<void> };
  close(): Promise<void>;
}

export const DRAG_DISTANCE = { x: 60, y: 40 };
export const WHEEL_DISTANCE = 120;

type EngineTraits = Pick<ClockSettings, 'timelineRuns'>;

export function clockProgram({ conditions, variation }: TabSettings, traits: EngineTraits = {}): string {
  const { shift = 0, scripts = true } = variation;
  const settings: ClockSettings = {
    edition: conditions.clock,
    seed: conditions.seed,
    epoch: Date.parse(conditions.date),
    shift,
    scripts,
    ...traits,
  };
  return pageProgram('clock', JSON.stringify(settings));
}

export function frameProgram(settings: TabSettings, traits?: EngineTraits): string {
  const { probe, explorer, encoder, survey = false, ignoredStyles = [], lostPictures = [] } = settings.variation;
  return (
    clockProgram(settings, traits) +
    (explorer ? pageProgram('explorer', '') : '') +
    (encoder ? pageProgram('encoder', '') : '') +
    (probe ? pageProgram('probe', JSON.stringify({ survey, ignoredStyles, lostPictures } satisfies ProbeSettings)) : '')
  );
}
