import { existsSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { pieceOf } from '../archive/as-piece.js';
import { openUndamagedArchive, type Archive } from '../archive/open.js';
import { descriptionIn } from '../archive/record.js';
import type { Executable } from '../browser/launch.js';
import { locateFullChrome } from '../browser/locate.js';
import { isInScope } from '../capture/examine/page-queue.js';
import type { PlayedPiece } from '../capture/examine/work.js';
import { journalFolderOf, PlayJournal } from '../capture/recording/journal.js';
import { PlaySession, type PlayProgress } from '../capture/recording/session.js';
import { playsIn } from '../capture/recording/to-replay-script.js';
import { isCapture } from '../input/deliveries/delivery.js';
import { isOwnArchive } from '../input/files/own-output.js';
import { openOutside } from '../input/network/outside.js';
import { mirrored } from '../input/openers.js';
import { PreserveError } from '../util/errors.js';
import { shortHash } from '../util/short-hash.js';
import { conditionsOf, pieceOptionsOf, planOf } from './options.js';
import type { OutputGuard } from './outputs/guard.js';
import { withGuardedPiece } from './outputs/inputs.js';
import type { RecordResult } from './results.js';
import type { VendorOptions } from './vendor/options.js';
import { archivePiece, checkVendorOptions, claimVendorOutputs } from './vendor/vendor.js';
import { withWorkbench, type Workbench } from './workbench.js';

export interface RecordOptions extends VendorOptions {
  /** Ends the play, as closing the window does. The archive is then made. */
  signal?: AbortSignal;
  /** Told once a second how far the person has come. */
  onPlay?: (progress: PlayProgress) => void;
  /** Told just before the window opens, with the number of plays that an interrupted run has left. */
  onOpen?: (unfinished: number) => void;
}

interface RecordContext extends Workbench {
  guard: OutputGuard;
  /** The browser for the window. */
  executable: Executable;
  /** What the user named, in a form that is the same from any folder. */
  subject: string;
}

async function playAndArchive(
  context: RecordContext,
  piece: PlayedPiece,
  options: RecordOptions,
  earlier?: Archive,
): Promise<RecordResult> {
  const [{ entry }, conditions, scope] = [piece, conditionsOf(options), planOf(options)];
  // A folder that is too large is refused before anyone has played.
  await piece.files?.list();
  const journal = new PlayJournal(
    journalFolderOf(options.out),
    shortHash(JSON.stringify([context.subject, entry, conditions])),
  );
  const source = journal.before(piece.source);
  const unfinished = playsIn(journal.entries);
  options.onOpen?.(unfinished.length);
  const isInWork = (url: string): boolean => isInScope(url, entry, scope);
  await new PlaySession(journal, {
    ...options,
    executable: context.executable,
    url: entry,
    source,
    conditions,
    isInWork,
  }).run();

  // A window that was opened only to finish an interrupted recording, with no gesture, is not a new play.
  const fresh = playsIn(journal.entries).filter(
    ({ gestures, password }, index) => unfinished.length === 0 || index < unfinished.length || gestures > 0 || password,
  );
  const plays = [...(piece.plays ?? []), ...fresh];
  const { result } = await archivePiece(context, { ...piece, source, plays }, options, earlier);
  await journal.discard();
  return { ...result, command: 'record' };
}

/** An option that is not given is as it was for the earlier archive. */
function optionsAfter({ record }: Archive, given: RecordOptions): RecordOptions {
  const [{ seed, viewport }, { explore, budget, include, exclude }] = [record.conditions, record.scope];
  const before = { ...descriptionIn(record.work), seed, viewport, explore, budget, include, exclude };
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  const options = {
    ...before,
    restore: record.restored && true,
    editions: record.editions?.others.length || undefined,
    out: given.out,
    ...Object.fromEntries(stated),
  };
  const hasPlays = record.pages.some(({ play }) => play);
  if (given.entry !== undefined || given.base !== undefined) {
    throw new PreserveError('An archive has its start page and its address already.', 'Leave --entry and --base out.');
  }
  if (!hasPlays || isDeepStrictEqual([options.seed, options.viewport], [seed, viewport])) return options;
  throw new PreserveError(
    'The plays in this archive would not repeat with another --viewport or --seed.',
    'Leave them out.',
  );
}

async function addToArchive(context: RecordContext, name: string, given: RecordOptions): Promise<RecordResult> {
  const earlier = await openUndamagedArchive(name, context.scratch);
  const options = optionsAfter(earlier, given);
  // A capture is of its own date, so the network is never asked for what it lacks.
  const settings = {
    ...pieceOptionsOf(options),
    ...(isCapture(earlier.record.work.delivery?.format) && { offline: true }),
  };
  const outside = await openOutside(settings, context.scratch);
  try {
    const piece = pieceOf(earlier, { source: outside.source, savedUnder: (folder) => mirrored(settings, folder) });
    return await playAndArchive(context, piece, options, earlier);
  } finally {
    await outside.close();
  }
}

/** As `vendor`, after a person has played the work in a visible window. `piece` may also be an archive to add to. */
export async function record(piece = '.', options: RecordOptions): Promise<RecordResult> {
  const guard = await claimVendorOutputs(piece, options);
  await checkVendorOptions(options);
  const executable = locateFullChrome(options.browser);
  const subject = existsSync(piece) ? await realpath(piece) : '';
  return withWorkbench(options, async (bench) => {
    const context = { ...bench, guard, executable, subject };
    if (await isOwnArchive(piece)) return addToArchive(context, piece, options);
    return withGuardedPiece(piece, options, context, (opened) => playAndArchive(context, opened, options));
  });
}
