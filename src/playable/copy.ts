import type { Capture, TextFile } from '../capture/capture.js';
import { readTextFile } from '../capture/text-file.js';
import { bodyOf, readBody, type Body } from '../content/body.js';
import { pageProgram } from '../content/bundles.js';
import { CSS, isJavaScript, isPage } from '../content/media-type.js';
import type { Scratch } from '../content/scratch.js';
import {
  EMBEDDED_PATH,
  RUNTIME_NAME,
  RUNTIME_PATH,
  TOOL_FOLDER,
  UrlMap,
  type CopySettings,
  type EmbeddedFile,
} from '../page/copy/url-map.js';
import type { Role } from '../references/roles.js';
import { importsInScript } from '../references/script-imports.js';
import { encodePath } from '../references/urls.js';
import { contentOf, typeOf } from '../source/source.js';
import type { WorkFile } from '../source/work-files.js';
import { shorten } from '../words.js';
import { planEmbedding, type Embedding } from './embed.js';
import { layOut, START_PAGE, type Placed } from './layout.js';
import type { ReasonedEdit } from './page-edits.js';
import { linkedText, rewriteFile, suffixOf, type CopyContext } from './rewrite.js';
import { startPage } from './start-page.js';

export interface LoggedEdit {
  line: number;
  reason: string;
  before: string;
  after: string;
}

export interface CopiedFile {
  path: string;
  body: Body;
  /** The address that it stands for. The tool's own files have none. */
  url?: string;
  edits: LoggedEdit[];
}

/** A work as plain static files. */
export interface Copy {
  files: CopiedFile[];
  /** For each page of the capture, its URL relative to the copy's folder. */
  pageUrls: string[];
  needsServer: string[];
}

const LONGEST_LOGGED = 300;
// Each begins with a byte-order mark, or it would be read in the encoding of whichever page loads it.
const RUNTIME_NOTE = `\uFEFF// Added by netart-preserve (MIT licence); not a part of the work.
// The work's scripts still ask for their files by the original addresses. This program answers from this folder,
// and keeps the work from asking the network. The table of addresses is at the end.
`;
const EMBEDDED_NOTE = `\uFEFF// Added by netart-preserve; not a part of the work.
// A page opened from disk may not read the files beside it, so the runtime takes them from here.
`;

/** A file that no visit touched is still edited, in case a visitor finds the way to it. */
function textOf(placed: Placed, capture: Capture, asScript = false): TextFile | undefined {
  const type = typeOf(placed.reply);
  const presumed: Role[] = isPage(type)
    ? ['document']
    : type === CSS
      ? ['style']
      : asScript || isJavaScript(type)
        ? ['script']
        : [];
  const roles = placed.roles.length > 0 ? placed.roles : presumed;
  return capture.texts.get(placed.url) ?? readTextFile(placed.url, placed.reply, roles, { ...capture.importMap });
}

export function logEdits(file: TextFile, edits: readonly ReasonedEdit[]): LoggedEdit[] {
  return edits
    .toSorted((a, b) => a.start - b.start)
    .map(({ start, end, text, reason }) => {
      return {
        line: file.lineAt(start),
        reason,
        before: shorten(file.text.slice(start, end), LONGEST_LOGGED),
        after: shorten(text, LONGEST_LOGGED),
      };
    });
}

function copyFile(placed: Placed, capture: Capture, context: CopyContext, scratch: Scratch): CopiedFile {
  const { url, reply, mapped } = placed;
  const file = textOf(placed, capture);
  const { bytes, edits = [] } = file ? rewriteFile(file, placed, context) : {};
  const log = file ? logEdits(file, edits) : [];
  const content = contentOf(reply);
  if (content !== reply.body) {
    log.push({ line: 1, reason: 'Unpacked, since a compressed SVG needs a server to say so.', before: '', after: '' });
  }
  return {
    path: mapped.path,
    url,
    body: bytes && edits.length > 0 ? scratch.keep(bytes) : content,
    edits: log,
  };
}

function embeddedScript(embeddings: readonly Embedding[], capture: Capture, context: CopyContext): string {
  const lines = embeddings.map(({ placed, asBytes, asLinked }) => {
    const text = asLinked ? textOf(placed, capture, true) : undefined;
    const file: EmbeddedFile = { type: placed.reply.headers['content-type'] ?? '' };
    if (asBytes || !text) file.base64 = readBody(contentOf(placed.reply)).toString('base64');
    if (text) file.linked = linkedText(text, placed, context);
    return `${JSON.stringify(placed.mapped.path)}: ${JSON.stringify(file)},\n`;
  });
  return `${EMBEDDED_NOTE}${RUNTIME_NAME}.embed({\n${lines.join('')}});\n`;
}

/** `ownFiles` are all the files kept from the work's folder, used or not. */
export function makeCopy(capture: Capture, ownFiles: readonly WorkFile[], scratch: Scratch): Copy {
  const layout = layOut(capture, ownFiles);
  for (const { mapped, roles, url } of layout.files) {
    const file = capture.texts.get(url);
    if (roles.includes('module') || (file?.syntax === 'js' && importsInScript(file.text).isModule)) {
      mapped.isModule = true;
    }
  }
  const { embeddings, embeddedRoles, needsServer } = planEmbedding(capture, layout.files);
  const mappedFiles = layout.files.map(({ mapped }) => mapped);
  const context: CopyContext = {
    map: new UrlMap(mappedFiles),
    placed: new Map(layout.files.map((placed) => [placed.mapped, placed])),
    importMap: capture.importMap,
    hasEmbedded: embeddings.length > 0,
  };

  const files: CopiedFile[] = [];
  const add = (path: string, body: Body): number => files.push({ path, body, edits: [] });
  const readsData = layout.files.some(({ roles }) => roles.includes('data'));
  for (const placed of layout.files) {
    const copied = copyFile(placed, capture, context, scratch);
    files.push(copied);
    const mayBeData = placed.roles.includes('data') || (readsData && placed.roles.length === 0);
    if (!mayBeData || copied.edits.length === 0) continue;
    placed.mapped.unedited = `${TOOL_FOLDER}/unedited/${copied.path}`;
    add(placed.mapped.unedited, contentOf(placed.reply));
  }

  const settings: CopySettings = {
    files: mappedFiles,
    absent: layout.absent,
    importMap: capture.importMap,
    embeddedRoles,
    hasEmbedded: context.hasEmbedded,
  };
  add(RUNTIME_PATH, bodyOf(RUNTIME_NOTE + pageProgram('copy', JSON.stringify(settings, null, 1))));
  if (context.hasEmbedded) add(EMBEDDED_PATH, scratch.keep(Buffer.from(embeddedScript(embeddings, capture, context))));
  const pageUrls = capture.pages.map(
    ({ url }) => encodePath(context.map.find(new URL(url))?.path ?? '') + suffixOf(url, { withQuery: true }),
  );
  if (!files.some(({ path }) => path === START_PAGE)) {
    add(START_PAGE, bodyOf(startPage(capture.work.name, `./${pageUrls[0]}`)));
    pageUrls[0] = START_PAGE;
  }
  return { files, pageUrls, needsServer };
}
