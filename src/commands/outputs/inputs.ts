/** What each command reads, for the guard that keeps its outputs off that. */
import { withPiece } from '../../input/open-piece.js';
import type { Piece } from '../../input/piece.js';
import type { Scratch } from '../../util/scratch.js';
import { pieceOptionsOf, type BrowserOptions, type EngineOptions, type SourceOptions } from '../options.js';
import type { Browsers } from '../workbench.js';
import type { Input, OutputGuard } from './guard.js';

export type GuardedBrowsers = Browsers & { guard: OutputGuard };

type Reading = BrowserOptions &
  EngineOptions &
  SourceOptions & {
    fonts?: Readonly<Record<string, string>>;
    supply?: Readonly<Record<string, string>>;
    notes?: string;
    reference?: string;
    trust?: readonly string[];
  };

/** A piece, and every file or folder that the options name to be read. */
export function inputsOf(
  piece: string | undefined,
  { mirror, fonts = {}, supply = {}, notes, reference, trust = [], browser, firefox }: Reading,
): Input[] {
  return [
    { path: piece, role: 'the work' },
    { path: mirror, role: 'the mirror', entersLinks: true },
    { path: notes, role: 'the notes' },
    { path: reference, role: 'the reference picture' },
    ...Object.values(fonts).map((path) => ({ path, role: 'a font' })),
    ...Object.values(supply).map((path) => ({ path, role: 'a supplied file' })),
    ...trust.map((path) => ({ path, role: 'a trusted key' })),
    ...[browser, firefox].map((path) => ({ path, role: 'the browser' })),
  ];
}

export function archiveInput(path: string): Input {
  return { path, role: 'an archive', isSealed: true };
}

/** Opens a piece so that `guard` sees each file that the work reads, and runs `task` on it. */
export function withGuardedPiece<T>(
  piece: string,
  options: Reading,
  { scratch, guard }: { scratch: Scratch; guard: OutputGuard },
  task: (opened: Piece) => Promise<T>,
): Promise<T> {
  return withPiece(piece, pieceOptionsOf(options), scratch, (opened) =>
    task({ ...opened, source: guard.watch(opened.source) }),
  );
}
