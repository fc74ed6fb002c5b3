/**
 * No exploring meets every value of a variable. A quiz that shows `ghost` + answers + `.png` has 27 endings, and four
 * are reached. So for each way in which a script names outside files, the mirror's files of that form are kept, and the
 * host is asked for likely others.
 */
import { findOverlongScripts } from '../capture/own-scripts.js';
import { noGuesses, type Guesses } from '../capture/reach.js';
import { HTML, isJavaScript, isSoundOrVideo, typeOfName } from '../formats/media-type.js';
import type { Role } from '../references/roles.js';
import { parseUrl } from '../references/urls.js';
import type { Piece } from '../source/piece.js';
import { isErrorPage, isReply, isSuccess, type Answer } from '../source/source.js';
import { findAddressPatterns, type AddressPatterns, type Pattern } from './address-patterns.js';
import { likelyValues, wildValues, type Clues, type Values } from './candidates.js';
import { findDoubtful, findUnexplained, findUnmetPages } from './doubts.js';
import { filesOfForm, matcherOf } from './forms.js';
import type { Inventory } from './inventory.js';
import { findUnreadLists } from './listed-files.js';
import { namedByUnmetFiles } from './unmet-files.js';

const MOST_GUESSES = 1000;
/** Most of these are wrong, and must leave room for the likely ones. */
const MOST_WILD_GUESSES = 700;
const MOST_JOINTS = 2;
/** A host that has a file of this name answers anything. */
const NONSENSE = 'no-such-file-0x';

function roleOf(url: string): Role {
  const type = typeOfName(url) ?? '';
  if (isSoundOrVideo(type)) return 'media';
  if (isJavaScript(type)) return 'script';
  if (type === HTML) return 'document';
  return type === 'text/css'
    ? 'style'
    : type.startsWith('image/')
      ? 'image'
      : type.startsWith('font/')
        ? 'font'
        : 'data';
}

/** `cards/` … `.svg` that was met as `cards/salt-north.svg` may be made of two choices. */
function finerPattern([start = '', ...endings]: Pattern, met: readonly Values[]): Pattern | undefined {
  const finer = endings.flatMap((ending, place) => {
    const [joints = '', other] = new Set(met.map((values) => values[place]?.replace(/[^-_]/g, '')));
    return ending && joints.length <= MOST_JOINTS && other === undefined ? [...joints, ending] : [ending];
  });
  return finer.length > endings.length ? [start, ...finer] : undefined;
}

function fill(pattern: Pattern, values: Values): string {
  return pattern.map((part, index) => (values[index - 1] ?? '') + part).join('');
}

class Guesser {
  readonly result = noGuesses();
  readonly #inventory: Inventory;
  readonly #piece: Piece;
  readonly #asked = new Set<string>();
  #wildGuesses = 0;

  constructor(inventory: Inventory, piece: Piece) {
    this.#inventory = inventory;
    this.#piece = piece;
  }

