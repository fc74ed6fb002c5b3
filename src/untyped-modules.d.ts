declare module 'html-encoding-sniffer' {
  export default function sniff(bytes: Uint8Array, options?: { defaultEncoding?: string }): string;
}

// These parts of css-tree load without its tables of CSS syntax, which take a tenth of a second.
declare module 'css-tree/tokenizer' {
  export { tokenize, tokenTypes } from 'css-tree';
}

declare module 'css-tree/utils' {
  export { string, url } from 'css-tree';
}

declare module 'css-tree/parser' {
  export { parse as default } from 'css-tree';
}
