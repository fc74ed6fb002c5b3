import { isAscii } from 'node:buffer';
import path from 'node:path';
import type { TextFile } from '../capture/capture.js';
import { readBody } from '../content/body.js';
import { parseContentType } from '../content/media-type.js';
import { decodePath } from '../content/portable-names.js';
import { declaredEncoding, hasByteOrderMark, spliceBytes, spliceString } from '../content/text.js';
import {
  DEAD_ENDS,
  EMBEDDED_PATH,
  LINK_MARK,
  RUNTIME_NAME,
  RUNTIME_PATH,
  type MappedFile,
  type UrlMap,
} from '../page/copy/url-map.js';
import { scanReferences, type Reference, type Rewriter } from '../references/find.js';
import type { ImportMap } from '../references/import-map.js';
import { encodePath, splitFragment } from '../references/urls.js';
import { contentOf, typeOf } from '../source/source.js';
import { LOCAL_ORIGIN } from '../source/work-files.js';
import type { Placed } from './layout.js';
import { charsetTag, disablingEdits, needsRuntime, scriptTag, topOfPage, type ReasonedEdit } from './page-edits.js';

export interface CopyContext {
  map: UrlMap;
  placed: Map<MappedFile, Placed>;
  importMap: ImportMap;
  hasEmbedded: boolean;
}

/** Stands for the copy's folder when a relative URL is tried out. It is deep, so that `..` cannot hide. */
const TRIAL_ROOT = 'http://copy.invalid/a/b/c/d/e/f/g/h/';
const LARGEST_INLINED = 4 * 2 ** 20;

function relativeUrl(from: string, to: string): string {
  return encodePath(path.posix.relative(path.posix.dirname(`/${from}`), `/${to}`));
}

/** Keeps a query or fragment, which scripts read, from ending the URL in CSS or in a list. */
export function suffixOf(url: string, { withQuery }: { withQuery: boolean }): string {
  const suffix = (withQuery ? new URL(url).search : '') + splitFragment(url)[1];
  return suffix.replace(/\\|[,;]$/g, (character) => encodeURIComponent(character));
}

/** From disk a browser refuses the masks, filters and paints that CSS names. As `data:` they work everywhere. */
function inlined(reference: Reference, target: Placed | undefined, from: string): string | undefined {
  const isRefusedFromDisk = reference.isInCss && (reference.role === 'mask' || reference.role === 'sprite');
  if (!isRefusedFromDisk || !target || target.mapped.path === from || target.reply.body.size > LARGEST_INLINED) {
    return undefined;
  }
  return `data:${typeOf(target.reply)};base64,${readBody(contentOf(target.reply)).toString('base64')}${splitFragment(reference.url)[1]}`;
}

function urlInCopy(reference: Reference, from: string, context: CopyContext): string | undefined {
  const { url, role, written, isSpecifier } = reference;
  const file = context.map.find(new URL(url));
  if (!file && role === 'link') return url.startsWith(LOCAL_ORIGIN) || URL.canParse(written) ? undefined : url;
  if (!file && role === 'document') return 'about:blank';
  const data = file && inlined(reference, context.placed.get(file), from);
  if (data) return data;
  // A module is one instance for each URL, so it has one URL.
  const suffix = file ? suffixOf(url, { withQuery: !file.isModule }) : '';
  const relative = relativeUrl(from, file?.path ?? DEAD_ENDS.absent) + suffix;
  const resolve = (value: string): string => decodePath(new URL(value, TRIAL_ROOT + encodePath(from)).href);
  const isRight =
    (!isSpecifier || written.startsWith('.')) &&
    URL.canParse(written, TRIAL_ROOT) &&
    resolve(written) === resolve(relative);
  if (isRight) return undefined;
  return isSpecifier && !/^\.\.\//.test(relative) ? `./${relative}` : relative;
}

function importCall(base: string): [string, string] {
  return [`${RUNTIME_NAME}.specifier(`, `,${JSON.stringify(base)})`];
}

/** A server's charset header is lost in the copy, so the file must say for itself what the header said. */
function mustBecomeUtf8(file: TextFile, { reply }: Placed): boolean {
  const { charset } = parseContentType(reply.headers['content-type']);
  if (!charset || hasByteOrderMark(file.bytes) || charsetTag(file)) return false;
  const own = declaredEncoding(file.bytes, file.syntax) ?? (file.syntax === 'xml' ? 'utf-8' : undefined);
  return own !== file.encoding && (!isAscii(file.bytes) || file.encoding.startsWith('utf-16'));
}

function headEdit(file: TextFile, placed: Placed, context: CopyContext): ReasonedEdit[] {
  const isShown = placed.roles.length === 0 || placed.roles.includes('document') || placed.roles.includes('link');
  const start = file.markup && isShown ? topOfPage(file.markup) : undefined;
  if (!file.markup || start === undefined) return [];
  const { syntax } = file.markup;
  // In HTML the runtime loads the embedded files itself, and only from disk. XML gives it no way to.
  const scripts = !needsRuntime(file)
    ? []
    : syntax === 'xml' && context.hasEmbedded
      ? [RUNTIME_PATH, EMBEDDED_PATH]
      : [RUNTIME_PATH];
  const text =
    charsetTag(file) + scripts.map((script) => scriptTag(syntax, relativeUrl(placed.mapped.path, script))).join('');
  const reason = scripts.length > 0 ? 'Loads the runtime that redirects what scripts ask for.' : 'States the encoding.';
  return text ? [{ start, end: start, text, reason }] : [];
}

/** A text file as it stands in the copy, with the edits that made it so. */
export function rewriteFile(
  file: TextFile,
  placed: Placed,
  context: CopyContext,
): { bytes: Buffer; edits: ReasonedEdit[] } {
  const rewriter: Rewriter = {
    reference: (reference) => urlInCopy(reference, placed.mapped.path, context),
    importCall,
  };
  const redirects = scanReferences(file, { base: file.base, importMap: context.importMap, rewriter });
  const edits: ReasonedEdit[] = [
    ...headEdit(file, placed, context),
    ...(file.markup ? disablingEdits(file.markup) : []),
    ...redirects.map((edit) => ({ ...edit, reason: 'Points a reference into the copy.' })),
  ];
  if (!mustBecomeUtf8(file, placed)) return { bytes: edits.length > 0 ? spliceBytes(file, edits) : file.bytes, edits };
  const reason = `Converted from ${file.encoding}, which only the server stated, to UTF-8.`;
  const [start, end] = /^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/d.exec(file.text)?.indices?.[1] ?? [];
  edits.unshift({ start: 0, end: 0, text: '\uFEFF', reason });
  if (start !== undefined && end !== undefined) edits.push({ start, end, text: 'UTF-8', reason });
  return { bytes: Buffer.from(spliceString(file.text, edits)), edits };
}

/** A text file's form for embedding: it will have no folder, so the runtime fills in whole URLs. */
export function linkedText(file: TextFile, placed: Placed, context: CopyContext): string {
  const reference: Rewriter['reference'] = (found) => {
    const target = context.map.find(new URL(found.url));
    if (found.role === 'link') return undefined;
    const data = target && inlined(found, context.placed.get(target), placed.mapped.path);
    return (
      data ?? `${LINK_MARK}${found.role}/${encodePath(target?.path ?? DEAD_ENDS.absent)}${splitFragment(found.url)[1]}`
    );
  };
  const text = spliceString(
    file.text,
    scanReferences(file, { base: file.base, importMap: context.importMap, rewriter: { reference, importCall } }),
  );
  return text.replace(/^<\?xml\s[^>]*>|^#!.*/, '');
}
