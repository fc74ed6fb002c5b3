/** What a work writes out anywhere, and so what a variable in its scripts might stand for. */
import type { Capture } from '../capture/capture.js';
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

export function jsonTexts({ resources }: Pick<Capture, 'resources'>): string[] {
  return [...resources.values()].flatMap(({ answer, roles }) => {
    const isJson = isSuccess(answer) && roles.includes('data') && typeOf(answer).endsWith('json');
    return isJson && answer.body.size <= LARGEST_DATA ? readBody(answer.body).toString() : [];
  });
}

function stringsInJson(json: string): string[] {
  return Array.from(json.matchAll(/"((?:[^"\\]|\\.)*)"/g), ([, text = '']) => text.replaceAll('\\/', '/'));
}

/** The strings in the work's JSON, and then the values and short texts in its pages. */
export function stringsOutsideScripts({ texts, resources }: Pick<Capture, 'texts' | 'resources'>): string[] {
  const pages = [...texts.values()].filter(({ url }) => resources.get(url)?.roles.includes('document'));
  return [
    ...jsonTexts({ resources }).flatMap(stringsInJson),
    ...pages.flatMap(({ markup }) => markup?.elements.flatMap(stringsIn) ?? []),
  ];
}
