/** The objects, lists and tables in a work's scripts and data, from whose fields it may name files. */
import type { AnyNode, ObjectExpression, Program } from 'acorn';
import { ancestor } from 'acorn-walk';
import { parse as parseTable } from 'csv-parse/sync';
import { HTML, SVG } from '../formats/media-type.js';
import { groupBy } from '../lists.js';
import { textOf } from '../references/markup.js';
import { nameOfHolder } from '../references/script-tree.js';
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

function valueOf(node: AnyNode | null): unknown {
  return node?.type === 'Literal' ? node.value : undefined;
}

function fieldsOf({ properties }: ObjectExpression): Field[] {
  return properties.flatMap((each): Field[] =>
    each.type === 'Property'
      ? [[each.key.type === 'Literal' ? String(each.key.value) : nameOfHolder(each.key), valueOf(each.value)]]
      : [],
  );
}

/**
 * A bundler names its chunks by `({7: 'about'}[id] || id) + '.' + {7: 'f770', 9: 'aa16'}[id] + '.js'`. The tables of one such sum
 * give a row for each key: `7`, `about`, `f770`. Where a table lacks the key, the key stands in.
 */
function rowsOfTables(sum: AnyNode): Row[] {
  const tablesIn = (node: AnyNode): Map<string, unknown>[] => {
    if ('operator' in node && 'left' in node) return [node.left, node.right].flatMap(tablesIn);
    if (node.type === 'TemplateLiteral') return node.expressions.flatMap(tablesIn);
    const isLookup = node.type === 'MemberExpression' && node.computed;
    return isLookup && node.object.type === 'ObjectExpression' ? [new Map(fieldsOf(node.object))] : [];
  };
  const tables = tablesIn(sum);
  return [...new Set(tables.flatMap((table) => [...table.keys()]))].map((key) =>
    rowOf(
      [key, ...tables.map((table) => table.get(key) ?? key)].map((value, index) => [`${sum.start} ${index}`, value]),
    ),
  );
}

export function rowsInScript(tree: Program): Row[] {
  const [rows, ofTables] = [new Rows(), [] as Row[][]];
  const addTables = (sum: AnyNode, _state: unknown, ancestors: AnyNode[]): void => {
    if (ancestors.at(-2)?.type !== 'BinaryExpression') ofTables.push(rowsOfTables(sum));
  };
  ancestor(tree, {
    BinaryExpression: addTables,
    TemplateLiteral: addTables,
    ObjectExpression: (node) => rows.addObject(fieldsOf(node)),
    ArrayExpression: ({ start, elements }) => rows.addList(String(start), elements.map(valueOf)),
  });
  return [...rows.all, ...ofTables.flat()];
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
