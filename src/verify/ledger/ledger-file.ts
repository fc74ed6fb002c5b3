/**
 * The ledger's CSV file. It is append-only, with one write for each check, so concurrent runs do not interleave. It may
 * have been saved again from a spreadsheet.
 */
import { open, readFile, writeFile } from 'node:fs/promises';
import { parse, type Info, type Options } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { decodeText, decodeUserFile, encodeInsertion } from '../../formats/text.js';
import { codeOf, describeFileError, messageOf, PreserveError } from '../../util/errors.js';
import { readFileRange } from '../../util/file-io.js';
import { printable } from '../../util/words.js';
import { COLUMNS, findBadColumn, type Line } from './standing.js';

/** The ledger cannot be read or written. This ends the whole run, and not only the check of one archive. */
export class LedgerError extends PreserveError {}

interface Layout {
  delimiter: string;
  /** In lower case, with any columns that the user has added. */
  headings: string[];
  /** The line number of the headings, from 1. */
  line: number;
}

/** A spreadsheet may capitalise these. */
const WORD_COLUMNS = ['change', 'harm', 'checksums', 'fidelity', 'health', 'reach'] as const;
const NEWLINE = '\r\n';
const DELIMITERS = [',', ';', '\t'];
/** A spreadsheet may have a title and notes above the headings. */
const LINES_ABOVE_HEADINGS = 10;
const HEAD_BYTES = 2 ** 16;
const CSV: Options = { relax_column_count: true, record_delimiter: [NEWLINE, '\n', '\r'] };

function findLayout(text: string): Layout | undefined {
  const layouts = text.split(/\r\n?|\n/, LINES_ABOVE_HEADINGS + 1).flatMap((head, index) =>
    DELIMITERS.map((delimiter) => {
      const [cells = []] = parse(head, { ...CSV, delimiter, skip_records_with_error: true });
      return { delimiter, headings: cells.map((cell) => cell.trim().toLowerCase()), line: index + 1 };
    }),
  );
  return layouts.find(({ headings }) => COLUMNS.every((column) => headings.includes(column)));
}

/** Whether `file` has a ledger's headings. */
export function isLedger(file: string): boolean {
  try {
    return findLayout(decodeText(readFileRange(file, 0, HEAD_BYTES), 'js').text) !== undefined;
  } catch {
    return false;
  }
}

/** An invalid row is an error. Skipping it could lose all that the ledger knows of an archive. */
function readLines(file: string, text: string, { delimiter, headings, line }: Layout): Line[] {
  const unreadable = (cause: string): LedgerError =>
    new LedgerError(
      `Cannot read the ledger ${file}: ${printable(cause)}.`,
      'Correct that line from your other copy of the ledger. If a run was killed while it wrote the line, delete it.',
    );
  let rows: { record: string[]; info: Info }[];
  try {
    rows = parse(text, { ...CSV, delimiter, from_line: line + 1, info: true }) as unknown as typeof rows;
  } catch (error) {
    throw unreadable(messageOf(error));
  }
  return rows.flatMap(({ record, info }) => {
    const cells = COLUMNS.map((column) => [column, record[headings.indexOf(column)]?.trim() ?? '']);
    // Two runs that create the file at once may both write the headings.
    if (cells.every(([column, cell]) => cell === '' || cell?.toLowerCase() === column)) return [];
    const read = Object.fromEntries(cells) as Line;
    for (const column of WORD_COLUMNS) read[column] = read[column].toLowerCase();
    const bad = findBadColumn(read);
    if (bad) throw unreadable(`line ${info.lines} has no valid "${bad}"`);
    return read;
  });
}

function unusable(file: string, error: unknown): LedgerError {
  return new LedgerError(
    `Cannot add to the ledger ${file}: ${describeFileError(error)}.`,
    'Check the path and the room on its disk, and close the file if a spreadsheet has it open.',
  );
}

/** Creates the file if needed. It is opened for writing now, so that a read-only ledger fails before any long work. */
async function readOrMake(file: string): Promise<Buffer> {
  const head = Buffer.from(`\uFEFF${COLUMNS.join()}${NEWLINE}`);
  await writeFile(file, head, { flag: 'ax' }).catch((error: unknown) => {
    if (codeOf(error) !== 'EEXIST') throw error;
  });
  const bytes = await readFile(file);
  await writeFile(file, bytes.length === 0 ? head : '', { flag: 'a' });
  return bytes.length === 0 ? head : bytes;
}

export class LedgerFile {
  readonly lines: readonly Line[];
  readonly #file: string;
  readonly #encoding: string;
  readonly #layout: Layout;

  private constructor(file: string, bytes: Buffer) {
    const { text, encoding } = decodeUserFile(
      bytes,
      `The ledger ${file}`,
      'In the spreadsheet, save it as "CSV UTF-8".',
    );
    const layout = findLayout(text);
    if (!layout) {
      throw new LedgerError(
        `${file} is not a ledger: it lacks the ledger's columns.`,
        'Name another file. If a spreadsheet has changed it, save it as "CSV UTF-8" with all its columns.',
      );
    }
    [this.#file, this.#encoding, this.#layout] = [file, encoding, layout];
    this.lines = readLines(file, text, layout);
  }

  static async open(file: string): Promise<LedgerFile> {
    const bytes = await readOrMake(file).catch((error: unknown) => {
      throw unusable(file, error);
    });
    return new LedgerFile(file, bytes);
  }

  /** Undefined if there is none yet. Nothing is written. */
  static async read(file: string): Promise<LedgerFile | undefined> {
    const bytes = await readFile(file).catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw new LedgerError(
        `Cannot read the ledger ${file}: ${describeFileError(error)}.`,
        'Check its path and its disk.',
      );
    });
    return bytes?.length ? new LedgerFile(file, bytes) : undefined;
  }

  /** Resolves once the lines are on the disk itself. */
  async append(lines: readonly Line[]): Promise<void> {
    const { delimiter, headings } = this.#layout;
    const rows = lines.map((line: Record<string, string>) => headings.map((name) => printable(line[name] ?? '')));
    const text = stringify(rows, { delimiter, escape_formulas: true, record_delimiter: NEWLINE });
    await this.#write(text).catch((error: unknown) => {
      throw unusable(this.#file, error);
    });
  }

  async #write(text: string): Promise<void> {
    const handle = await open(this.#file, 'a+');
    try {
      const [{ size }, feed] = [await handle.stat(), encodeInsertion('\n', this.#encoding)];
      const { buffer: last } = await handle.read(Buffer.alloc(feed.length), 0, feed.length, size - feed.length);
      const bytes = encodeInsertion(last.equals(feed) ? text : NEWLINE + text, this.#encoding);
      const { bytesWritten } = await handle.write(bytes);
      if (bytesWritten < bytes.length) {
        // Undo the partial write, unless another run has appended since.
        if ((await handle.stat()).size === size + bytesWritten) await handle.truncate(size);
        throw new Error('its disk took only a part of a line');
      }
      await handle.sync();
    } finally {
      await handle.close();
    }
  }
}
