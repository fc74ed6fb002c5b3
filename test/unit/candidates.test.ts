import { expect, test } from 'vitest';
import { isAccountedFor, likelyValues, wildValues, type Clues } from '../../src/inventory/candidates.js';
import { rowsInData, rowsInScript } from '../../src/inventory/rows.js';
import { parseScript } from '../../src/references/script-tree.js';

const cluesOf = (clues: Partial<Clues>): Clues => ({
  ...{ words: [], fileNames: [], strides: [], differences: [], rows: [], settings: [] },
  ...clues,
});
const valuesOf = (names: string[]) => names.map((name) => name.split('-'));

/** The guesses that are new, for names whose variables are joined by `-`. */
function guessesFor(met: string[], clues: Partial<Clues> = {}) {
  const [endings, values] = [met[0].split('-').fill('-'), valuesOf(met)];
  const all = [...likelyValues(values, cluesOf(clues)), ...wildValues(endings, values, cluesOf(clues))];
  const guesses = all.map((each) => each.join('-'));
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
  const met = Array.from({ length: 300 }, (_, index) => String(index));
  expect(guessesFor(met, { strides: [400, 800] })).toContain('300');
});

test('each half of a compound takes the other words', () => {
  expect(guessesFor(['rainhouse'], { words: ['rain', 'house', 'salt'] })).toEqual(
    ['0', '1', 'rain', 'house', 'salt', 'househouse', 'salthouse', 'rainrain', 'rainsalt'].sort(),
  );
});

test('the fields that named one file are read from the other rows, in JSON and in scripts', () => {
  const rows = [
    ...rowsInData('{"flats":[{"floor":30,"door":50,"age":70},{"floor":900,"door":1300,"age":77},{"floor":800}]}'),
    ...rowsInData('{"floor":'),
    ...rowsInScript(parseScript('show({ floor: 700, "door": "400", [key]: 1, ...rest })')!),
  ];
  const without = guessesFor(['30-50']);
  expect(guessesFor(['30-50'], { rows }).filter((guess) => !without.includes(guess))).toEqual(['700-400', '900-1300']);
});

test('each variable takes the words of its own list, in all mixtures', () => {
  const rows = rowsInData('{"from":["sea","clerk"],"to":["moon","city"]}');
  const guesses = likelyValues([['sea', 'moon']], cluesOf({ rows })).map((values) => values.join('-'));
  expect(guesses).toEqual(['sea-moon', 'sea-city', 'clerk-moon', 'clerk-city']);
});

test.each([
  ['a table', 'name,age\nowl,3\n"wren",4', ['name', 'wren']],
  ['a table with tabs', 'owl\t3\nwren\t4', ['wren']],
  ['a list of words', 'owl wren\nkite', ['kite', 'wren']],
  ['attributes', '<birds><bird name="owl"/><bird name="wren" call="tick"/></birds>', ['wren']],
  ['elements', '<birds><bird><name>owl</name></bird><bird><name>wren</name><call>tick</call></bird></birds>', ['wren']],
  ['a list in JSON', '{"birds":["owl","wren"],"trees":["oak"]}', ['wren']],
  ['the keys of JSON', '{"owl":[1],"wren":[2]}', ['wren']],
  ['what is nearly JSON', "['owl','wren',]", ['wren']],
])('the like of a word is found in %s', (_, data, expected) => {
  const guesses = likelyValues([['owl']], cluesOf({ rows: rowsInData(data) })).flat();
  expect([...new Set(guesses)].filter((word) => word !== 'owl').sort()).toEqual(expected);
});

test.each<[string[], Partial<Clues>, boolean]>([
  [['4', '5'], {}, true],
  [['0', '70', '35'], {}, true],
  [['2-4', '2-5'], {}, true],
  [['Salt_Marsh'], { words: ['salt', 'marsh'] }, true],
  [['17', '90'], { rows: rowsInData('[{"id":17},{"id":90}]') }, true],
  [['salt_marsh'], { rows: rowsInData('["Salt Marsh"]') }, true],
  [['1998'], { rows: rowsInData('["Papered in 1998"]') }, false],
  [['key1', 'key2', 'kick'], { words: ['key', 'kick'] }, true],
  [['key1', 'key2'], {}, false],
  [['1998'], {}, false],
  [['17', '90'], {}, false],
  [['1', '2', '9'], {}, false],
  [['rainhouse'], { words: ['rain', 'house'] }, false],
])('files named %j are accounted for with %j: %s', (met, clues, expected) => {
  expect(isAccountedFor(valuesOf(met), cluesOf(clues))).toBe(expected);
});
