import type { Capture, Resource } from '../capture/capture.js';
import { isOwn } from '../capture/lookups.js';
import { groupBy } from '../lists.js';
import { readAttribute } from '../references/markup.js';
import { isTracker } from '../source/hosts.js';
import { listUrls, sitesAskingFor } from './places.js';
import type { Rule } from './rule.js';

const EXACT = /\d+\.\d+\.\d+|[/@.-][\da-f]{10,}|\/r\d{2,}\//;
const MOVING_NAME = /[/@.-](latest|next|stable|edge|nightly|current)\b|[/@](master|main|HEAD|gh-pages|trunk)\//;
const RANGE = /@(\^|~|%5E)\d|@v?\d+(\.\d+)?(\.x)?(\/|$)|[./]v\d+(\.min)?\.js$|\/libs\/[\w.-]+\/\d+(\.\d+)?\//;
const PACKAGE_HOST = /^(unpkg\.com|esm\.(sh|run)|cdn\.skypack\.dev|cdn\.jsdelivr\.net|jspm\.dev)$/;
const FONT_SERVICE = /^(fonts\.googleapis\.com|use\.typekit\.(net|com)|fonts\.bunny\.net)$/;

const REASONS = {
  moving: { severity: 'warning', says: 'asks for whichever version is newest' },
  fonts: { severity: 'note', says: 'is a font service, which changes its files and answers each browser differently' },
  unversioned: { severity: 'note', says: 'names no version' },
} as const;

/** With `integrity`, a browser refuses any other content. */
function hasChecksum({ texts }: Capture, { url, sites }: Resource): boolean {
  const references = sites.flatMap((site) => texts.get(site.url)?.references ?? []);
  return references.some(
    (reference) => reference.url === url && reference.element && readAttribute(reference.element, 'integrity'),
  );
}

function reasonOf(capture: Capture, resource: Resource): keyof typeof REASONS | undefined {
  const { host, pathname, search } = new URL(resource.url);
  if (FONT_SERVICE.test(host)) return 'fonts';
  const isCode = resource.roles.some((role) => /^(script|module|style)$/.test(role));
  if (RANGE.test(pathname) || (!EXACT.test(pathname) && (MOVING_NAME.test(pathname) || PACKAGE_HOST.test(host)))) {
    return 'moving';
  }
  return isCode && !EXACT.test(pathname + search) && !/\d\.\d/.test(pathname) && !hasChecksum(capture, resource)
    ? 'unversioned'
    : undefined;
}

export const floatingVersion: Rule = {
  id: 'floating-version',
  check(capture) {
    const external = [...capture.resources.values()].filter(({ url }) => !isOwn(capture, url) && !isTracker(url));
    return [...groupBy(external, (resource) => reasonOf(capture, resource))].flatMap(([reason, resources]) => {
      if (!reason) return [];
      const message = `What the work gets can change without notice, because the address ${REASONS[reason].says}: ${listUrls(resources)}.`;
      const advice =
        "Today's file may not be the one that the artist used. If theirs can be found, supply it with --mirror or --wayback DATE.";
      return [
        {
          severity: REASONS[reason].severity,
          message,
          advice,
          sites: sitesAskingFor(capture, resources),
          count: resources.length,
        },
      ];
    });
  },
};
