/** Advice for common mistakes on the command line. */
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { ArchiveResult, AuditResult } from '../commands/results.js';
import { decodePath } from '../formats/percent-encoding.js';
import { withSteps } from '../verify/verdict.js';

/** Such as `../images/tile.svg` in a line of markup, CSS or script. */
const UPWARD_PATH = /(?<![\w./])(\.\.\/)+[^"'`()<>?#]*/g;

/** The path that the shell has cut at its spaces, if neighbouring `words` name something only when they are joined. */
export function findUnquotedPath(words: readonly string[]): string | undefined {
  const runs = words.flatMap((_, start) =>
    words.slice(start + 1).map((_, more) => words.slice(start, start + more + 2)),
  );
  return runs.find((run) => existsSync(run.join(' ')) && !run.every((word) => existsSync(word)))?.join(' ');
}

export function adviseQuotes(unquoted: string | undefined): string {
  return `Put a path or text that has spaces in quotes: "${unquoted ?? 'My Work'}".`;
}

/** For a single page that misses files which lie above its folder: how to name the work so that they are included. */
export function adviseFolderAbove(
  piece: string,
  { work, findings }: Pick<AuditResult, 'work' | 'findings'>,
): string | undefined {
  const missing = work.kind === 'file' ? findings.filter(({ rule }) => rule === 'missing-resource') : [];
  const folder = path.dirname(piece);
  const levels = missing
    .flatMap(({ places }) => places)
    .flatMap(({ file, source = '' }) =>
      (source.match(UPWARD_PATH) ?? []).map((found) => path.join(path.dirname(file), decodePath(found.trim()))),
    )
    .filter((relative) => existsSync(path.join(folder, relative)))
    .map((relative) => relative.split(path.sep).lastIndexOf('..') + 1);
  const most = Math.max(0, ...levels);
  if (most === 0) return undefined;
  const whole = path.join(folder, ...Array<string>(most).fill('..'));
  const entry = path.relative(whole, piece).replaceAll(path.sep, '/');
  return `The page uses files above its own folder. To include them, name the work as "${whole}" --entry "${entry}".`;
}

/** For an archive that fails only for damage, which a person may decide. */
export function adviseReview({
  fidelity,
  damage = [],
  restored,
  findings = [],
}: Pick<ArchiveResult, 'fidelity' | 'damage' | 'restored' | 'findings'>): string | undefined {
  const first = findings.find((finding) => finding.damage && damage.includes(withSteps(finding)));
  if (fidelity !== 'identical' || !first) return undefined;
  return restored?.standsForWork && restored.health === 'intact'
    ? 'Look at the restoration in the report. If it is right, say so with "netart-preserve review --accept-restoration".'
    : `If the damage is intended, say so with "netart-preserve review --intended ${first.rule}=REASON".`;
}
