import { readBundle } from '../../content/bundles.js';
import { Html, html, type Content } from './template.js';

export interface Section {
  title: string;
  body: Content;
}

export type Tone = 'good' | 'bad' | 'doubt' | 'plain';

export function picture(png: Buffer | undefined, alt: string): Html {
  return png?.length
    ? html`<img src="data:image/png;base64,${png.toString('base64')}" alt="${alt}" />`
    : html`<p class="lost">This picture is lost.</p>`;
}

export function figure(png: Buffer | undefined, caption: string, context: string): Html {
  return html`<figure>${picture(png, `${context}, ${caption}`)}<figcaption>${caption}</figcaption></figure>`;
}

export function badge(tone: Tone, label: string): Html {
  return html`<span class="badge ${tone}">${label}</span>`;
}

export function bullets(items: readonly Content[], most = 12): Content {
  const shown = items.length > most ? [...items.slice(0, most), `and ${items.length - most} more`] : items;
  return items.length > 0 && html`<ul>${shown.map((item) => html`<li>${item}</li>`)}</ul>`;
}

/** Rows without a value are left out. */
export function facts(rows: readonly (readonly [string, Content])[]): Html {
  return html`<dl>${rows.filter(([, value]) => value).map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;
}

const MOST_ROWS = 200;

/** On a narrow screen each cell stands under its heading, which it carries for that purpose. */
export function table(headings: readonly string[], rows: readonly (readonly Content[])[], most = MOST_ROWS): Html {
  const row = (cells: readonly Content[]): Html =>
    html`<tr>${cells.map((cell, index) => html`<td data-heading="${headings[index]}">${cell}</td>`)}</tr>`;
  return html`<table>
      <thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
      <tbody>${rows.slice(0, most).map(row)}</tbody>
    </table>
    ${rows.length > most && html`<p>${rows.length - most} more rows are in the JSON.</p>`}`;
}

/** A whole page that loads nothing and runs nothing. */
export function page(
  kind: string,
  title: string,
  lead: Content,
  all: readonly (Section | false | undefined)[],
  footer: Content,
): string {
  const sections = all
    .filter((section) => !!section)
    .map((section) => ({ ...section, id: section.title.toLowerCase().replace(/\W+/g, '-') }));
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${kind}: ${title}</title>
        <link rel="icon" href="data:," />
        ${new Html(`<style>${readBundle('report.css')}</style>`)}
      </head>
      <body>
        <header><p class="kind">${kind}</p><h1>${title}</h1>${lead}</header>
        <nav aria-label="Contents"><ol>${sections.map(({ id, title }) => html`<li><a href="#${id}">${title}</a></li>`)}</ol></nav>
        <main>${sections.map(({ id, title, body }) => html`<section aria-labelledby="${id}"><h2 id="${id}">${title}</h2>${body}</section>`)}</main>
        <footer>${footer}</footer>
      </body>
    </html>`.markup;
}
