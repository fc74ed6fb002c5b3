/** What else the variables of an address may stand for, given the values that were met and what the work writes out. */
import { groupBy, mixtures } from '../lists.js';
import { oncePer } from '../memo.js';
import { fromLikeRows } from './like-rows.js';
import type { Row } from './rows.js';

/** For one file, the value of each variable: `['12', '7']` for `rooms/12-7.svg`. */
export type Values = readonly string[];

export interface Clues {
  /** What the work writes out that a variable might stand for. */
  words: readonly string[];
  fileNames: readonly string[];
  /** What its scripts multiply by, which a series of numbers may go up in. */
  strides: readonly number[];
  /** What they add or take away. */
  differences: readonly number[];
  rows: readonly Row[];
  /** For each setting of a visitor that the work reads, such as the language, all its values. */
  settings: readonly Values[];
}

const MOST_WORDS = 60;
const MOST_STRIDES = 6;
const MOST_MIXTURES = 200;
/** There are over 400 time zones. */
const MOST_SETTINGS = 500;
/** A series may skip a number. */
const STEPS = [-2, -1, 1, 2];
/** Sizes and distances go up by these. */
const FACTORS = [1 / 2, 2, 3, 4];
const NUMBER = /^\d{1,6}$/;

/** For each variable, the values that it was seen to take. */
function columnsOf(met: readonly Values[]): string[][] {
  return (met[0] ?? []).map((_, place) => [...new Set(met.flatMap((values) => values[place] ?? []))]);
}

/** `08`, `09`, `11` and `12` for `10`, if it may be padded. Unless two of the numbers follow each other, farther ones too. */
function numbersNear(values: Values, { strides, differences }: Clues): string[] {
  const numerals = values.filter((value) => NUMBER.test(value));
  const numbers = new Set(numerals.map(Number));
  const isSpread = [...numbers].every((number) => !numbers.has(number + 1));
  const steps = [
    ...STEPS,
    ...strides.slice(0, MOST_STRIDES),
    ...(isSpread ? differences.slice(0, MOST_STRIDES).flatMap((step) => [step, -step]) : []),
  ];
  const moves = [
    ...steps.map((step) => (number: number) => number + step),
    ...(isSpread ? FACTORS : []).map((factor) => (number: number) => number * factor),
  ];
  return moves.flatMap((move) =>
    numerals.flatMap((numeral) => {
      const near = String(move(Number(numeral)));
      return NUMBER.test(near) ? [near, near.padStart(numeral.length, '0')] : [];
    }),
  );
}

/** If `rainhouse` was met, and `rain`, `house` and `salt` are words: `salthouse` and `rainsalt`. */
function compoundsLike(values: Values, words: Values): string[] {
  return values.flatMap((value) =>
    words.flatMap((head) => {
      const tail = value.slice(head.length);
      const isCompound = value.startsWith(head) && words.includes(tail) && !/^\d+$/.test(value);
      return isCompound ? words.flatMap((word) => [word + tail, head + word]) : [];
    }),
  );
}

function wordsLike(values: Values, { rows }: Clues): string[] {
  const words = values.filter((value) => !NUMBER.test(value));
  return fromLikeRows(
    words.map((word) => [word]),
    rows,
  ).flat();
}

/** Those of like rows. Then the values that were met, with the numbers and words next to them, in all mixtures. */
export function likelyValues(met: readonly Values[], clues: Clues): string[][] {
  const near = columnsOf(met).map((values) => [
    ...new Set([...values, ...numbersNear(values, clues), ...wordsLike(values, clues)]),
  ]);
  return met.length === 0 ? [] : [...fromLikeRows(met, clues.rows), ...mixtures(near, met.length + MOST_MIXTURES)];
}

/** If `en` was met, every other language. */
function otherSettings(values: Values, { settings }: Clues): string[] {
  return settings.filter((all) => values.some((value) => all.includes(value))).flat();
}

/** One variable at a time takes each word, and each value of a visitor's setting. `endings` has the fixed part after each: one with none stands for a file's whole name. */
export function wildValues(endings: Values, met: readonly Values[], clues: Clues): string[][] {
  const [known, words] = [columnsOf(met), clues.words.slice(0, MOST_WORDS)];
  const wild = endings.map((ending, place): Values => {
    const values = known[place] ?? [];
    if (ending === '') return clues.fileNames;
    const isNumbered = values.length > 0 && values.every((value) => /^\d+$/.test(value));
    return isNumbered ? [] : [...new Set(['0', '1', ...words, ...compoundsLike(values, words)])];
  });
  if (met.length === 0) return mixtures(wild, MOST_MIXTURES);
  const vary = (place: number, values: Values, most: number): string[][] =>
    mixtures(known.with(place, [...values]), most);
  return [
    ...wild.flatMap((values, place) => vary(place, values, MOST_MIXTURES)),
    ...known.flatMap((values, place) => vary(place, otherSettings(values, clues), MOST_SETTINGS)),
  ];
}

function stemOf(value: string): string {
  return value.replace(/\d{1,6}$/, '');
}

/** Of values with one stem: 4 and 5, or `m0`, `m35` and `m70`. */
function isSeries(values: Values): boolean {
  const numerals = values.map((value) => value.slice(stemOf(value).length));
  const numbers = numerals.map(Number).sort((a, b) => a - b);
  const [gap, otherGap] = new Set(numbers.slice(1).map((number, index) => number - (numbers[index] ?? 0)));
  return !numerals.includes('') && otherGap === undefined && (gap === 1 || numbers.length > 2);
}

function partsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
}

const writtenIn = oncePer(({ words, fileNames, rows }: Clues): Set<string> => {
  const stems = fileNames.map((name) => name.replace(/\.\w+$/, ''));
  const texts = [...words, ...stems, ...rows.flatMap((row) => [...row.values()])];
  return new Set(texts.map((text) => partsOf(text).join()));
});

function isWritten(value: string, clues: Clues): boolean {
  const written = writtenIn(clues);
  return written.has(partsOf(value).join()) || partsOf(value).every((part) => written.has(part));
}

/** The values of each variable, in groups of one stem. */
function kindsOf(met: readonly Values[]): [stem: string, values: Values][] {
  // A variable that stays the same while another varies is taken for a constant.
  const columns = columnsOf(met).filter((values) => values.length > 1 || met.length === 1);
  return columns.flatMap((values) => [...groupBy(values, stemOf)]);
}

/** Whether each variable took the numbers of a series, which guessing has followed to its ends. */
export function isNumbered(met: readonly Values[], clues: Clues): boolean {
  return kindsOf(met).every(([stem, values]) => isWritten(stem, clues) && isSeries(values));
}

/**
 * Whether guessing has had something to go by: each variable took the numbers of a series, or words that the work
 * writes out. If only `papers/1998.svg` was met, the script has worked that out, and may work out any other.
 */
export function isAccountedFor(met: readonly Values[], clues: Clues): boolean {
  return kindsOf(met).every(
    ([stem, values]) =>
      values.every((value) => isWritten(value, clues)) || (isWritten(stem, clues) && isSeries(values)),
  );
}

/** Whether only one file was met, such as `margins/blank.svg`, and no list or table shows what else could stand there. */
export function isMereDefault([only = [], ...others]: readonly Values[], { rows }: Clues): boolean {
  return others.length === 0 && only.some((value) => fromLikeRows([[value]], rows).length === 0);
}
