/**
 * No exploring meets every value of a variable. A quiz that shows `ghost` + answers + `.png` has 27 endings, and four
 * are reached. So for each way in which a script names outside files, the mirror's files of that form are kept, and the
 * host is asked for likely others: the numbers next to those that were met, and the words in the work.
 */
import type { Guesses } from '../capture/reach.js';
import { isJavaScript, isSoundOrVideo, typeOfName } from '../formats/media-type.js';
import type { Role } from '../references/roles.js';
import { parseUrl, withoutQuery } from '../references/urls.js';
import type { Piece } from '../source/piece.js';
import { isErrorPage, isReply, isSuccess, type Answer } from '../source/source.js';
import { escapeRegExp } from '../words.js';
import { findAddressPatterns, type AddressPatterns, type Pattern } from './address-patterns.js';
import type { Inventory } from './inventory.js';

const MOST_GUESSES = 1000;
const MOST_WORDS = 60;
const MOST_STRIDES = 6;
const MOST_JOINTS = 2;
const MOST_MIXTURES = 200;
/** A series may skip a number. */
const STEPS = [-2, -1, 1, 2];
/** A host that has a file of this name answers anything. */
const NONSENSE = 'no-such-file-0x';

function roleOf(url: string): Role {
  const type = typeOfName(url) ?? '';
  if (isSoundOrVideo(type)) return 'media';
  if (isJavaScript(type)) return 'script';
  return type === 'text/css'
    ? 'style'
    : type.startsWith('image/')
      ? 'image'
      : type.startsWith('font/')
        ? 'font'
        : 'data';
}

/** A variable at the very end stands for a file's name, which may lie in a folder. */
function matcherOf(pattern: Pattern): RegExp {
  const parts = pattern.map((part, index) => (index === 0 ? '' : part ? '([^/]+?)' : '(.+)') + escapeRegExp(part));
  return new RegExp(`^${parts.join('')}$`);
}

/** `cards/` … `.svg` that was met as `cards/salt-north.svg` may be made of two choices. */
function finerPattern([start = '', end, more]: Pattern, met: readonly string[][]): Pattern | undefined {
  const [joints, other] = new Set(met.map(([value = '']) => value.replace(/[^-_]/g, '')));
  const isSplit = end && more === undefined && joints && joints.length <= MOST_JOINTS && other === undefined;
  return isSplit ? [start, ...joints, end] : undefined;
}

function fill(pattern: Pattern, values: readonly string[]): string {
  return pattern.map((part, index) => (values[index - 1] ?? '') + part).join('');
}

/** Each way to take one value from each list, up to a limit. */
function mixtures(lists: readonly (readonly string[])[]): string[][] {
  return lists.reduce<string[][]>(
    (sofar, values) => sofar.flatMap((others) => values.map((value) => [...others, value])).slice(0, MOST_MIXTURES),
    [[]],
  );
}

/** `08`, `09`, `11` and `12` for `10`, if it may be padded. */
function numbersNear(value: string, steps: readonly number[]): string[] {
  const near = /^\d{1,6}$/.test(value) ? steps.map((step) => Number(value) + step).filter((number) => number >= 0) : [];
  return near.flatMap((number) => [String(number), String(number).padStart(value.length, '0')]);
}

class Guesser {
  readonly result: Guesses = { found: [], unmet: [], unusedPlaces: [], isCutShort: false };
  readonly #inventory: Inventory;
  readonly #piece: Piece;
  readonly #asked = new Set<string>();

  constructor(inventory: Inventory, piece: Piece) {
    this.#inventory = inventory;
    this.#piece = piece;
  }

