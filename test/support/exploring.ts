import { expect } from 'vitest';
import { archiveOf } from './archives.js';
import { CDN, GREEN_TILE, script, withSquare } from './markup.js';

export const mirrorOf = (names: string[]) =>
  Object.fromEntries(names.map((name) => [`cdn.example/${name}`, GREEN_TILE + `<!--${name}-->`]));
export const LOAD = `const load=(name)=>{new Image().src="${CDN}/"+name+".svg"};`;

export const numbered = (prefix: string, length: number) => Array.from({ length }, (_, index) => `${prefix}${index}`);

/** What exploring made the work ask for. The files that it only names are kept too. */
export const askedOf = ({ resources }: { resources: { url: string; requested: boolean }[] }) =>
  resources.flatMap(({ url, requested }) => (requested && url.startsWith(CDN) ? url.slice(CDN.length + 1) : [])).sort();

export async function expectFound(body: string, code: string, wanted: string[]) {
  const names = wanted.map((name) => `${name}.svg`).sort();
  const work = withSquare(body + script(LOAD + code));
  const { record, result } = await archiveOf({ 'index.html': work }, mirrorOf(names), { budget: 90 });
  expect(askedOf(record)).toEqual(names);
  expect(result).toMatchObject({ passed: true, questions: [] });
}
