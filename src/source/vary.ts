/** One address may have several answers, chosen by the request headers that the response's `Vary` names. */
import type { Answer, Reply, SourceRequest } from './source.js';

/** The headers by which a script can choose an answer, and which a copy can therefore choose by too. */
const CHOOSING_HEADERS = ['accept', 'accept-language', 'x-requested-with'];

/** Values of request headers by their names in lower case; `''` for one that was not sent. */
export type Choice = Record<string, string>;

/**
 * What a script's request says in the headers by which `answer` varies: `{ accept: 'application/json' }` for
 * `Vary: Accept`. `undefined` if the answer does not vary so, or if the browser asks for its own use, as for a page.
 */
export function choiceOf({ role, headers = {} }: SourceRequest, answer: Answer): Choice | undefined {
  const named = 'headers' in answer ? (answer.headers.vary ?? '').toLowerCase().split(/\s*,\s*/) : [];
  const names = CHOOSING_HEADERS.filter((name) => named.includes(name) || named.includes('*'));
  if (role !== 'data' || names.length === 0) return undefined;
  return Object.fromEntries(names.map((name) => [name, headers[name] ?? (name === 'accept' ? '*/*' : '')]));
}

export function isSameChoice(a: Choice | undefined, b: Choice | undefined): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** The answer among `variants` that `request` chooses. */
export function findVariant(variants: readonly Answer[], request: SourceRequest): Reply | undefined {
  return variants.find(
    (answer): answer is Reply => 'status' in answer && isSameChoice(answer.chosenBy, choiceOf(request, answer)),
  );
}
