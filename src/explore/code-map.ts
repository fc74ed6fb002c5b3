import type { CodeRange, ScriptCoverage } from '../browser/tab.js';
import { groupBy, sum } from '../lists.js';
import { shortHash } from '../short-hash.js';
import { awaitedNumber, couldLoad, countsUp, keepsCount, loadsByChoice, writesMarkup } from './clues.js';
import { OccasionNames } from './occasion-names.js';
import { outlineScript, type OutlinedFunction } from './outline.js';

/** A reason to think that more of the same will bring something. */
export interface Lead {
  /** The place in the code. */
  id: string;
  /**
   * - `unrun-load`: a branch that could load something has never been taken.
   * - `unrun-call`: some other branch that does something has never been taken.
   * - `cycle`: code that loads has run beside code that counts, so it may load another file next time.
   */
  kind: 'unrun-load' | 'unrun-call' | 'cycle';
  /** The number that the branch waits for, or 0. */
  awaits: number;
  /** Chance or the date decides whether the branch is taken. */
  isByOccasion: boolean;
}

export function isLoad({ kind }: Lead): boolean {
  return kind === 'unrun-load';
}

/** What ran in one step. */
export interface Activity {
  /** Some of it had never run before. */
  isNew: boolean;
  /** How many blocks were run through: a measure of cost that is the same on any machine. */
  effort: number;
  leads: Lead[];
  /** Some of it loads a file that it does not name outright. */
  choosesFiles: boolean;
  /** The whole text of the work's own functions that ran. */
  text(): string;
  /** That of those which had never run before. */
  newText(): string;
}

interface Script extends Pick<ScriptCoverage, 'url' | 'line' | 'text'> {
  id: string;
  /** One for each character that has run. */
  ran: Uint8Array;
  /** Only for the work's own scripts. Its functions are under their ends, where those of `a => b => c` meet, the outer first. */
  outline?: { topLevel: OutlinedFunction; byEnd: Map<number, OutlinedFunction[]> };
  ranFunctions: Set<OutlinedFunction>;
  /** Its functions that could load something. */
  loaders: OutlinedFunction[];
}

