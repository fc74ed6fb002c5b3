import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { isWithin } from '../../formats/portable-names.js';
import { TOOL } from '../../util/bundles.js';
import { groupBy, uniqueBy } from '../../util/collections.js';
import { count, printable } from '../../util/words.js';
import { LedgerError, LedgerFile } from './ledger-file.js';
import { findMoves, type Placed } from './moves.js';
import {
  acceptedDifferences,
  isSameAccession,
  linesInForce,
  ownerIn,
  standingOf,
  type Check,
  type Line,
  type Standing,
} from './standing.js';

/** The descriptive columns of a line. */
type Particulars = Pick<Line, 'artist' | 'checksums' | 'fidelity' | 'health' | 'reach' | 'browser'>;

const NO_PARTICULARS: Particulars = {
  artist: '',
  checksums: '',
  fidelity: '',
  health: '',
  reach: '',
  browser: '',
};

/** The absolute path with links resolved in its existing parent folders. */
function realPlace(name: string): string {
  const { dir, base } = path.parse(path.resolve(name));
  return base ? path.join(existsSync(dir) ? realpathSync(dir) : realPlace(dir), base) : dir;
}

function rootsOf(name: string): string[] {
  return [realPlace(name), ...(existsSync(name) ? [realpathSync(name)] : [])];
}

/**
 * The checks of a collection over the years. Lines are keyed by an archive's path relative to the ledger's folder. An
 * archive at an unknown path is recognised by its id, and must match its recorded checksum.
 */
export class Ledger {
  readonly #file: LedgerFile;
  readonly #folder: string;
  readonly #accepts: boolean;
  /** The lines in force, by key. */
  readonly #lines: Map<string, Line[]>;
  /** For a new location, the old key whose lines apply to it until it has a line without harm. */
  readonly #origins = new Map<string, string>();

  /** The archives that this run has entered as new. */
  readonly #arrivals: Pick<Line, 'archive' | 'id' | 'accession'>[] = [];

  private constructor(file: LedgerFile, folder: string, accepts: boolean) {
    [this.#file, this.#folder, this.#accepts] = [file, folder, accepts];
    const all = [...groupBy(file.lines, ({ archive }) => archive)];
    this.#lines = new Map(
      all.map(([key, lines]) => [key, linesInForce(lines)] as const).filter(([, { length }]) => length > 0),
    );
  }

  /** With `accepts`, what a check finds becomes the reference for later ones. */
  static async open(file: string, { accepts }: { accepts: boolean }): Promise<Ledger> {
    return new Ledger(await LedgerFile.open(file), path.dirname(realPlace(file)), accepts);
  }

  /** For reading only. Undefined if there is none yet. */
  static async read(file: string): Promise<Pick<Ledger, 'expectedIn' | 'linesOf'> | undefined> {
    const read = await LedgerFile.read(file);
    return read && new Ledger(read, path.dirname(realPlace(file)), false);
  }

  /** The lines in force for the archive `name`, oldest first. */
  linesOf(name: string): readonly Line[] {
    return this.#lines.get(this.keyOf(name)) ?? [];
  }

