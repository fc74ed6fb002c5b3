/** The objects, lists and tables in a work's data, whose fields may name files. */
import { parse as parseTable } from 'csv-parse/sync';
import { HTML, SVG } from '../formats/media-type.js';
import { groupBy } from '../lists.js';
import { textOf } from '../references/markup.js';
import { parseXml } from '../references/xml.js';
import { typeOf, type Reply } from '../source/source.js';
import { readBody } from '../storage/body.js';
import { decodeText } from '../text/text.js';

/** By field, each string and number as text: `{ floor: 9, door: 13 }`. Each word of a list is a row of one field. */
export type Row = ReadonlyMap<string, string>;

type Field = readonly [name: string, value: unknown];

const LENIENT_TABLE = {
  delimiter: [',', '\t', ';', '|'],
  relax_column_count: true,
  relax_quotes: true,
  skip_records_with_error: true,
  trim: true,
};

function rowOf(fields: readonly Field[]): Row {
  const plain = fields.filter(([, value]) => typeof value === 'string' || typeof value === 'number');
  return new Map(plain.map(([name, value]) => [name, String(value)]));
}

/** A list of numbers is as a rule a shape. */
function rowsOfList(name: string, items: readonly unknown[]): Row[] {
  return items.flatMap((item) => (typeof item === 'string' && item !== '' ? rowOf([[`${name}[]`, item]]) : []));
}

/** Gathers objects and lists. The names of all fields make one more list, since a table may be keyed by its files. */
class Rows {
  readonly #rows: Row[][] = [];
  readonly #names = new Set<string>();

  get all(): Row[] {
    return [...this.#rows.flat(), ...rowsOfList('names', [...this.#names])];
  }

  addObject(fields: readonly Field[]): void {
    this.#rows.push([rowOf(fields)]);
    for (const [name] of fields) this.#names.add(name);
  }

  addList(name: string, items: readonly unknown[]): void {
    this.#rows.push(rowsOfList(name, items));
  }
}

function rowsInJson(text: string): Row[] {
  const rows = new Rows();
  JSON.parse(text, (name, value: unknown) => {
    if (Array.isArray(value)) rows.addList(name.replace(/^\d+$/, ''), value);
    else if (typeof value === 'object' && value) rows.addObject(Object.entries(value));
    return value;
  });
  return rows.all;
}

/** An element's fields are its attributes and the texts of its children. */
function rowsInXml(text: string): Row[] {
  const { elements } = parseXml(text);
  const children = groupBy(elements, ({ parent }) => parent);
  return elements.flatMap((element) => [
    rowOf([
      ...element.attributes.map(({ name, value }): Field => [`@${name}`, value.text]),
      ...(children.get(element) ?? []).map((child): Field => [child.name, textOf(child).trim()]),
    ]),
    ...rowsOfList(element.name, [textOf(element).trim()]),
  ]);
}

/** Any other text is read as a table. If that has one column, it is a list of words. */
function rowsInTable(text: string): Row[] {
  const records = parseTable(text, LENIENT_TABLE);
  if (records.every(({ length }) => length === 1)) return rowsOfList('', text.split(/\s+/));
  return records.map((cells) => rowOf(Object.entries(cells)));
}

/** Empty for a page, a drawing, what is no text, and what has more than `mostBytes`. */
export function textOfData(reply: Reply, mostBytes: number): string {
  const type = typeOf(reply);
  if (reply.body.size > mostBytes || type === SVG || type === HTML) return '';
  const bytes = readBody(reply.body);
  return bytes.includes(0) ? '' : decodeText(bytes, 'js').text;
}

/** Servers seldom give data its right type, so the format is told from the text. */
export function rowsInData(text: string): Row[] {
  const read = /^\s*[[{]/.test(text) ? rowsInJson : /^\s*</.test(text) ? rowsInXml : rowsInTable;
  try {
    return read(text);
  } catch {
    // It only looks like that format.
    return rowsOfList('', text.split(/[\s"',:;<>[\]{}]+/));
  }
}
