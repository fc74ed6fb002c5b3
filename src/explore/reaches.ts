const INTO_DOCUMENT = String.raw`\.(?:contentDocument\b|getSVGDocument\s*\()`;
const OTHER_WINDOW = String.raw`\b(?:contentWindow|parent|top|opener)\.`;

/**
 * The pattern for a reach into another window by these scripts. `parent` and `top` are also the names of many
 * variables, so they count only before `document` and the work's own functions.
 */
export function reachesIn(scripts: readonly string[]): RegExp {
  const functions = scripts.flatMap((text) => text.match(/(?<=\bfunction )\w{3,}/g) ?? []);
  return new RegExp(
    String.raw`${INTO_DOCUMENT}|${OTHER_WINDOW}(?:${[...new Set(['document', ...functions])].join('|')})\b`,
    'g',
  );
}