  async follow(pattern: Pattern, clues: AddressPatterns): Promise<void> {
    const [start = ''] = pattern;
    const matcher = matcherOf(pattern);
    const saved = (await this.#piece.savedUnder(start.replace(/[^/]*$/, ''))).filter((url) => matcher.test(url));
    await this.#keep(saved);
    const probe = await this.#ask(fill(pattern, Array<string>(pattern.length).fill(NONSENSE)));
    if (!isReply(probe) || (probe.status < 400 && !isErrorPage(probe, [roleOf(pattern.join('x'))]))) return;
    do {
      await this.#tryLikely(pattern, clues);
      const finer = finerPattern(pattern, this.#valuesMet(pattern));
      if (finer) await this.follow(finer, clues);
    } while (await this.#tryWild(pattern, clues));
  }

  /** What a script or data names outright is no guess, unless there is more of it than may be asked for. */
  async followList(urls: readonly string[], { isUsed }: { isUsed: boolean }): Promise<void> {
    const found = await (isUsed ? this.#tryAll(urls) : this.#tryUnlikely(urls));
    if (found.length === 0 || !urls.some((url) => this.#isUntried(url))) return;
    this.result.found.push(...found);
    this.result.isCutShort ||= isUsed;
  }

  /** A page that is found so is kept with its files. It is not examined, since it may be meant for a frame. */
  async followPages(pages: readonly Pattern[]): Promise<void> {
    this.result.found.push(...(await this.#tryUnlikely(pages.filter(({ length }) => length === 1).flat())));
  }

  /** Goes on for as long as it finds any. */
  async #tryLikely(pattern: Pattern, clues: Clues): Promise<void> {
    for (let isFruitful = true; isFruitful;) {
      const guesses = likelyValues(this.#valuesMet(pattern), clues).map((values) => fill(pattern, values));
      const found = await this.#tryAll(guesses);
      this.result.found.push(...found);
      isFruitful = found.length > 0;
      this.result.isCutShort ||= isFruitful && this.#asked.size >= MOST_GUESSES;
    }
  }

  /** Returns whether it found any. */
  async #tryWild(pattern: Pattern, clues: Clues): Promise<boolean> {
    const guesses = wildValues(pattern.slice(1), this.#valuesMet(pattern), clues).map((values) =>
      fill(pattern, values),
    );
    const found = await this.#tryUnlikely(guesses);
    this.result.found.push(...found);
    return found.length > 0;
  }

  async #tryUnlikely(guesses: readonly string[]): Promise<string[]> {
    const before = this.#asked.size;
    const found = await this.#tryAll(guesses, MOST_WILD_GUESSES - this.#wildGuesses);
    this.#wildGuesses += this.#asked.size - before;
    return found;
  }

  #isUntried(url: string): boolean {
    return !this.#asked.has(url) && !this.#inventory.resources.has(url);
  }

  #valuesMet(pattern: Pattern): Values[] {
    return filesOfForm(this.#inventory, matcherOf(pattern)).map(({ values }) => values);
  }

  /** Keeps and returns those that exist. A guess that is wrong is no part of the work, and leaves no trace. */
  async #tryAll(guesses: readonly string[], most = Infinity): Promise<string[]> {
    const urls = [...new Set(guesses.flatMap((guess) => parseUrl(guess)?.href ?? []))]
      .filter((url) => this.#isUntried(url))
      .slice(0, Math.max(0, Math.min(most, MOST_GUESSES - this.#asked.size)));
    const answers = await Promise.all(urls.map((url) => this.#ask(url)));
    const found = urls.filter((url, index) => {
      const answer = answers[index];
      return answer && isSuccess(answer) && !isErrorPage(answer, [roleOf(url)]);
    });
    await this.#keep(found);
    return found;
  }

  #ask(url: string): Promise<Answer> {
    this.#asked.add(url);
    return this.#piece.source({ url, role: roleOf(url), headers: { referer: this.#piece.entry }, isGuess: true });
  }

  #keep(urls: readonly string[]): Promise<void> {
    const fresh = urls.filter((url) => !this.#inventory.resources.has(url));
    return this.#inventory.keep(fresh.map((url) => ({ url, role: roleOf(url), from: this.#piece.entry })));
  }
}

/**
 * Adds to the inventory the files that the work's scripts could name, beyond those that they were seen to.
 * A list of which nothing was loaded can matter only if the work `mayLoadOthers`.
 */
export async function guessFiles(
  inventory: Inventory,
  piece: Piece,
  { mayLoadOthers, isInWork }: { mayLoadOthers: boolean; isInWork: (url: string) => boolean },
): Promise<Guesses> {
  const guesser = new Guesser(inventory, piece);
  const { texts, resources, serverCalls } = inventory;
  // A file that was guessed may name others.
  for (let known = 0; known < resources.size;) {
    known = resources.size;
    const clues = findAddressPatterns({ work: piece, texts, resources });
    const pages = mayLoadOthers ? clues.pages.filter((pattern) => isInWork(pattern.join(''))) : [];
    await guesser.followList(clues.listed.used, { isUsed: true });
    await guesser.followList(clues.whole, { isUsed: true });
    for (const pattern of clues.patterns) await guesser.follow(pattern, clues);
    if (mayLoadOthers) {
      const inFolder = await namedByUnmetFiles(inventory, piece, clues);
      await guesser.followList([...inFolder, ...clues.listed.unused, ...clues.inPlaces], { isUsed: false });
      await guesser.followPages(pages);
    }
    Object.assign(guesser.result, findDoubtful(inventory, clues));
    if (mayLoadOthers) guesser.result.openEnded.push(...findUnexplained(inventory, clues));
    guesser.result.unmet.push(...findUnmetPages(inventory, pages));
    const accountedFor = [...resources.keys(), ...serverCalls.map(({ url }) => url), ...guesser.result.unmet];
    guesser.result.unusedPlaces = clues.places.filter((place) => !accountedFor.some((url) => url.startsWith(place)));
  }
  const unreadLists = mayLoadOthers ? await findUnreadLists(inventory) : [];
  return { ...guesser.result, unread: [...findOverlongScripts(inventory), ...unreadLists] };
}

/** Two rounds of guessing as one. A guessed file that a visit has asked for in between is a guess no more. */
export function withLaterGuesses(first: Guesses, later: Guesses, { resources }: Inventory): Guesses {
  const found = [...first.found, ...later.found].filter((url) => !resources.get(url)?.requested);
  return { ...later, found, isCutShort: first.isCutShort || later.isCutShort };
}
