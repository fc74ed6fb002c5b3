/** What a work writes out anywhere, and so what a variable in its scripts might stand for. */
import type { Capture, Resource } from '../capture/capture.js';
import { textOf, type MarkupElement } from '../references/markup.js';
import { isSuccess, typeOf } from '../source/source.js';
import { readBody } from '../storage/body.js';

const LARGEST_DATA = 2 ** 18;
/** These hold a work's own values. So does any attribute of a custom element. */
const HOLDS_VALUE = /^(data-.*|value|id|name|alt|title|label|rel|lang)$/;

function stringsIn(element: MarkupElement): string[] {
  const values = element.attributes.filter(({ name }) => HOLDS_VALUE.test(name) || element.name.includes('-'));
  return [...values.map(({ value }) => value.text), textOf(element).trim()];
}

function stringsInData({ answer, roles }: Resource): string[] {
  const isJson = isSuccess(answer) && roles.includes('data') && typeOf(answer).endsWith('json');
  if (!isJson || answer.body.size > LARGEST_DATA) return [];
  const literals = readBody(answer.body)
    .toString()
    .matchAll(/"((?:[^"\\]|\\.)*)"/g);
  return Array.from(literals, ([, text = '']) => text.replaceAll('\\/', '/'));
}

/** The strings in the work's JSON, and then the values and short texts in its pages. */
export function stringsOutsideScripts({ texts, resources }: Pick<Capture, 'texts' | 'resources'>): string[] {
  const pages = [...texts.values()].filter(({ url }) => resources.get(url)?.roles.includes('document'));
  return [
    ...[...resources.values()].flatMap(stringsInData),
    ...pages.flatMap(({ markup }) => markup?.elements.flatMap(stringsIn) ?? []),
  ];
}
