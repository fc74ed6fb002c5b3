/** Reads the conservator's notes, and the pictures beside them that they name. */
import { readFile, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { Lexer, Marked } from 'marked';
import { decodePath } from '../formats/percent-encoding.js';
import { isWithin } from '../formats/portable-names.js';
import { decodeUserFile } from '../formats/text.js';
import { typeOfPicture } from '../report/html/notes.js';
import type { Notes } from '../report/html/parts.js';
import { bodyOf, type Body } from '../util/body.js';
import { sum } from '../util/collections.js';
import { describeFileError, PreserveError } from '../util/errors.js';
import { formatBytes } from '../util/limits.js';
import type { ReportOptions } from './reporting.js';

const LARGEST_NOTES = 2 ** 20;
/** They all go into one page. */
const LARGEST_PICTURES = 48 * 2 ** 20;
const SAVE_AS_TEXT = 'Save the notes as plain text or Markdown, and choose UTF-8 as the encoding.';

async function readText(file: string): Promise<{ body: Body; text: string }> {
  const read = async (): Promise<Buffer | undefined> =>
    (await stat(file)).size > LARGEST_NOTES ? undefined : readFile(file);
  const bytes = await read().catch((error: unknown) => {
    throw new PreserveError(
      `Cannot read the notes ${file}: ${describeFileError(error)}.`,
      'Check the path after --notes.',
    );
  });
  if (bytes && !/^(%PDF-|\{\\rtf|PK\cC\cD)/.test(bytes.toString('latin1', 0, 5))) {
    return { body: bodyOf(bytes), text: decodeUserFile(bytes, file, SAVE_AS_TEXT).text };
  }
  throw new PreserveError(`${file} is not a text file of at most ${formatBytes(LARGEST_NOTES)}.`, SAVE_AS_TEXT);
}

/** Notes may come with a work, so they can name nothing outside their own folder. */
async function findBeside(folder: string, href: string): Promise<{ file: string; size: number } | undefined> {
  try {
    const file = await realpath(path.join(folder, decodePath(href).replaceAll('\\', '/')));
    const stats = await stat(file);
    return isWithin(folder, file) && stats.isFile() ? { file, size: stats.size } : undefined;
  } catch {
    return undefined;
  }
}

async function readPictures(notes: string, text: string): Promise<Notes['pictures']> {
  const hrefs = new Set<string>();
  void new Marked().walkTokens(
    Lexer.lex(text),
    (token) => void (token.type === 'image' && hrefs.add(String(token.href))),
  );
  const folder = await realpath(path.dirname(notes));
  const sought = [...hrefs].filter(typeOfPicture).map(async (href) => ({ href, ...(await findBeside(folder, href)) }));
  const found = await Promise.all(sought);
  if (sum(found.map(({ size = 0 }) => size)) > LARGEST_PICTURES) {
    throw new PreserveError(
      `The pictures that ${notes} names are larger than ${formatBytes(LARGEST_PICTURES)} together.`,
      'Name fewer, or save them smaller.',
    );
  }
  const pictures: Notes['pictures'] = new Map();
  for (const { href, file } of found) {
    if (file) pictures.set(href, bodyOf(await readFile(file)));
  }
  return pictures;
}

export async function readNotes({ notes: file }: ReportOptions): Promise<(Notes & { body: Body }) | undefined> {
  if (file === undefined) return undefined;
  const { body, text } = await readText(file);
  return { body, text, pictures: await readPictures(file, text) };
}
