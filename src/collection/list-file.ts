/** Reads the file of a list: text in whichever encoding, or a workbook. */
import { readFile } from 'node:fs/promises';
import { describeFileError, messageOf, PreserveError } from '../errors.js';
import { withZip } from '../formats/zip-reader.js';
import { decodeTyped } from '../text/typed-text.js';
import { list } from '../words.js';

export interface Sheet {
  name: string;
  rows: string[][];
  /** The columns that hold a number with decimals, whose last zeros a spreadsheet does not store. */
  decimalColumns: Set<number>;
}

export type ListFile = { sheets: Sheet[] } | { text: string; warnings: string[] };

export const SAVE_AGAIN = 'In the spreadsheet, save it as .xlsx or as "CSV UTF-8".';

const STRAY = /[^\P{Cc}\t\n\r]|\uFFFD/gu;
const MOST_STRAY_ZEROS = 8;

function textOfCell(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString().slice(0, 10);
  if (typeof cell === 'number') return String(Number(cell.toPrecision(15)));
  return typeof cell === 'string' || typeof cell === 'boolean' ? String(cell).trim() : '';
}

async function readWorkbook(file: string, bytes: Buffer): Promise<Sheet[]> {
  // This holds it to the limits of any zip before it is unpacked in memory.
  const isWorkbook = await withZip(file, (entries) =>
    Promise.resolve(entries.some(({ name }) => name === 'xl/workbook.xml')),
  );
  if (!isWorkbook) throw new PreserveError(`${file} is not a text, CSV or .xlsx file.`, SAVE_AGAIN);
  const { default: readSheets } = await import('read-excel-file/node');
  const sheets = await readSheets(bytes).catch((error: unknown) => {
    throw new PreserveError(`Cannot read the list ${file}: ${messageOf(error)}.`, SAVE_AGAIN);
  });
  return sheets.map(({ sheet, data }) => ({
    name: sheet,
    rows: data.map((row) => row.map(textOfCell)),
    decimalColumns: new Set(
      data.flatMap((row) => row.flatMap((cell, index) => (typeof cell === 'number' && cell % 1 !== 0 ? index : []))),
    ),
  }));
}

function readText(file: string, bytes: Buffer): ListFile {
  const { text, encoding } = decodeTyped(bytes);
  if (text.replace(/\0+$/, '').split('\0').length > MOST_STRAY_ZEROS) {
    throw new PreserveError(`${file} is not a text or CSV file.`, SAVE_AGAIN);
  }
  const lines = text.split(/\r\n?|\n/).flatMap((line, index) => (line.search(STRAY) >= 0 ? String(index + 1) : []));
  const warnings: string[] = [];
  if (lines.length > 0) {
    warnings.push(`${file} has a stray byte in line ${list(lines)}, which was passed over. Check what stands there.`);
  }
  if (encoding === 'windows-1252') {
    warnings.push(
      `${file} is not in Unicode, and was read as Western European. If names look wrong, save it as "CSV UTF-8".`,
    );
  }
  return { text: text.replace(STRAY, ''), warnings };
}

export async function readListFile(file: string): Promise<ListFile> {
  const bytes = await readFile(file).catch((error: unknown) => {
    throw new PreserveError(
      `Cannot read the list ${file}: ${describeFileError(error)}.`,
      'Check the path after --list.',
    );
  });
  const isZip = bytes.toString('latin1', 0, 4) === 'PK\x03\x04';
  return isZip ? { sheets: await readWorkbook(file, bytes) } : readText(file, bytes);
}
