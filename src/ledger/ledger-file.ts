/**
 * The ledger as a CSV file. It is only ever added to, a whole line in one write, so that two runs at once do not mix
 * and a kill costs at most the line that was being written. It may have been through a spreadsheet.
 */
import { open, readFile, writeFile } from 'node:fs/promises';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { codeOf, describeFileError, PreserveError } from '../errors.js';
import { printable } from '../words.js';

const COLUMNS = [
  ...(['date', 'archive', 'change', 'harm', 'title', 'artist', 'accession'] as const),
  ...([
    'checksums',
    'fidelity',
    'health',
    'reach',
    'browser',
    'remark',
    'differences',
    'id',
    'sha512',
    'tool',
  ] as const),
] as const;

export type Line = Record<(typeof COLUMNS)[number], string>;

const NEWLINE = '\r\n';
const DELIMITERS = [',', ';', '\t'];

function cellsOf(text: string, delimiter: string): string[] {
  try {
    return parse(text, { delimiter, relax_quotes: true, trim: delimiter !== '\t' })[0] ?? [];
  } catch {
    return [];
  }
}

function headingsOf(text: string, delimiter: string): string[] {
  return cellsOf(text, delimiter).map((cell) => cell.toLowerCase());
}

export class LedgerFile {
  readonly lines: readonly Line[];
  readonly #file: string;
  readonly #delimiter: string;
  readonly #headings: readonly string[];

  private constructor(file: string, text: string) {
    const [head = '', ...rows] = text.replace(/^\uFEFF/, '').split(/\r\n?|\n/);
    const delimiter = DELIMITERS.find((each) => COLUMNS.every((column) => headingsOf(head, each).includes(column)));
    if (!delimiter) {
      throw new PreserveError(
        `${file} is not a ledger: its first line lacks the ledger's columns.`,
        'Name another file. If a spreadsheet has changed it, save it as "CSV UTF-8" with all its columns.',
      );
    }
    [this.#file, this.#delimiter, this.#headings] = [file, delimiter, headingsOf(head, delimiter)];
    const read = (cells: string[]): Line =>
      Object.fromEntries(COLUMNS.map((column) => [column, cells[this.#headings.indexOf(column)] ?? ''])) as Line;
    // A line that a kill cut short lacks its last cell.
    this.lines = rows
      .map((row) => read(cellsOf(row, delimiter)))
      .filter(({ date, tool }) => tool && date.toLowerCase() !== 'date');
  }

  /** Makes the file if there is none. */
  static async open(file: string): Promise<LedgerFile> {
    const head = `\uFEFF${COLUMNS.join()}${NEWLINE}`;
    try {
      await writeFile(file, head, { flag: 'ax' }).catch((error: unknown) => {
        if (codeOf(error) !== 'EEXIST') throw error;
      });
      const bytes = await readFile(file);
      // It is written to now, so that a ledger which cannot be added to is known before any long work.
      await writeFile(file, bytes.length === 0 ? head : '', { flag: 'a' });
      return new LedgerFile(file, bytes.length === 0 ? head : String(bytes));
    } catch (error) {
      throw LedgerFile.#unusable(file, error);
    }
  }

  static #unusable(file: string, error: unknown): unknown {
    if (!codeOf(error)) return error;
    return new PreserveError(
      `Cannot add to the ledger ${file}: ${describeFileError(error)}.`,
      'Check the path, and close the file if a spreadsheet has it open.',
    );
  }

  /** Resolves once the line is on the disk itself. */
  async append(line: Line): Promise<void> {
    const cells = this.#headings.map((heading) => printable((line as Record<string, string>)[heading] ?? ''));
    const text = stringify([cells], { delimiter: this.#delimiter, escape_formulas: true, record_delimiter: NEWLINE });
    try {
      const handle = await open(this.#file, 'a+');
      try {
        const { buffer } = await handle.read(Buffer.alloc(1), 0, 1, Math.max(0, (await handle.stat()).size - 1));
        await handle.write(String(buffer) === '\n' ? text : NEWLINE + text);
        await handle.sync();
      } finally {
        await handle.close();
      }
    } catch (error) {
      throw LedgerFile.#unusable(this.#file, error);
    }
  }
}
