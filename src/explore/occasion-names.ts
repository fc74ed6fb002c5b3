/** Which conditions chance or the date decides. Like all clues, this only says where to spend time. */
import { groupBy } from '../lists.js';
import type { OutlinedFunction } from './outline.js';

const READS_OCCASION = /\b(?:random|getRandomValues|get(?:UTC)?(?:Hours|Minutes|Seconds|Day|Date|Month|FullYear))\b/;
const CONDITIONS = /\b(?:if|switch)\s*\([^{;]*|[^{;]*(?:&&|\?)/g;
/** `name = value` and `{ name: value }`, each with the `if` that stands just before it. */
const DEFINITIONS =
  /(?:(\bif\s*\([^;{]{0,200}\))[\s{]{0,80}(?:[\w$]+\.)*|(?<![\w$]))([\w$]{1,64})\s*(?:=(?![=>])|:(?<=[{,]\s*[\w$]+:))(?=([^;,\n]{0,200}))/g;
/** A statement, with the `if` that stands just before it. */
const STATEMENTS = /(?:\bif\s*\([^;{]{0,200}\)[\s{]{0,80})?[^;\n]+/g;
const SHOWS = /\b(?:hidden|display|visibility|classList|className|(?:add|remove|toggle)Class)\b|\.(?:show|hide)\(/;
const RETURNS = /\breturn\b[^;\n]{0,200}/g;
/** A minifier gives shorter names to many things. */
const SHORTEST_NAME = 3;
/** From `roll()` to `luck = roll()` to `isRare = luck < 0.1`. */
const MOST_LINKS = 3;

interface Definition {
  name: string;
  /** The code that its value rests on. */
  source: string;
}

function definitionsIn(code: string): Definition[] {
  return Array.from(code.matchAll(DEFINITIONS), ([, condition = '', name = '', value = '']) => ({
    name,
    source: `${condition} ${value}`,
  }));
}

function restsOn(code: string, names: ReadonlySet<string>): boolean {
  return READS_OCCASION.test(code) || (code.match(/[A-Za-z_$][\w$]*/g) ?? []).some((name) => names.has(name));
}

/** Adds to `names` each that is defined by chance, by the date or by one of them. */
function spread(names: Set<string>, definitions: readonly Definition[]): Set<string> {
  for (let link = 0; link < MOST_LINKS; link++) {
    const found = definitions.filter(({ name, source }) => !names.has(name) && restsOn(source, names));
    if (found.length === 0) break;
    for (const { name } of found) names.add(name);
  }
  return names;
}

/** A work may throw its dice as it opens, and look at them in a handler, in another script. */
export class OccasionNames {
  readonly #names = new Set<string>();
  readonly #unread: { text: string; functions: readonly OutlinedFunction[] }[] = [];

  /** A script is read only once there is a question, which most works never raise. */
  learn(text: string, functions: readonly OutlinedFunction[]): void {
    this.#unread.push({ text, functions });
  }

  /** Whether chance or the date decides the condition in `guard`, which stands in a function whose own text is `code`. */
  decide(guard: string, code: string): boolean {
    this.#read();
    const names = spread(new Set(this.#names), definitionsIn(code));
    return (guard.match(CONDITIONS) ?? []).some((condition) => restsOn(condition, names));
  }

  /** Whether it decides, in any of these functions, if something is shown. That may be a control. */
  decideWhatShows(texts: readonly string[]): boolean {
    this.#read();
    const statements = texts.flatMap((text) => text.match(STATEMENTS) ?? []);
    return statements.some((statement) => SHOWS.test(statement) && restsOn(statement, this.#names));
  }

  #read(): void {
    for (const { text, functions } of this.#unread.splice(0)) {
      const results = functions.map(({ name, ownText }) => ({ name, source: ownText.match(RETURNS)?.join() ?? '' }));
      const byName = groupBy([...definitionsIn(text), ...results], ({ name }) => name);
      const telling = [...byName].flatMap(([name, all]) =>
        name.length >= SHORTEST_NAME || all.length === 1 ? all : [],
      );
      spread(this.#names, telling);
    }
  }
}
