import { realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import type { Capture } from '../../capture/capture.js';
import { captureWork } from '../../capture/examine/work.js';
import { isWithin } from '../../formats/portable-names.js';
import { isHttp } from '../../formats/references/urls.js';
import type { Piece } from '../../input/piece.js';
import { isOutside } from '../../repair/fix/artists-files.js';
import { sourceRepairs } from '../../repair/fix/source-repairs.js';
import { vendorRepair, type VendoredFile } from '../../repair/fix/vendor-folder.js';
import { restore, type RestorePlan } from '../../repair/restore.js';
import { checkNewFolder, writeFolderAtomically } from '../../util/atomic-write.js';
import { PreserveError } from '../../util/errors.js';
import { planOf, type CaptureOptions } from '../options.js';
import { OutputGuard } from '../outputs/guard.js';
import { inputsOf, withGuardedPiece } from '../outputs/inputs.js';
import { placesOf } from '../outputs/places.js';
import { Progress } from '../progress.js';
import { contextOf, examine, withWorkbench } from '../workbench.js';
import { changedFiles, writeFixed } from './folder.js';
import { proveFolder } from './proof.js';
import { changesOf, leftIn, type FixResult } from './result.js';

export interface FixOptions extends Omit<CaptureOptions, 'reference' | 'quick' | 'ignore'> {
  /** The folder to write. It must not exist, or be empty. */
  out: string;
}

/** Each costs an examination, and is tried only if all hosts together could not be vendored. */
const MAX_HOSTS = 6;

function refuseWithoutSource(piece: string): never {
  throw new PreserveError(
    `${piece} is a site or a capture, and has no source files.`,
    "Name the artist's folder, or a zip of it.",
  );
}

async function claimFolder(piece: string, guard: OutputGuard, { out }: FixOptions): Promise<void> {
  await guard.claimFolder(out);
  await checkNewFolder(out);
  const input = (await stat(piece).catch(() => undefined))?.isDirectory() ? await realpath(piece) : undefined;
  if (input && (await placesOf(out)).some((place) => isWithin(input, place))) {
    throw new PreserveError(
      `${out} is inside the work's folder, which is never changed.`,
      'Choose a place outside it.',
    );
  }
}

/** The repairs that fill `vendor/`, and every file that one of them has planned. */
async function vendoringOf(
  capture: Capture,
  { files }: Piece,
): Promise<{ repairs: RestorePlan['repairs']; planned: VendoredFile[] }> {
  const [{ names = [] } = {}, planned] = [await files?.list(), [] as VendoredFile[]];
  const outside = [...capture.resources.values()].filter(({ url, requested }) => requested && isOutside(capture, url));
  const hosts = [...new Set(outside.map(({ url }) => new URL(url).host))].slice(0, MAX_HOSTS);
  const repairs = [undefined, ...(hosts.length > 1 ? hosts : [])].map((host) =>
    vendorRepair(names, (found) => planned.push(...found), host),
  );
  return { repairs, planned };
}

/**
 * Writes a work's source folder again, mended to last: outside files in `vendor/`, standard CSS, fallback fonts and
 * dropped features replaced. Each change is tried by itself, and the folder is then replayed offline.
 */
export async function fix(piece = '.', options: FixOptions): Promise<FixResult> {
  if (isHttp(piece.toLowerCase())) refuseWithoutSource(piece);
  const [{ out }, plan] = [options, planOf(options)];
  const guard = await OutputGuard.over(inputsOf(piece, options));
  await claimFolder(piece, guard, options);
  const progress = new Progress({ examining: true, mending: true, copying: true }, options);
  return withWorkbench(options, ({ chrome, scratch }) =>
    withGuardedPiece(piece, options, { scratch, guard }, async (opened) => {
      if (opened.kind === 'url') refuseWithoutSource(piece);
      const context = contextOf(chrome, options);
      const work = { ...opened, preview: undefined };
      const capture = await progress.during('examining', (onProgress) =>
        examine(context, work, plan, { ...options, onProgress }),
      );
      const original = { source: opened.source, capture };
      const { repairs, planned } = await vendoringOf(capture, opened);
      const mended = await progress.during('mending', (say) => {
        const examineMended: RestorePlan['examine'] = (source, { repair, isScreenshotsOnly }) => {
          const onProgress = (): void => say(repair ? `Trying the change ${repair.id}` : 'Examining the mended work');
          return isScreenshotsOnly
            ? captureWork(context, { ...work, source }, { ...plan, isScreenshotsOnly }, onProgress)
            : examine(context, { ...work, source }, plan, { onProgress });
        };
        return restore(original, { context, repairs: sourceRepairs(repairs), fonts: [], examine: examineMended });
      });
      const { files, vendored } = await changedFiles(original, mended, planned, opened);
      const proof = await progress.during('copying', () =>
        writeFolderAtomically(out, async (draft) => {
          await writeFixed(draft, { piece, opened, capture }, files);
          return proveFolder(context, draft, original, mended);
        }),
      );
      const left = await leftIn(mended, opened, files);
      return {
        command: 'fix',
        passed: proof.fidelity === 'identical' && proof.stillOutside.length === 0 && !left.some(({ damage }) => damage),
        out: path.resolve(out),
        ...proof,
        reach: mended.capture.reach,
        unreached: mended.capture.unreached,
        ...changesOf(mended),
        vendored,
        left,
      };
    }),
  );
}
