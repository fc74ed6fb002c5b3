import { readFileSync } from 'node:fs';

/** A file that the build makes. The same path leads to it from src/ and from dist/. */
export function readBundle(name: string): string {
  return readFileSync(new URL(`../../dist/bundles/${name}`, import.meta.url), 'utf8');
}

/** The code that runs one of the programs of `src/page/` with the given settings, which are an expression. */
export function pageProgram(name: string, settings: string): string {
  return `${readBundle(`${name}.js`).trimEnd()}(${settings});\n`;
}
