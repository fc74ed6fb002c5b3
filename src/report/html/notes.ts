/**
 * Renders the conservator's Markdown. Its structure becomes our own elements, and the pictures that were found beside
 * it are embedded. Its HTML, links and other images stay plain text.
 */
import { Lexer, type MarkedToken, type Token, type Tokens } from 'marked';
import type { Files } from '../../archive/examination.js';
import { typeOfName } from '../../formats/media-type.js';
import { isHttp } from '../../formats/references/urls.js';
import { decodeText } from '../../formats/text.js';
import { readBody, type Body } from '../../util/body.js';
import { picture, table, type Notes, type ReportData, type Section } from './parts.js';
import { html, type Content } from './template.js';

function asTyped(text: string): Content {
  return text.split('\n').map((line, index) => (index === 0 ? line : html`<br />${line}`));
}

/** Markers next to a letter or digit are not emphasis, as in `30*40*50 cm` or `__init__.py`. */
function isWithinWord(before: Token | undefined, after: Token | undefined): boolean {
  return /[\p{L}\p{N}/\\]$/u.test(before?.raw ?? '') || /^[./]?[\p{L}\p{N}]/u.test(after?.raw ?? '');
}

/** Whether a row has more cells than the header, which Markdown would drop. */
function losesCells({ raw, header }: Tokens.Table): boolean {
  const cellsIn = (row: string): number =>
    row
      .trim()
      .replace(/^\||\|$/g, '')
      .split(/(?<!\\)\|/).length;
  return raw.split('\n').some((row) => cellsIn(row) > header.length);
}

/** The media type, if a report can show such a file. */
export function typeOfPicture(href: string): string | undefined {
  return typeOfName(href)?.match(/^image\/(png|jpeg|gif|webp|avif|svg\+xml)$/)?.[0];
}

function showImage({ href, text, raw }: Tokens.Image, pictures: Files): Content {
  const [body, type] = [pictures.get(href), typeOfPicture(href)];
  if (!body || !type) return [raw, !isHttp(href) && ' (no such picture was found beside the notes)'];
  return html`<span class="photo">${picture(readBody(body), text || href, type)}${text}</span>`;
}

function showTokens(tokens: readonly Token[], pictures: Files): Content {
  const show = (inner: readonly Token[] = []): Content => showTokens(inner, pictures);
  return (tokens as readonly MarkedToken[]).map((token, index): Content => {
    const isEmphasis = token.type === 'em' || token.type === 'strong';
    if (isEmphasis && isWithinWord(tokens[index - 1], tokens[index + 1])) return token.raw;
    switch (token.type) {
      case 'heading':
        return html`<h3>${show(token.tokens)}</h3>`;
      case 'paragraph':
        return html`<p>${show(token.tokens)}</p>`;
      case 'blockquote':
        return html`<blockquote>${show(token.tokens)}</blockquote>`;
      case 'list': {
        if (!token.ordered) return html`<ul>${token.items.map((item) => html`<li>${show(item.tokens)}</li>`)}</ul>`;
        // Each item keeps its number, which may be a year.
        const items = token.items.map((item) => html`<li value="${parseInt(item.raw)}">${show(item.tokens)}</li>`);
        return html`<ol>${items}</ol>`;
      }
      case 'table':
        if (losesCells(token)) return html`<p>${asTyped(token.raw.trim())}</p>`;
        return table(
          token.header.map(({ text }) => text),
          token.rows.map((row) => row.map((cell) => show(cell.tokens))),
          Infinity,
        );
      case 'image':
        return showImage(token, pictures);
      case 'strong':
        return html`<strong>${show(token.tokens)}</strong>`;
      case 'em':
        return html`<em>${show(token.tokens)}</em>`;
      case 'codespan':
        return html`<code>${token.text}</code>`;
      case 'code':
        return html`<pre><code>${asTyped(token.text)}</code></pre>`;
      case 'text':
        return token.tokens ? show(token.tokens) : token.raw;
      case 'escape':
        // A backslash may be part of a path, as in `D:\_works`.
        return /[*|]/.test(token.text) ? token.text : token.raw;
      case 'space':
        return '';
      default:
        return asTyped(token.raw);
    }
  });
}

/** Version 0.1.0 also stored notes in Windows-1252, and in UTF-16 without a byte-order mark. */
export function storedText(notes: Body): string {
  return decodeText(readBody(notes), 'js').text.replaceAll('\0', '');
}

function storedNotes({ record, files }: ReportData): Notes | undefined {
  const body = 'format' in record ? files.get(record.notes ?? '') : undefined;
  if (!body || !('format' in record)) return undefined;
  const pictures = (record.notePictures ?? []).flatMap(({ href, path }) => {
    const stored = files.get(path);
    return stored ? [[href, stored] as const] : [];
  });
  return { text: storedText(body), pictures: new Map(pictures) };
}

export function notesSection(subject: ReportData): Section | false {
  const all = [subject.notes, storedNotes(subject)].filter((notes) => notes !== undefined);
  const parts = all.map(({ text, pictures }, index) => [
    index > 0 && html`<h3>From when it was archived</h3>`,
    showTokens(Lexer.lex(text), pictures),
  ]);
  return all.length > 0 && { title: "The conservator's notes", body: parts };
}
