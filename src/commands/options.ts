import { checkDeliveredBag } from '../archive/delivery.js';
import { LARGEST_VIEWPORT } from '../archive/record.js';
import { RULES } from '../audit/rules/index.js';
import type { SharedBrowser } from '../browser/browser.js';
import { DEFAULT_CONDITIONS, type Conditions } from '../browser/conditions.js';
import type { RenderContext } from '../browser/render.js';
import { DEFAULT_MOMENTS } from '../capture/examine/replay-script.js';
import type { CapturePlan } from '../capture/examine/work.js';
import { DEFAULT_BUDGET } from '../capture/explore/budget.js';
import { isHttp } from '../formats/references/urls.js';
import { INTERNET_ARCHIVE, type Wayback } from '../input/network/memento.js';
import type { PieceOptions } from '../input/piece.js';
import { PreserveError } from '../util/errors.js';
import { LIMITS, LONGEST_WAIT } from '../util/limits.js';
import type { ProgressListener } from './progress.js';

export interface BrowserOptions {
  /** The path of Chrome, Chromium or Edge, or `embedded`. */
  browser?: string;
  /** From `startBrowser`. It is used in place of `browser`, and left running. */
  sharedBrowser?: SharedBrowser;
  /** The seconds of processor time that a work may use without progress. Default 60. */
  timeout?: number;
  /** Told of each step in a few words. */
  onProgress?: ProgressListener;
  /** Given each screenshot of a baseline or replay as it is taken. */
  onScreenshot?: RenderContext['onScreenshot'];
}

export interface EngineOptions {
  /** With `firefox` among them, the work is also shown there. Chrome is always used. */
  engines?: readonly string[];
  /** The path of Firefox. */
  firefox?: string;
}

/** Where a work's files come from. */
export interface SourceOptions {
  /** The start page within a folder or zip, with any query and fragment: `index.html?edition=4`. In a capture, its address. */
  entry?: string;
  /** Where a work on disk lived: `/flow/` or `https://artist.example/tide/`. Default: what its start page was built for. */
  base?: string;
  /** A folder of `HOST/PATH` files that is asked before the network. */
  mirror?: string;
  offline?: boolean;
  /** Hosts on this computer or a private network that the work may load from. */
  allowHosts?: readonly string[];
  /** On a live site, also send what is otherwise held back, such as what forms and controls ask of server programs. */
  allowActions?: boolean;
  /** Look for dead files in a web archive: nearest to a date such as `2012` or `2012-06-30`, or with `true` the latest. */
  wayback?: boolean | string;
  /** The TimeGate of a Memento archive other than the Internet Archive. */
  waybackUrl?: string;
  /** The gateway that answers a token's `ipfs:` or `ar:` address. There is no default. */
  gateway?: string;
}

export interface CaptureOptions extends BrowserOptions, SourceOptions {
  /** When to take screenshots, in milliseconds of the work's time. */
  at?: readonly number[];
  viewport?: { width: number; height: number };
  seed?: number;
  /** A picture of the work from its own day, to hold it against. Default: a token's preview. */
  reference?: string;
  /** Skip the renders that measure what the loss of each dependency would do. */
  quick?: boolean;
  /** Rules whose findings are left out. This never changes the work's health. */
  ignore?: readonly string[];
  /** The seconds of the work's time to wait through while a loop has code that never ran. Default 60; 0 explores nothing. */
  explore?: number;
  /** The seconds of processor time that exploring a page may spend. Default 30. */
  budget?: number;
  /** How many links to follow from the start page. Default: any number. */
  depth?: number;
  /** Default: all of a folder's pages, and 500 of a site's. */
  maxPages?: number;
  /** Patterns, in which `*` stands for anything, for linked addresses to follow or to leave. */
  include?: readonly string[];
  exclude?: readonly string[];
}

export function checkNumber(flag: string, value: number, least: number, most: number, { whole = true } = {}): number {
  if (value >= least && value <= most && (!whole || Number.isInteger(value))) return value;
  throw new PreserveError(
    `${flag} cannot be ${value}.`,
    `Give a ${whole ? 'whole ' : ''}number from ${least} to ${most}.`,
  );
}

/** In milliseconds. */
export function timeoutOf({ timeout = 60 }: BrowserOptions): number {
  return checkNumber('--timeout', timeout, 1, 86_400, { whole: false }) * 1000;
}