/** A minifier gives one letter to many functions, and two to many other things. */
const [SHORTEST_NAME, NAMES] = [2, /[\w$]{3,}|(?<![\w$.])[\w$]{2}(?=\()/g];
const GUARD_LENGTH = 160;

/** Marks the characters of a function that ran, and says whether any had not before. */
function paint({ ran }: Script, [whole, ...blocks]: readonly [CodeRange, ...CodeRange[]], inner: CodeRange[]): boolean {
  const now = new Uint8Array(Math.max(0, whole.end - whole.start)).fill(1);
  for (const { start, end, count } of [...blocks, ...inner.map((range) => ({ ...range, count: 0 }))]) {
    now.fill(count > 0 ? 1 : 0, start - whole.start, end - whole.start);
  }
  let isNew = false;
  for (let start = now.indexOf(1), end; start >= 0; start = now.indexOf(1, end)) {
    end = now.indexOf(0, start);
    if (end < 0) end = now.length;
    const stretch = ran.subarray(Math.max(0, whole.start + start), Math.max(0, whole.start + end));
    isNew ||= stretch.includes(0);
    stretch.fill(1);
  }
  return isNew;
}

/** The browser and the parser agree on where a function ends. For a method, the browser begins earlier, at its name. */
function functionAt({ outline }: Script, { start, end }: CodeRange): OutlinedFunction | undefined {
  const ending = outline?.byEnd.get(end);
  return ending?.findLast((each) => each.start <= start) ?? ending?.[0];
}

/** Which parts of a page's scripts have run, and what the rest could still do. */
export class CodeMap {
  readonly #isLibrary: (script: ScriptCoverage) => boolean;
  readonly #scripts = new Map<string, Script>();
  /** The names of the work's functions that could load something, by themselves or through others. */
  readonly #loaders = new Set<string>();
  readonly #occasionNames = new OccasionNames();
  readonly #leads = new Map<string, Lead[]>();

  constructor(isLibrary: (script: ScriptCoverage) => boolean) {
    this.#isLibrary = isLibrary;
  }

  /** For each function of the work's own scripts, by its place: whether it has run. */
  get functions(): Map<string, boolean> {
    return new Map(
      [...this.#scripts.values()].flatMap(({ id, outline, ranFunctions }) =>
        [...(outline?.byEnd ?? [])].flatMap(([end, ending]) =>
          ending.map((each, depth) => [`${id} ${end}${'>'.repeat(depth)}`, ranFunctions.has(each)] as const),
        ),
      ),
    );
  }

  /** Every script that has run, with the place that the browser gave it. */
  get scripts(): Pick<ScriptCoverage, 'url' | 'line' | 'text'>[] {
    return [...this.#scripts.values()].map(({ url, line, text }) => ({ url, line, text }));
  }

  /** The whole text of each of the work's own scripts. */
  get ownText(): string[] {
    return [...this.#scripts.values()].flatMap(({ outline, text }) => (outline ? [text] : []));
  }

  /** The text of the work's own functions that have run. */
  get ranText(): string[] {
    return [...this.#scripts.values()].flatMap(({ ranFunctions }) => [...ranFunctions].map(({ ownText }) => ownText));
  }

  /** Whether a function or a branch of the work's own that could load something has never run. */
  get mayStillLoad(): boolean {
    const hasUnrunLoader = ({ loaders, ranFunctions }: Script): boolean =>
      loaders.some((each) => !ranFunctions.has(each));
    const leads = [...this.#leads.values()].flat();
    return [...this.#scripts.values()].some(hasUnrunLoader) || leads.some((lead) => this.isOpenLoad(lead));
  }

  /** The functions that could load something and have never run, if chance or the date decides what the page shows. */
  get loadersByOccasion(): Pick<Lead, 'id'>[] {
    const unrun = [...this.#scripts.values()].flatMap(({ id, loaders, ranFunctions }) =>
      loaders.flatMap((each) => (ranFunctions.has(each) ? [] : { id: `${id} ${each.start}` })),
    );
    return unrun.length > 0 && this.#occasionNames.decideWhatShows(this.ranText) ? unrun : [];
  }

  /** Whether code that has run loads a file that it does not name outright. */
  get hasLoadedByChoice(): boolean {
    return this.ranText.some(loadsByChoice);
  }

  /** Whether the work could load other files than it has. */
  get mayLoadOthers(): boolean {
    return this.mayStillLoad || this.hasLoadedByChoice;
  }

  /** Whether the branch of a lead, which may be another visit's, has been taken in this one. */
  hasRun({ id }: Pick<Lead, 'id'>): boolean {
    const [script, offset] = id.split(' ');
    return [...this.#scripts.values()].find((each) => each.id === script)?.ran[Number(offset)] === 1;
  }

  /** Whether the branch of a lead could load something, and has still not been taken. */
  isOpenLoad(lead: Lead): boolean {
    return isLoad(lead) && !this.hasRun(lead);
  }

  /** The places in the work's own scripts that match a global `pattern`, and have never run. */
  findUnrun(pattern: RegExp): Pick<Lead, 'id'>[] {
    return [...this.#scripts.values()].flatMap(({ id, outline, text, ran }) =>
      outline ? [...text.matchAll(pattern)].flatMap(({ index }) => (ran[index] ? [] : { id: `${id} ${index}` })) : [],
    );
  }

  add(coverage: readonly ScriptCoverage[]): Activity {
    const scripts = coverage.map((each) => ({ script: this.#scriptOf(each), functions: each.functions }));
    const hot: { script: Script; outlined: OutlinedFunction; blocks: CodeRange[] }[] = [];
    const fresh: OutlinedFunction[] = [];
    let isNew = false;
    for (const { script, functions } of scripts) {
      for (const [index, { isTopLevel, ranges }] of functions.entries()) {
        const [whole, ...blocks] = ranges;
        if (whole.count === 0) continue;
        // Functions come in order of their starts, so those inside this one follow it.
        const inner: CodeRange[] = [];
        for (let next = index + 1; (functions[next]?.ranges[0].start ?? Infinity) < whole.end; next++) {
          inner.push(functions[next]?.ranges[0] ?? whole);
        }
        isNew = paint(script, ranges, inner) || isNew;
        const outlined = isTopLevel ? script.outline?.topLevel : functionAt(script, whole);
        if (!outlined) continue;
        if (!script.ranFunctions.has(outlined)) fresh.push(outlined);
        script.ranFunctions.add(outlined);
        hot.push({ script, outlined, blocks });
      }
    }
    const counts = hot.some(({ outlined }) => keepsCount(outlined.ownText));
    const leads = hot.flatMap(({ script, outlined, blocks }) => {
      const isCycle = counts && (loadsByChoice(outlined.ownText) || writesMarkup(outlined.ownText));
      const cycle: Lead = { id: `${script.id} ${outlined.start}`, kind: 'cycle', awaits: 0, isByOccasion: false };
      return [...blocks.flatMap((block) => this.#leadIn(script, outlined, block)), ...(isCycle ? [cycle] : [])];
    });
    const ranges = coverage.flatMap(({ functions }) => functions.flatMap((each) => each.ranges));
    return {
      isNew,
      effort: sum(ranges.map(({ count }) => count)),
      leads,
      choosesFiles: hot.some(({ outlined }) => loadsByChoice(outlined.ownText)),
      text: () => hot.map(({ outlined }) => outlined.ownText).join('\n'),
      newText: () => fresh.map(({ ownText }) => ownText).join('\n'),
    };
  }

  #leadIn(script: Script, around: OutlinedFunction, { start, end, count }: CodeRange): Lead[] {
    if (count > 0 || script.ran[start] !== 0) return [];
    const id = `${script.id} ${start}`;
    const judge = (): Lead[] => {
      const [code, guard] = [
        script.text.slice(start, end),
        script.text.slice(Math.max(around.start, start - GUARD_LENGTH), start + 2),
      ];
      const kind = this.#couldLoad(code) ? 'unrun-load' : 'unrun-call';
      const isByOccasion = kind === 'unrun-load' && this.#occasionNames.decide(guard, around.ownText);
      const awaits = countsUp(around.ownText) ? awaitedNumber(guard) : 0;
      return kind === 'unrun-load' || awaits > 0 || /\w\(/.test(code) ? [{ id, kind, awaits, isByOccasion }] : [];
    };
    const leads = this.#leads.get(id) ?? judge();
    this.#leads.set(id, leads);
    return leads;
  }

  #couldLoad(code: string): boolean {
    return couldLoad(code) || (code.match(NAMES) ?? []).some((name) => this.#loaders.has(name));
  }

  #scriptOf(coverage: ScriptCoverage): Script {
    const { url, line, text } = coverage;
    let script = this.#scripts.get(text);
    if (script) return script;
    script = {
      id: shortHash(text),
      url,
      line,
      text,
      ran: new Uint8Array(text.length),
      ranFunctions: new Set(),
      loaders: [],
    };
    this.#scripts.set(text, script);
    if (this.#isLibrary(coverage)) return script;
    const [topLevel, ...functions] = outlineScript(text);
    this.#learnLoaders(text, functions);
    this.#occasionNames.learn(text, functions);
    script.outline = { topLevel, byEnd: groupBy(functions, ({ end }) => end) };
    script.loaders = functions.filter(({ ownText }) => this.#couldLoad(ownText));
    return script;
  }

  /** Twice over, so that a function which only calls a loader is known as one whichever stands first. */
  #learnLoaders(text: string, functions: readonly OutlinedFunction[]): void {
    const named = functions.filter(({ name }) => name.length >= SHORTEST_NAME);
    for (const { name, start, end } of [...named, ...named]) {
      if (!this.#loaders.has(name) && this.#couldLoad(text.slice(start, end))) this.#loaders.add(name);
    }
  }
}
