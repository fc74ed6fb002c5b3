/** The objects in a work's scripts and JSON, such as `{ floor: 9, door: 13 }`, from whose fields it may name files. */
import type { ObjectExpression, Program } from 'acorn';
import { simple } from 'acorn-walk';
import { nameOfHolder, textOfLiteral } from '../references/script-tree.js';

/** By field, each string and number as text. */
export type Row = ReadonlyMap<string, string>;

function rowOf(fields: readonly (readonly [string, unknown])[]): Row {
  const plain = fields.filter(([, value]) => typeof value === 'string' || typeof value === 'number');
  return new Map(plain.map(([name, value]) => [name, String(value)]));
}

function fieldsOf({ properties }: ObjectExpression): [string, unknown][] {
  return properties.flatMap((property): [string, unknown][] =>
    property.type === 'Property' && property.value.type === 'Literal'
      ? [[textOfLiteral(property.key) ?? nameOfHolder(property.key), property.value.value]]
      : [],
  );
}

export function rowsInScript(tree: Program): Row[] {
  const rows: Row[] = [];
  simple(tree, { ObjectExpression: (node) => rows.push(rowOf(fieldsOf(node))) });
  return rows;
}

export function rowsInJson(text: string): Row[] {
  const rows: Row[] = [];
  try {
    JSON.parse(text, (_, value: unknown) => {
      if (typeof value === 'object' && value && !Array.isArray(value)) rows.push(rowOf(Object.entries(value)));
      return value;
    });
  } catch {
    // The work cannot read it either.
  }
  return rows;
}
