import { expect, test } from 'vitest';
import { isAccountedFor, likelyValues, type Clues } from '../../src/inventory/candidates.js';
import { rowsInJson, rowsInScript } from '../../src/inventory/rows.js';
import { parseScript } from '../../src/references/script-tree.js';

const cluesOf = (clues: Partial<Clues>): Clues => ({
  ...{ words: [], fileNames: [], strides: [], differences: [], rows: [] },
  ...clues,
});
const valuesOf = (names: string[]) => names.map((name) => name.split('-'));

/** The guesses that are new, for names whose variables are joined by `-`. */
function guessesFor(met: string[], clues: Partial<Clues> = {}) {
  const endings = met[0].split('-').fill('-');
  const guesses = likelyValues(endings, valuesOf(met), cluesOf(clues)).map((values) => values.join('-'));
  return [...new Set(guesses)].filter((guess) => !met.includes(guess)).sort();
}

test('a series is continued at its ends, and a lone number is also multiplied and moved as the script does', () => {
  const clues = { differences: [17] };
  expect(guessesFor(['3', '4'], clues)).toEqual(['1', '2', '5', '6']);
  expect(guessesFor(['120'], clues)).toEqual(
    ['118', '119', '121', '122', '103', '137', '60', '060', '240', '360', '480'].sort(),
  );
});

test('the end of a long series is tried before the guesses run out', () => {
  const met = Array.from({ length: 90 }, (_, index) => String(index));
  expect(guessesFor(met, { strides: [100, 200, 300] })).toContain('90');
});

test('each half of a compound takes the other words', () => {
  expect(guessesFor(['rainhouse'], { words: ['rain', 'house', 'salt'] })).toEqual(
    ['0', '1', 'rain', 'house', 'salt', 'househouse', 'salthouse', 'rainrain', 'rainsalt'].sort(),
  );
});

test('the fields that named one file are read from the other rows, in JSON and in scripts', () => {
  const rows = [
    ...rowsInJson('{"flats":[{"floor":30,"door":50,"age":70},{"floor":900,"door":1300,"age":77},{"floor":800}]}'),
    ...rowsInJson('{"floor":'),
    ...rowsInScript(parseScript('show({ floor: 700, "door": "400", [key]: 1, ...rest })')!),
  ];
  const without = guessesFor(['30-50']);
  expect(guessesFor(['30-50'], { rows }).filter((guess) => !without.includes(guess))).toEqual(['700-400', '900-1300']);
});

test.each<[string[], Partial<Clues>, boolean]>([
  [['4', '5'], {}, true],
  [['0', '70', '35'], {}, true],
  [['2-4', '2-5'], {}, true],
  [['Salt_Marsh'], { words: ['salt', 'marsh'] }, true],
  [['17', '90'], { rows: rowsInJson('[{"id":17},{"id":90}]') }, true],
  [['1998'], {}, false],
  [['17', '90'], {}, false],
  [['1', '2', '9'], {}, false],
  [['rainhouse'], { words: ['rain', 'house'] }, false],
])('files named %j are accounted for with %j: %s', (met, clues, expected) => {
  expect(isAccountedFor(valuesOf(met), cluesOf(clues))).toBe(expected);
});
