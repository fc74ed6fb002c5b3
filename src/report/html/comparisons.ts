import type { ChangedLines } from '../../verify/changed-lines.js';
import { describeChanges, describeEngine } from '../sentences.js';
import { bullets, figure, type ReportData, type Section } from './parts.js';
import { html, type Content } from './template.js';
import { differenceArticles } from './verdict.js';

const MAX_SCREENSHOTS = 4;

export function enginesSection({ firefox, record }: ReportData): Section | undefined {
  if (!firefox) return undefined;
  const { result, screenshots } = firefox;
  const rows = screenshots.slice(0, MAX_SCREENSHOTS).map(({ label, chrome, firefox: original, copy }) => {
    const figures = [
      figure(chrome, record.environment.browser, label),
      figure(original, result.version, label),
      result.copy && figure(copy, `The copy in ${result.version}`, label),
    ];
    return html`<article><h3>The work ${label}</h3><div class="pictures">${figures}</div></article>`;
  });
  return { title: 'In Firefox', body: [html`<p>${describeEngine(result)}</p>`, bullets(result.problems), rows] };
}

function linesArticle({ file, hunks, isCut }: ChangedLines): Content {
  const shown = hunks.map(({ line, removed, added }) => {
    const lines = [
      ...removed.map((text) => html`<del>- ${text}</del>`),
      ...added.map((text) => html`<ins>+ ${text}</ins>`),
    ];
    return html`<li>Line ${line}<code class="diff">${lines}</code></li>`;
  });
  return html`<h3>${file}</h3><ul class="places">${shown}</ul>${isCut && html`<p>More has changed than is shown.</p>`}`;
}

/** The changed pictures come first, and then the changed files and lines. */
export function versionsSection({ live }: ReportData): Section | undefined {
  if (!live) return undefined;
  const { otherArchive, differences, lines } = live.changes;
  const unpictured = differences.flatMap((each) => (live.evidence.has(each) ? [] : `${each.page}: ${each.message}`));
  const [sentence, ...items] = describeChanges(live.changes);
  const pictures = differenceArticles(
    live.evidence,
    otherArchive ? ['This version', otherArchive.name] : ['The snapshot', 'Today'],
  );
  return {
    title: otherArchive ? 'The other version' : 'The work today',
    body: [html`<p>${sentence}</p>`, pictures, bullets(unpictured), bullets(items, 60), lines.map(linesArticle)],
  };
}
