import path from 'node:path';
import { MIMEType } from 'node:util';
import mime from 'mime-types';

export const HTML = 'text/html';
export const SVG = 'image/svg+xml';
export const CSS = 'text/css';
export const JAVASCRIPT = 'text/javascript';
export const UNKNOWN_TYPE = 'application/octet-stream';

export function typeOfName(name: string): string | undefined {
  const type = mime.lookup(path.posix.extname(name));
  // The registry gives `.mp4` to application/mp4 too, which no server sends.
  return type === 'application/mp4' ? 'video/mp4' : type || undefined;
}

export function extensionOf(type: string): string | undefined {
  return mime.extension(type) || undefined;
}

export function parseContentType(header: string | undefined): { type: string; charset?: string } {
  try {
    const parsed = new MIMEType(header ?? '');
    return { type: parsed.essence, charset: parsed.params.get('charset') ?? undefined };
  } catch {
    return { type: UNKNOWN_TYPE };
  }
}

export function isXml(type: string): boolean {
  return /[/+]xml$/.test(type);
}

export function isJavaScript(type: string): boolean {
  return /^(text|application)\/(x-)?(java|ecma)script$/.test(type);
}

/** Whether a browser shows this as a document that can hold a work. */
export function isPage(type: string | undefined): boolean {
  return type === HTML || type === SVG || type === 'application/xhtml+xml';
}

export function isSoundOrVideo(type: string): boolean {
  return /^(audio|video)\/|^application\/ogg$/.test(type);
}