  /**
   * Matches the archives that are `present` under `names` with the ledger's, and returns those that should also be
   * there. `readId` is called only for an archive at a new location.
   */
  async locate(
    names: readonly string[],
    present: readonly string[],
    readId: (name: string) => Promise<string>,
  ): Promise<string[]> {
    if (this.#lines.size === 0) return [];
    const unknown: Placed[] = [];
    for (const name of present.filter((each) => !this.#lines.get(this.keyOf(each))?.some(({ harm }) => !harm))) {
      unknown.push({ place: realPlace(name), id: await readId(name) });
    }
    const held = [...this.#lines].map(([key, lines]) => ({ place: this.#placeOf(key), id: ownerIn(lines)?.id ?? '' }));
    const unharmed = this.#file.lines.filter(({ harm }) => !harm);
    const everUnharmed = uniqueBy(unharmed, ({ archive, id }) => `${id} ${archive}`).map(({ archive, id }) => ({
      place: this.#placeOf(archive),
      id,
    }));
    const { origins, displaced } = findMoves({ held, everUnharmed, unknown, roots: names.flatMap(rootsOf) });
    for (const [place, origin] of origins) this.#origins.set(this.keyOf(place), this.keyOf(origin));
    const expected = [...names.flatMap((name) => this.expectedIn(name)), ...displaced];
    if (expected.length > 0 || held.some(({ place }) => existsSync(place))) return expected;
    throw new LedgerError(
      `The ledger knows none of these archives, and the ${count(held.length, 'archive')} that it knows cannot be found, such as ${held[0]?.place}.`,
      'Check that this is the right ledger, and that its storage is connected. To enter them as missing, name their folder too.',
    );
  }

  /** The archives that should be at or under `name`, each as a path that starts with it. */
  expectedIn(name: string): string[] {
    const roots = rootsOf(name);
    const movedAway = new Set([...this.#origins.values()].filter((key) => !existsSync(this.#placeOf(key))));
    return [...new Set([...this.#lines.keys(), ...this.#origins.keys()])].flatMap((key) => {
      const place = this.#placeOf(key);
      const root = roots.find((each) => isWithin(each, place));
      return root === undefined || movedAway.has(key) ? [] : path.join(name, path.relative(root, place));
    });
  }

  /** Whether the ledger expects an archive at `name`. */
  expects(name: string): boolean {
    return this.#lines.has(this.keyOf(name)) || this.#origins.has(this.keyOf(name));
  }

  keyOf(name: string): string {
    const relative = path.relative(this.#folder, realPlace(name)).replaceAll(path.sep, '/');
    // The `./` stops a spreadsheet from reading the cell as a formula.
    return printable(path.isAbsolute(relative) || relative.startsWith('../') ? relative : `./${relative}`);
  }

  /** Adds a line for a check of the archive `name`. `readDate` tells when another version of its work was archived. */
  async enter(
    name: string,
    check: Check,
    particulars: Particulars,
    readDate: (name: string) => Promise<string>,
  ): Promise<Standing> {
    const [key, date] = [this.keyOf(name), new Date().toISOString()];
    const origin = this.#origins.get(key);
    const earlier = [origin ?? '', key].flatMap((each) => this.#lines.get(each) ?? []);
    const standing = standingOf(check, earlier, date, this.#accepts);
    const hasMoved = origin !== undefined && !standing.harm && !existsSync(this.#placeOf(origin));
    if (origin !== undefined && !standing.harm && standing.change === 'unchanged') {
      standing.change = hasMoved ? 'moved' : 'new';
      standing.detail = hasMoved ? `It was at ${origin}.` : `It is a copy of ${origin}.`;
    }
    if (standing.change === 'new' && origin === undefined) {
      Object.assign(standing, await this.#asVersion(key, check, readDate));
    }
    const known = standing.known.map((each) => `Known: ${each}`)[0];
    const line: Line = {
      ...particulars,
      date,
      archive: key,
      change: standing.change,
      harm: standing.harm ?? '',
      title: check.title || (earlier.findLast(({ id }) => id)?.title ?? ''),
      accession: check.accession,
      ...standing.expected,
      id: check.id,
      sha512: check.sha512,
      differences: check.differences ?? (hasMoved ? acceptedDifferences(earlier) : ''),
      remark: [standing.detail ?? known, !standing.harm && check.review].filter(Boolean).join(' '),
      tool: `${TOOL.name} ${TOOL.version}`,
    };
    const leaving = { ...NO_PARTICULARS, accession: '', change: 'withdrawn', remark: `It is now at ${key}.` };
    await this.#file.append([line, ...(hasMoved ? [{ ...line, ...leaving, archive: origin }] : [])]);
    return standing;
  }

  /** Nothing, unless another archive has the same accession number. */
  async #asVersion(
    key: string,
    check: Check,
    readDate: (name: string) => Promise<string>,
  ): Promise<Pick<Standing, 'versions' | 'detail'>> {
    const held = [...this.#lines.values()].flatMap((lines) => ownerIn(lines) ?? []);
    const others = [...held, ...this.#arrivals].filter(
      (other) => other.id !== check.id && isSameAccession(other, check),
    );
    this.#arrivals.push({ archive: key, id: check.id, accession: check.accession });
    const last = others.at(-1)?.archive;
    if (last === undefined) return {};
    const date = await readDate(this.#placeOf(last));
    const which = !date ? 'another' : date < check.date ? 'a later' : 'an earlier';
    return { versions: others.map(({ archive }) => archive), detail: `It is ${which} version of the work in ${last}.` };
  }

  #placeOf(key: string): string {
    return path.resolve(this.#folder, key);
  }
}