  async follow(pattern: Pattern, clues: AddressPatterns): Promise<void> {
    const [start = ''] = pattern;
    if (pattern.length === 1) return void (await this.#tryAll([start]));
    const matcher = matcherOf(pattern);
    const saved = (await this.#piece.savedUnder(start.replace(/[^/]*$/, ''))).filter((url) => matcher.test(url));
    await this.#keep(saved);
    const probe = await this.#ask(fill(pattern, Array<string>(pattern.length).fill(NONSENSE)));
    if (!isReply(probe) || (probe.status < 400 && !isErrorPage(probe, [roleOf(pattern.join('x'))]))) return;
    for (let isFruitful = true; isFruitful;) {
      const found = await this.#tryAll(this.#candidates(pattern, clues));
      this.result.found.push(...found);
      isFruitful = found.length > 0;
      this.result.isCutShort ||= isFruitful && this.#asked.size >= MOST_GUESSES;
    }
    const finer = finerPattern(pattern, this.valuesMet(pattern));
    if (finer) await this.follow(finer, clues);
  }

  /** For each file of this form that is kept, what its variables stand for. */
  valuesMet(pattern: Pattern): string[][] {
    const matcher = matcherOf(pattern);
    return [...this.#inventory.resources.values()].flatMap(({ url, answer }) => {
      const values = isSuccess(answer) ? matcher.exec(withoutQuery(url))?.slice(1) : undefined;
      return values ? [values] : [];
    });
  }

  /** First the values that were met and their neighbours, in all mixtures. Then one variable at a time takes each word. */
  #candidates(pattern: Pattern, { words, fileNames, strides }: AddressPatterns): string[] {
    const met = this.valuesMet(pattern);
    const steps = [...STEPS, ...strides.slice(0, MOST_STRIDES)];
    const known = pattern.slice(1).map((_, place) => [...new Set(met.flatMap((values) => values[place] ?? []))]);
    const near = known.map((values) => [
      ...new Set([...values, ...values.flatMap((each) => numbersNear(each, steps))]),
    ]);
    const wild = known.map((values, place) => {
      if (pattern[place + 1] === '') return fileNames;
      const isNumbered = values.length > 0 && values.every((value) => /^\d+$/.test(value));
      return isNumbered ? [] : ['0', '1', ...words.slice(0, MOST_WORDS)];
    });
    const lists = met.length === 0 ? [wild] : [near, ...wild.map((values, place) => known.with(place, values))];
    return lists.flatMap(mixtures).map((values) => fill(pattern, values));
  }

  /** Keeps and returns those that exist. A guess that is wrong is no part of the work, and leaves no trace. */
  async #tryAll(guesses: readonly string[]): Promise<string[]> {
    const urls = [...new Set(guesses.flatMap((guess) => parseUrl(guess)?.href ?? []))]
      .filter((url) => !this.#asked.has(url) && !this.#inventory.resources.has(url))
      .slice(0, Math.max(0, MOST_GUESSES - this.#asked.size));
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

/** Adds to the inventory the files that the work's scripts could name, beyond those that they were seen to. */
export async function guessFiles(inventory: Inventory, piece: Piece): Promise<Guesses> {
  const guesser = new Guesser(inventory, piece);
  const { texts, resources, serverCalls } = inventory;
  // A file that was guessed may name others.
  for (let known = 0; known < resources.size;) {
    known = resources.size;
    const clues = findAddressPatterns({ work: piece, texts, resources });
    for (const pattern of clues.patterns) await guesser.follow(pattern, clues);
    const unmet = clues.built.filter((pattern) => guesser.valuesMet(pattern).length === 0);
    guesser.result.unmet = unmet.map((pattern) => pattern.join('…'));
    const accountedFor = [...resources.keys(), ...serverCalls.map(({ url }) => url), ...guesser.result.unmet];
    guesser.result.unusedPlaces = clues.places.filter((place) => !accountedFor.some((url) => url.startsWith(place)));
  }
  return guesser.result;
}

/** Two rounds of guessing as one. A guessed file that a visit has asked for in between is a guess no more. */
export function withLaterGuesses(first: Guesses, later: Guesses, { resources }: Inventory): Guesses {
  const found = [...first.found, ...later.found].filter((url) => !resources.get(url)?.requested);
  return { ...later, found, isCutShort: first.isCutShort || later.isCutShort };
}
