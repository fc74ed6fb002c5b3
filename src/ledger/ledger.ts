import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { groupBy } from '../lists.js';
import { isWithin } from '../names/paths.js';
import { TOOL } from '../version.js';
import { printable } from '../words.js';
import { LedgerFile, type Line } from './ledger-file.js';
import { linesInForce, referenceIn, standingOf, type Check, type Standing } from './standing.js';

/** What a line says of a check, beside its standing. */
export type Particulars = Pick<
  Line,
  'artist' | 'accession' | 'checksums' | 'fidelity' | 'health' | 'reach' | 'browser'
>;

const NO_PARTICULARS: Particulars = {
  artist: '',
  accession: '',
  checksums: '',
  fidelity: '',
  health: '',
  reach: '',
  browser: '',
};

/** With the links resolved in as much of it as exists, but for its last part. */
function realPlace(name: string): string {
  const { dir, base } = path.parse(path.resolve(name));
  return base ? path.join(existsSync(dir) ? realpathSync(dir) : realPlace(dir), base) : dir;
}

/** The checks of a collection over the years. An archive is known by its path from the ledger's folder, so both can move together. */
export class Ledger {
  readonly #file: LedgerFile;
  readonly #folder: string;
  readonly #accepts: boolean;
  /** By archive, those that are in force. */
  readonly #lines: Map<string, Line[]>;

  private constructor(file: LedgerFile, folder: string, accepts: boolean) {
    [this.#file, this.#folder, this.#accepts] = [file, folder, accepts];
    const all = [...groupBy(file.lines, ({ archive }) => archive)];
    this.#lines = new Map(
      all.map(([key, lines]) => [key, linesInForce(lines)] as const).filter(([, { length }]) => length > 0),
    );
  }

  /** With `accepts`, what a check finds becomes the state that later ones are held to. */
  static async open(file: string, { accepts }: { accepts: boolean }): Promise<Ledger> {
    return new Ledger(await LedgerFile.open(file), path.dirname(realPlace(file)), accepts);
  }

  /** The archives that should be at or under `name`, each as a path that begins with it. */
  expectedIn(name: string): string[] {
    const roots = [realPlace(name), ...(existsSync(name) ? [realpathSync(name)] : [])];
    return [...this.#lines.keys()].flatMap((key) => {
      const place = this.#placeOf(key);
      const root = roots.find((each) => each === place || isWithin(each, place));
      return root === undefined ? [] : path.join(name, path.relative(root, place));
    });
  }

  keyOf(name: string): string {
    const relative = path.relative(this.#folder, realPlace(name)).replaceAll(path.sep, '/');
    // So that no cell begins as a formula would.
    return printable(path.isAbsolute(relative) || relative.startsWith('../') ? relative : `./${relative}`);
  }

  /** Adds a line for a check of the archive `name`. */
  async enter(name: string, check: Check, particulars = NO_PARTICULARS): Promise<Standing> {
    const [key, date] = [this.keyOf(name), new Date().toISOString()];
    const former = this.#lines.has(key) ? undefined : this.#formerPlaceOf(check);
    const earlier = this.#lines.get(former ?? key) ?? [];
    const standing = standingOf(check, earlier, date, this.#accepts);
    if (former !== undefined && !standing.harm) {
      Object.assign(standing, { change: 'moved', detail: `It was at ${former}.` });
    }
    const known = earlier.findLast(({ id }) => id);
    const line: Line = {
      ...particulars,
      ...{ date, archive: key, change: standing.change, harm: standing.harm ?? '' },
      ...{
        title: check.title || (known?.title ?? ''),
        id: check.id,
        sha512: check.sha512,
        differences: check.differences ?? '',
      },
      remark: standing.detail ?? standing.known.map((each) => `Known: ${each}`)[0] ?? '',
      tool: `${TOOL.name} ${TOOL.version}`,
    };
    if (former !== undefined) this.#lines.delete(former);
    await this.#file.append(line);
    if (former !== undefined) {
      await this.#file.append({
        ...line,
        ...NO_PARTICULARS,
        archive: former,
        change: 'withdrawn',
        harm: '',
        remark: `It is now at ${key}.`,
      });
    }
    return standing;
  }

  /** Whether the ledger still expects an archive at `name`. */
  expects(name: string): boolean {
    return this.#lines.has(this.keyOf(name));
  }

  #placeOf(key: string): string {
    return path.resolve(this.#folder, key);
  }

  /** A place from which the very same bytes have gone. */
  #formerPlaceOf({ sha512 }: Check): string | undefined {
    const isSame = ([key, lines]: [string, Line[]]): boolean =>
      referenceIn(lines)?.sha512 === sha512 && !existsSync(this.#placeOf(key));
    return [...this.#lines].find(isSame)?.[0];
  }
}
