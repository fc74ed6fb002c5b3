/** What a visit did, in a form that is the same for an original and for a faithful copy of it. */
import type { RouteStep } from '../browser/conditions.js';
import { render, type RenderContext, type Rendering, type RenderRequest } from '../browser/render.js';
import type { ScriptCoverage } from '../browser/tab.js';
import type { Visit } from '../browser/visit.js';
import type { CallSite } from '../page/api.js';
import { RUNTIME_NAME } from '../page/copy/url-map.js';
import { isHttp } from '../references/urls.js';
import { shortHash } from '../short-hash.js';
import { isOnLibraryHost } from '../source/hosts.js';
import { bodyOf } from '../storage/body.js';
import { lineNumbers } from '../text/text.js';

export interface RanCode {
  /** Empty for a function without one, and for a script's top level. */
  name: string;
  site: CallSite;
}

export interface Trace extends Rendering {
  /** By a digest of its text: each script, and each of the work's own functions. A library may rightly take another path in a copy. */
  ran: Map<string, RanCode>;
  /** Of each window, after the last step. */
  pictures: Buffer[];
}

const PICTURE_DIGEST = 32;
/** On a route this short, drawing all anew at its end would cost more than drawing along the way. */
const FEW_STEPS = 2;

/** The only things that a copy changes in a script: where its imports lead, and what `import.meta.url` says. */
const EDITS = new RegExp(
  [
    String.raw`${RUNTIME_NAME}\.specifier\(|,"https?:[^"]*"\)`,
    String.raw`import\.meta\.url="[^"]*";`,
    String.raw`\b(?:from|import)\s*(?:"[^"]*"|'[^']*')`,
    String.raw`^#!.*|\s`,
  ].join('|'),
  'g',
);

function codeIn({ url, line, text, functions }: ScriptCoverage): [string, RanCode][] {
  const isLibrary = isOnLibraryHost(url);
  const lineAt = isLibrary ? () => 1 : lineNumbers(text);
  return functions.flatMap(({ name, isTopLevel, ranges: [{ start, end, count }] }): [string, RanCode][] => {
    if (count === 0 || (isLibrary && !isTopLevel)) return [];
    const digest = shortHash(text.slice(Math.max(0, start), end).replace(EDITS, ''));
    return [[digest, { name, site: { url, line: line + lineAt(start) - 1 } }]];
  });
}

/** Returns a picture of each window after the last step. */
export async function followToEnd({ tour }: Visit, route: readonly RouteStep[]): Promise<Buffer[]> {
  if (route.length > FEW_STEPS) await tour.stopDrawing();
  await tour.follow(route);
  return tour.pictures();
}

/** Follows a route, and notes what ran and how it all looked in the end. */
export async function trace(
  context: RenderContext,
  request: RenderRequest,
  route: readonly RouteStep[],
): Promise<Trace> {
  let [coverage, pictures]: [ScriptCoverage[], Buffer[]] = [[], []];
  const rendering = await render(
    context,
    { ...request, purpose: 'stranger', explorer: true, coverage: 'functions' },
    async (visit) => {
      [coverage, pictures] = [[], []];
      pictures = await followToEnd(visit, route);
      coverage = await visit.takeCoverage();
    },
  );
  const ran = coverage.flatMap(codeIn);
  return { ...rendering, pictures, ran: new Map(ran) };
}

/**
 * A trace as a record keeps it. A refresh is left out, since it comes in real time, and so is code that a script makes
 * from text, which has no address by which to tell anyone of it.
 */
export function summariseTrace({
  ran,
  errors,
  navigations,
  refreshes,
  pictures,
}: Trace): Record<'ran' | 'errors' | 'exits' | 'pictures', string[]> {
  return {
    ran: [...ran].flatMap(([id, { site }]) => (isHttp(site.url) ? [id] : [])),
    errors: [...new Set(errors.map(({ message }) => message))],
    exits: [...new Set(navigations.map(({ url }) => url))].filter((url) => !refreshes.has(url)),
    pictures: pictures.map((png) => bodyOf(png).sha512.slice(0, PICTURE_DIGEST)),
  };
}
