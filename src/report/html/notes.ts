/** The conservator's Markdown. Its structure becomes our own elements; its HTML, links and images stay the text that was typed. */
import { Lexer, type MarkedToken, type Token } from 'marked';
import { readBody } from '../../storage/body.js';
import { decodeTyped } from '../../text/typed-text.js';
import type { Case } from './case.js';
import { table, type Section } from './parts.js';
import { html, type Content } from './template.js';

function asTyped(text: string): Content {
  return text.split('\n').map((line, index) => (index === 0 ? line : html`<br />${line}`));
}

function show(tokens: readonly Token[] = []): Content {
  return (tokens as readonly MarkedToken[]).map((token): Content => {
    switch (token.type) {
      case 'heading':
        return html`<h3>${show(token.tokens)}</h3>`;
      case 'paragraph':
        return html`<p>${show(token.tokens)}</p>`;
      case 'blockquote':
        return html`<blockquote>${show(token.tokens)}</blockquote>`;
      case 'list': {
        const items = token.items.map((item) => html`<li>${show(item.tokens)}</li>`);
        return token.ordered ? html`<ol start="${token.start}">${items}</ol>` : html`<ul>${items}</ul>`;
      }
      case 'table':
        return table(
          token.header.map(({ text }) => text),
          token.rows.map((row) => row.map((cell) => show(cell.tokens))),
          Infinity,
        );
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
        return token.text;
      case 'space':
        return '';
      default:
        return asTyped(token.raw);
    }
  });
}

export function notesSection({ record, files, notes }: Case): Section | false {
  const body = 'format' in record ? files.get(record.notes ?? '') : undefined;
  const texts = [notes, body && decodeTyped(readBody(body)).text].filter((text) => text !== undefined);
  const parts = texts.map((text, index) => [
    index > 0 && html`<h3>From when it was archived</h3>`,
    show(Lexer.lex(text)),
  ]);
  return texts.length > 0 && { title: "The conservator's notes", body: parts };
}
