import { escapeUTF8 } from 'entities';
import { printable } from '../words.js';

export interface XmlElement {
  name: string;
  attributes: Record<string, string | number>;
  content: string | XmlElement[];
}

/** Children that are `undefined` are left out. */
export function xml(
  name: string,
  content: string | number | (XmlElement | undefined)[],
  attributes: XmlElement['attributes'] = {},
): XmlElement {
  return {
    name,
    attributes,
    content: Array.isArray(content) ? content.filter((child) => child !== undefined) : String(content),
  };
}

function write({ name, attributes, content }: XmlElement, indent: string): string {
  const escape = (text: string | number): string => escapeUTF8(printable(String(text)));
  const tag =
    name +
    Object.entries(attributes)
      .map(([key, value]) => ` ${key}="${escape(value)}"`)
      .join('');
  if (typeof content === 'string') return `${indent}<${tag}>${escape(content)}</${name}>\n`;
  if (content.length === 0) return `${indent}<${tag}/>\n`;
  return `${indent}<${tag}>\n${content.map((child) => write(child, `${indent} `)).join('')}${indent}</${name}>\n`;
}

export function xmlDocument(root: XmlElement): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${write(root, '')}`;
}