export function wantsFirefox({ engines = [] }: EngineOptions): boolean {
  const unknown = engines.find((engine) => engine !== 'chrome' && engine !== 'firefox');
  if (unknown !== undefined) {
    throw new PreserveError(`There is no engine "${unknown}".`, 'The engines are chrome and firefox.');
  }
  return engines.includes('firefox');
}

export function conditionsOf({
  seed = DEFAULT_CONDITIONS.seed,
  viewport = DEFAULT_CONDITIONS.viewport,
}: CaptureOptions): Conditions {
  const side = (length: number): number => checkNumber('A side of --viewport', length, 16, LARGEST_VIEWPORT);
  return {
    ...DEFAULT_CONDITIONS,
    seed: checkNumber('--seed', seed, 0, 2 ** 32 - 1),
    viewport: { width: side(viewport.width), height: side(viewport.height) },
  };
}

function checkRuleIds(ids: readonly string[]): void {
  const known = RULES.map(({ id }) => id);
  const unknown = ids.find((id) => !known.includes(id));
  if (unknown !== undefined) {
    throw new PreserveError(`There is no rule "${unknown}".`, `The rules are ${known.join(', ')}.`);
  }
}

export function planOf(
  options: CaptureOptions,
  { isPictured = true, holdout = false }: { isPictured?: boolean; holdout?: boolean } = {},
): CapturePlan {
  const { at = [], explore = 60, budget = DEFAULT_BUDGET, depth, maxPages, include = [], exclude = [] } = options;
  checkRuleIds(options.ignore ?? []);
  const moments = [...new Set(at.length > 0 ? at : DEFAULT_MOMENTS)].map((moment) =>
    checkNumber('--at, in milliseconds,', moment, 0, LONGEST_WAIT),
  );
  return {
    moments: moments.sort((a, b) => a - b),
    explore: checkNumber('--explore', explore, 0, LONGEST_WAIT / 1000) * 1000,
    budget: checkNumber('--budget', budget, 1, 86_400, { whole: false }),
    depth: depth === undefined ? depth : checkNumber('--depth', depth, 0, LIMITS.workFiles),
    maxPages: maxPages === undefined ? maxPages : checkNumber('--max-pages', maxPages, 1, LIMITS.workFiles),
    include,
    exclude,
    holdout,
    looksAhead: isPictured && at.length === 0 && explore > 0,
  };
}

function waybackOf({ wayback, waybackUrl, offline }: SourceOptions): Wayback | undefined {
  if (!wayback && !waybackUrl) return undefined;
  if (offline) {
    throw new PreserveError('--wayback needs the network, which --offline forbids.', 'Leave one of them out.');
  }
  const timeGate = (waybackUrl ?? INTERNET_ARCHIVE).replace(/\/?$/, '/');
  if (!isHttp(timeGate) || !URL.canParse(timeGate)) {
    throw new PreserveError(`--wayback-url cannot be ${waybackUrl}.`, `Give an address such as ${INTERNET_ARCHIVE}.`);
  }
  if (typeof wayback !== 'string') return { timeGate };
  const [, year, month = '07', day = '01'] = /^(\d{4})(?:-?(\d\d)(?:-?(\d\d))?)?$/.exec(wayback) ?? [];
  const date = new Date(`${year}-${month}-${day}T00:00:00Z`);
  if (date.getUTCDate() === Number(day)) return { timeGate, date };
  throw new PreserveError(
    `--wayback cannot be "${wayback}".`,
    'Give a date such as 2012 or 2012-06-30, and name the work before the options.',
  );
}

function gatewayOf({ gateway, offline }: SourceOptions): string | undefined {
  if (gateway === undefined) return undefined;
  if (offline) {
    throw new PreserveError('--gateway needs the network, which --offline forbids.', 'Leave one of them out.');
  }
  if (isHttp(gateway) && URL.canParse(gateway)) return new URL(gateway).href.replace(/(\/ipfs)?\/?$/, '/');
  throw new PreserveError(`--gateway cannot be ${gateway}.`, 'Give an address that begins with http:// or https://.');
}

export function pieceOptionsOf(options: BrowserOptions & SourceOptions): PieceOptions {
  return {
    ...options,
    wayback: waybackOf(options),
    gateway: gatewayOf(options),
    timeout: timeoutOf(options),
    checkBag: checkDeliveredBag,
  };
}
