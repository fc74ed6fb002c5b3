/** Turns what the page asks for into a call of the library, and that call's result into what the page shows. */
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { PortableNames } from '../formats/portable-names.js';
import {
  conclusionOfResult,
  describeFix,
  describeRisk,
  describeSite,
  type ArchiveResult,
  type ExportOptions,
  type ExportResult,
  type FixOptions,
  type FixResult,
  type ForecastOptions,
  type ForecastResult,
  type RecordResult,
  type VendorListResult,
  type VendorOptions,
  type VendorResult,
  type VerifyOptions,
  type VerifyResult,
} from '../library.js';
import { withoutCredentials } from '../util/credentials.js';
import { count } from '../util/words.js';
import type { ArchiveFolder } from './archive-folder.js';
import type { JobOptions } from './options.js';
import type { Headline, Intake, JobRequest, Outcome } from './protocol.js';
import type { Uploads } from './uploads.js';

/** One call of the library. New archives are then entered in `ledger`, so that their checksums are taken on receipt. */
export type Task = { subject: string } & (
  | { call: 'vendor' | 'record' | 'vendorList'; options: VendorOptions; ledger: string }
  | { call: 'verify'; options: VerifyOptions }
  | { call: 'forecast'; options: ForecastOptions }
  | { call: 'fix'; options: FixOptions }
  | { call: 'exportArchive'; options: ExportOptions }
);

export type TaskResult =
  VendorResult | RecordResult | VendorListResult | VerifyResult | ForecastResult | FixResult | ExportResult;

export interface Workplace {
  folder: ArchiveFolder;
  uploads: Uploads;
  options: JobOptions;
}

const SAMPLE = fileURLToPath(new URL('../../samples/night-windows', import.meta.url));

function pieceOf({ from }: Intake, { folder, uploads }: Workplace): string {
  if ('upload' in from) return uploads.pathOf(from);
  if ('archive' in from) return folder.pathOf(from.archive);
  return 'address' in from ? from.address : SAMPLE;
}

