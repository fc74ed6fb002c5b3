import { existsSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import type { Archive } from '../archive/open.js';
import type { Executable } from '../browser/launch.js';
import { locateFullChrome } from '../browser/locate.js';
import { isInScope } from '../capture/examine/page-queue.js';
import type { PlayedPiece } from '../capture/examine/work.js';
import { journalFolderOf, PlayJournal } from '../capture/recording/journal.js';
import { PlaySession, type PlayProgress } from '../capture/recording/session.js';
import { playsIn } from '../capture/recording/to-replay-script.js';
import { isOwnArchive } from '../input/files/own-output.js';
import { withSupplied } from '../input/supplied.js';
import { shortHash } from '../util/short-hash.js';
import { conditionsOf, planOf } from './options.js';
import type { OutputGuard } from './outputs/guard.js';
import { withGuardedPiece } from './outputs/inputs.js';
import type { RecordResult } from './results.js';
import { withEarlierArchive } from './vendor/earlier.js';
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
  opened: PlayedPiece,
  options: RecordOptions,
  earlier?: Archive,
): Promise<RecordResult> {
  const { piece, unused } = await withSupplied(opened, options.supply);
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
  const { result } = await archivePiece(context, { piece: { ...piece, source, plays }, unused }, options, earlier);
  await journal.discard();
  return { ...result, command: 'record' };
}

/** As `vendor`, after a person has played the work in a visible window. `piece` may also be an archive to add to. */
export async function record(piece = '.', options: RecordOptions): Promise<RecordResult> {
  const guard = await claimVendorOutputs(piece, options);
  await checkVendorOptions(options);
  const executable = locateFullChrome(options.browser);
  const subject = existsSync(piece) ? await realpath(piece) : '';
  return withWorkbench(options, async (bench) => {
    const context = { ...bench, guard, executable, subject };
    if (await isOwnArchive(piece)) {
      return withEarlierArchive(piece, options, bench.scratch, (...opened) => playAndArchive(context, ...opened));
    }
    return withGuardedPiece(piece, options, context, (opened) => playAndArchive(context, opened, options));
  });
}
