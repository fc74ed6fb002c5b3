import { escapeUTF8 } from 'entities';
import { printable } from '../../words.js';

/** Markup that we wrote. A plain string is always text, so nothing from a work can become markup by oversight. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function write(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === undefined || content === false) return '';
  return typeof content === 'object' ? content.map(write).join('') : escapeUTF8(printable(String(content)));
}

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, index) => part.replace(/\n\s+/g, '\n') + write(values[index])).join(''));
}
