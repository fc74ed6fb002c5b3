import { uniqueBy } from '../lists.js';
import type { CallSite } from '../page/api.js';
import { findLonePrefixes, HAS_PREFIX, standardProperty, type LonePrefix } from '../styles/lone-prefixes.js';
import { outlineCss, sheetsIn, type Sheet } from '../styles/outline.js';
import type { Capture, TextFile } from './capture.js';

/** Lone prefixes in the work's files, each with the file that it is in. */
export function lonePrefixesInFiles(texts: Iterable<TextFile>): (LonePrefix & { file: TextFile })[] {
  const files = new Map(
    [...texts].flatMap((file) => sheetsIn(file, HAS_PREFIX).map((sheet) => [sheet, file] as const)),
  );
  return findLonePrefixes([...files.keys()]).flatMap((lone) => {
    const file = files.get(lone.sheet);
    return file ? [{ ...lone, file }] : [];
  });
}

/** Lone prefixes that scripts set. A script sets one property at a time, so any that it sets counts as a twin. */
export function lonePrefixesInScripts({ pages }: Pick<Capture, 'pages'>): (LonePrefix & { site?: CallSite })[] {
  const styles = uniqueBy(
    pages.flatMap(({ observations }) => observations.flatMap(({ scriptStyles }) => scriptStyles)),
    ({ css }) => css,
  );
  const sites = new Map(
    styles.map(({ css, site }): [Sheet, CallSite | undefined] => {
      const blocks = outlineCss(css, !css.includes('{'));
      return [{ region: { text: css, start: 0, end: css.length, quoting: 'raw' }, blocks }, site];
    }),
  );
  const declarations = [...sites.keys()].flatMap(({ blocks }) => blocks.flatMap((block) => block.declarations));
  const setPlainly = new Set(
    declarations.filter(({ value }) => !HAS_PREFIX.test(value)).map(({ property }) => property),
  );
  const lones = findLonePrefixes([...sites.keys()]).filter(
    ({ declaration }) => !declaration || !setPlainly.has(standardProperty(declaration.property)),
  );
  const living = new Set(lones.filter(({ standing }) => standing !== 'dead').map(({ standard }) => standard));
  return lones
    .filter(({ standing, standard }) => standing !== 'dead' || !living.has(standard))
    .map((lone) => ({ ...lone, site: sites.get(lone.sheet) }));
}
