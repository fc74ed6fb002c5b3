import { stat } from 'node:fs/promises';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Capture } from '../capture/capture.js';
import { maskUnstable } from '../capture/examine/repeat-runs.js';
import { findMalformed } from '../capture/lookups.js';
import { readTextFile } from '../capture/text-file.js';
import { SVG, typeOfName } from '../formats/media-type.js';
import { isHttp } from '../formats/references/urls.js';
import type { Piece } from '../input/piece.js';
import { isSuccess } from '../input/source.js';
import { naturalViewport } from '../repair/optimize/run.js';
import type { Step } from '../repair/optimize/step.js';
import { sum } from '../util/collections.js';
import { PreserveError } from '../util/errors.js';
import { planOf, type BrowserOptions, type CaptureOptions, type SourceOptions } from './options.js';
import { OutputGuard } from './outputs/guard.js';
import { inputsOf, withGuardedPiece } from './outputs/inputs.js';
import type { OptimizeResult } from './results.js';
import { contextOf, examine, withWorkbench } from './workbench.js';

export interface OptimizeOptions
  extends BrowserOptions, Omit<SourceOptions, 'entry' | 'base'>, Pick<CaptureOptions, 'at' | 'viewport'> {
  /** The `.svg` or `.svgz` file to write. It is never the input. */
  out: string;
  /** Replace it if it exists. */
  force?: boolean;
  /** Move straight edges onto the pixel grid. */
  snap?: boolean;
  /** Turn text into paths that keep its accessible name. */
  outlineText?: boolean;
  embedFonts?: boolean;
  /** Font files to embed, by the family that the drawing asks for. */
  fonts?: Readonly<Record<string, string>>;
}

async function chooseSteps(options: OptimizeOptions): Promise<Step[]> {
  const { embedFonts, supplyFonts } = await import('../repair/optimize/fonts.js');
  const steps = [
    options.fonts && supplyFonts(await (await import('./vendor/restore.js')).readFonts(options.fonts)),
    (await import('../repair/optimize/editor-metadata.js')).editorMetadata,
    options.snap && (await import('../repair/optimize/snap.js')).snap,
    (await import('../repair/optimize/redundant-points.js')).redundantPoints,
    options.outlineText && (await import('../repair/optimize/outline-text.js')).outlineText,
    options.embedFonts && embedFonts,
    (await import('../repair/optimize/path-data.js')).pathData,
  ];
  return steps.filter((step) => !!step);
}

function refuseMalformed(capture: Capture, file: string): void {
  const [malformed] = findMalformed(capture);
  if (!malformed) return;
  throw new PreserveError(
    `${file} is not well-formed XML, and no browser shows it: ${malformed.parseError}`,
    '"vendor --restore" may be able to mend it in a separate copy.',
  );
}

async function viewportFor({ entry, source }: Piece): Promise<CaptureOptions['viewport']> {
  const answer = await source({ url: entry, role: 'document' });
  const markup = isSuccess(answer) ? readTextFile(entry, answer, ['document'], {})?.markup : undefined;
  return markup && naturalViewport(markup);
}

/** Writes a leaner copy of an SVG file. A step that changes the picture when it should not is dropped. */
export async function optimize(file: string, options: OptimizeOptions): Promise<OptimizeResult> {
  const { out } = options;
  if (typeOfName(file) !== SVG || isHttp(file)) {
    throw new PreserveError(
      `${file} is not an SVG file.`,
      'Name an .svg or .svgz file on this computer. For a page or a folder, use "netart-preserve fix".',
    );
  }
  const guard = await OutputGuard.over(inputsOf(file, options));
  await guard.claim(out, options);
  const plan = planOf({ at: options.at, depth: 0 });
  return withWorkbench(options, ({ chrome, scratch }) =>
    withGuardedPiece(file, options, { scratch, guard }, async (piece) => {
      const [{ runSteps }, steps] = await Promise.all([import('../repair/optimize/run.js'), chooseSteps(options)]);
      const context = contextOf(chrome, { ...options, viewport: options.viewport ?? (await viewportFor(piece)) });
      const { drawing, results } = await runSteps(context, piece.source, steps, async (source) => {
        const capture = await examine(context, { ...piece, source }, plan, options);
        if (source === piece.source) refuseMalformed(capture, file);
        const unsteady = capture.pages.filter(({ hasRepeatRuns, interruption }) => !hasRepeatRuns && !interruption);
        await Promise.all(unsteady.map((page) => maskUnstable(context, source, page)));
        return capture;
      });
      const bytes = /\.svgz$/i.test(out) ? gzipSync(drawing.file.bytes) : drawing.file.bytes;
      await guard.save(out, bytes);
      const pointsSaved = sum(results.map((result) => result.pointsSaved));
      return {
        command: 'optimize',
        passed: true,
        out: path.resolve(out),
        bytesBefore: (await stat(file)).size,
        bytesAfter: bytes.length,
        pointsSaved,
        steps: results,
      };
    }),
  );
}