function nameOfPiece({ from }: Intake): string {
  if ('sample' in from) return 'Night Windows';
  if ('address' in from && /^https?:/i.test(from.address)) {
    return withoutCredentials(from.address).replace(/^https?:\/\/|\/?([?#].*)?$/gi, '');
  }
  return path.basename('address' in from ? from.address : 'archive' in from ? from.archive : from.name);
}

export function titleOf(request: JobRequest): string {
  if (request.kind === 'intake') return request.options.title ?? nameOfPiece(request);
  if (request.kind === 'check-all') return 'The yearly check';
  const doing = {
    check: 'Check',
    accept: 'Accepting',
    report: 'Report',
    forecast: 'Forecast',
    compare: 'Comparison',
    export: 'Export',
  };
  return `${doing[request.kind]}: ${request.archive}`;
}

export function uploadsOf(request: JobRequest): string[] {
  if (request.kind !== 'intake') return [];
  return [request.from, ...Object.values(request.supply ?? {})].flatMap((each) =>
    'upload' in each ? each.upload : [],
  );
}

async function intakeTask(request: Intake, place: Workplace, files: string): Promise<Task> {
  const { folder, uploads } = place;
  const { accession, title } = request.options;
  const notes = request.notes ? path.join(files, 'notes.md') : undefined;
  if (notes) await writeFile(notes, request.notes ?? '');
  const supply = Object.entries(request.supply ?? {}).map(([name, file]) => [name, uploads.pathOf(file)] as const);
  const stem =
    accession ?? title ?? nameOfPiece(request).replace(/(\.(zip|x?html?|svgz?|warc|wacz|har|tar|gz|mhtml))+$/i, '');
  if (request.isFix) {
    const [{ entry, wayback }, out] = [
      request.options,
      path.join(files, `${new PortableNames().claim(stem.replaceAll('/', '-'))}-mended`),
    ];
    return { call: 'fix', subject: pieceOf(request, place), options: { ...place.options, entry, wayback, out } };
  }
  const options = {
    ...{ ...place.options, ...request.options, notes, diffs: files },
    supply: supply.length > 0 ? Object.fromEntries(supply) : undefined,
    out: request.isList ? folder.path : await folder.freePath(stem),
  };
  const call = request.isList ? 'vendorList' : request.byHand ? 'record' : 'vendor';
  return { call, subject: pieceOf(request, place), options, ledger: folder.ledger };
}

/** `files` is a new folder for what the job writes, other than archives. */
export async function taskOf(request: JobRequest, place: Workplace, files: string): Promise<Task> {
  if (request.kind === 'intake') return intakeTask(request, place, files);
  const { folder } = place;
  const { browser, timeout } = place.options;
  const checking = { browser, timeout, ledger: folder.ledger, diffs: files };
  if (request.kind === 'check-all') {
    const pdf = path.join(files, `check-${new Date().toISOString().slice(0, 10)}.pdf`);
    return { call: 'verify', subject: folder.path, options: { ...checking, pdf } };
  }
  const subject = folder.pathOf(request.archive);
  const output = (ending: string): string => path.join(files, path.parse(subject).name + ending);
  switch (request.kind) {
    case 'export': {
      const { format } = request;
      return {
        call: 'exportArchive',
        subject,
        options: { browser, timeout, format, out: output(format === 'wacz' ? '.wacz' : '-site') },
      };
    }
    case 'forecast':
      return { call: 'forecast', subject, options: { browser, timeout } };
    case 'compare':
      return { call: 'verify', subject, options: { ...checking, against: folder.pathOf(request.other) } };
    default: {
      const pdf = request.kind === 'report' ? output('.pdf') : undefined;
      return { call: 'verify', subject, options: { ...checking, pdf, accept: request.kind === 'accept' } };
    }
  }
}

function headlineOf(result: ArchiveResult, folder: ArchiveFolder): Headline {
  const { archive, error, checksums, ledger } = result;
  if (error) return { text: `${path.basename(archive)}: ${error.message} ${error.advice}`, tone: 'bad' };
  // A missing archive has no result of its own.
  if (ledger && !checksums) return { text: ledger.detail ?? '', tone: ledger.harm ? 'bad' : 'doubt' };
  return { ...conclusionOfResult(result), archive: folder.nameOf(archive) };
}

export function outcomeOf(request: JobRequest, task: Task, result: TaskResult, folder: ArchiveFolder): Outcome {
  const remarks = (texts: readonly string[]): Headline[] => texts.map((text) => ({ text, tone: 'doubt' }));
  switch (result.command) {
    case 'export': {
      const { site, warnings, passed, out } = result;
      if (!site) return { headlines: remarks(warnings), download: path.basename(out) };
      const [verdict = '', ...others] = describeSite(site).reverse();
      const lists = {
        'The folder': others.reverse(),
        'Files left out': site.leftOut,
        'Files that no visit loaded': site.unseen,
      };
      return {
        headlines: [{ text: verdict, tone: passed ? 'good' : 'bad' }, ...remarks(warnings)],
        sections: Object.entries(lists).flatMap(([heading, lines]) => (lines.length > 0 ? { heading, lines } : [])),
        download: `${path.basename(out)}.zip`,
      };
    }
    case 'fix': {
      const { sections, conclusion } = describeFix(result);
      return { headlines: [conclusion], sections, download: `${path.basename(result.out)}.zip` };
    }
    case 'forecast': {
      const text = result.passed
        ? 'It was not found to be broken, or due to break.'
        : 'It is broken, or is due to break.';
      const risks = result.works.flatMap((work) => work.risks.map(describeRisk));
      return { headlines: [{ text, tone: result.passed ? 'good' : 'bad' }], risks };
    }
    case 'vendor-list':
      return { headlines: [...result.archives.map((each) => headlineOf(each, folder)), ...remarks(result.warnings)] };
    case 'verify': {
      const { archives, passed } = result;
      const pdf = task.call === 'verify' && archives.some(({ work }) => work) ? task.options.pdf : undefined;
      const download = pdf && path.basename(pdf);
      if (request.kind !== 'check-all') {
        return { headlines: archives.map((each) => headlineOf(each, folder)), result: archives[0], download };
      }
      const failed = archives.filter((each) => !each.passed).length;
      const found = passed ? 'No harm was found.' : `${count(failed, 'needs', 'need')} attention.`;
      const text = `${count(archives.length, 'archive was', 'archives were')} checked. ${found}`;
      return { headlines: [{ text, tone: passed ? 'good' : 'bad' }], download };
    }
    default:
      return { headlines: [headlineOf(result, folder)] };
  }
}
