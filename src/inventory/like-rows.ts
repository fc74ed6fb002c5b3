/**
 * If `rooms/1-4.svg` was met and the work has `{ floor: 1, door: 4 }`, then `floor` and `door` are a reading of that
 * name, and each other row with those fields may name a file too.
 */
import { groupBy, mixtures, uniqueBy } from '../lists.js';
import { oncePer } from '../memo.js';
import type { Row } from './rows.js';

const MOST_READINGS = 4;
const MOST_READINGS_OF_A_ROW = 50;
/** So many of the files that were met tell which readings are likeliest. */
const MOST_SAMPLES = 10;

const indexOf = oncePer((rows: readonly Row[]) =>
  groupBy(
    rows.flatMap((row) => [...new Set(row.values())].map((value) => ({ row, value }))),
    ({ value }) => value,
  ),
);

/** The fields that could have given these values, one for each. */
function readingsOf(values: readonly string[], rows: readonly Row[]): string[][] {
  const readings = (indexOf(rows).get(values[0] ?? '') ?? []).flatMap(({ row }) => {
    const fields = values.map((value) => [...row.keys()].filter((field) => row.get(field) === value));
    return mixtures(fields, MOST_READINGS_OF_A_ROW).filter((reading) => new Set(reading).size === reading.length);
  });
  return uniqueBy(readings, String);
}

/** `met` has, for each file, the values of its variables. So has the result. */
export function fromLikeRows(met: readonly (readonly string[])[], rows: readonly Row[]): string[][] {
  const readings = met.slice(0, MOST_SAMPLES).flatMap((values) => readingsOf(values, rows));
  const likeliest = [...groupBy(readings, String).values()].sort((a, b) => b.length - a.length);
  return likeliest.slice(0, MOST_READINGS).flatMap(([fields]) => {
    const alike = rows.filter((row) => fields.every((field) => row.has(field)));
    return alike.map((row) => fields.flatMap((field) => row.get(field) ?? []));
  });
}
