import { readFileSync } from 'node:fs';

/** The code that runs one of the programs of `src/page/` with the given settings, which are an expression. */
export function pageProgram(name: string, settings: string): string {
  // The same path leads to the bundles from src/ and from dist/.
  return `${readFileSync(new URL(`../../dist/bundles/${name}.js`, import.meta.url), 'utf8').trimEnd()}(${settings});\n`;
}
