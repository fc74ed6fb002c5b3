/** What a work writes out anywhere, and so what a variable in its scripts might stand for. */
import type { Capture } from '../capture/capture.js';
import { oncePer } from '../memo.js';
import { textOf, type MarkupElement } from '../references/markup.js';
import { isSuccess, type Reply } from '../source/source.js';
import { rowsInData, textOfData, type Row } from './rows.js';

const LARGEST_DATA = 2 ** 18;
/** These hold a work's own values. So does any attribute of a custom element. */
const HOLDS_VALUE = /^(data-.*|value|id|name|alt|title|(aria-)?label|rel|lang)$/;

function rowOf(element: MarkupElement): Row[] {
  const values = element.attributes.filter(({ name }) => HOLDS_VALUE.test(name) || element.name.includes('-'));
  const fields = [
    ...values.map(({ name, value }) => [name, value.text] as const),
    ['', textOf(element).trim()] as const,
  ];
  const written = fields.filter(([, text]) => text !== '');
  return written.length > 0 ? [new Map(written.map(([name, text]) => [`${element.name} ${name}`, text]))] : [];
}

const rowsIn = oncePer((reply: Reply): Row[] => rowsInData(textOfData(reply, LARGEST_DATA)));

/** Those of the JSON, XML, tables and lists that the work reads, and then one for each element of its pages that holds a value or a text. */
export function rowsOutsideScripts({ texts, resources }: Pick<Capture, 'texts' | 'resources'>): Row[] {
  const pages = [...texts.values()].filter(({ url }) => resources.get(url)?.roles.includes('document'));
  return [
    ...[...resources.values()].flatMap(({ answer, roles }) =>
      isSuccess(answer) && roles.includes('data') ? rowsIn(answer) : [],
    ),
    ...pages.flatMap(({ markup }) => markup?.elements.flatMap(rowOf) ?? []),
  ];
}
