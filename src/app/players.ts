/** The works that are playing: in the page, each from a server of its own, and one for a gallery. */
import { play, type Player } from '../library.js';
import { PreserveError } from '../util/errors.js';

/** Each holds its archive unpacked on disk. */
const PLAYERS_KEPT = 4;

function close(player: Promise<Player> | undefined): Promise<void> | undefined {
  return player?.then((opened) => opened.close()).catch(() => {});
}

async function playUndamaged(...args: Parameters<typeof play>): Promise<Player> {
  const player = await play(...args);
  if (player.checksumProblems.length === 0) return player;
  await player.close();
  throw new PreserveError('This archive has been damaged or altered.', 'Put your other copy in its place.');
}

export class Players {
  readonly #browser: string | undefined;
  readonly #served: Promise<Player>[] = [];
  #gallery: { archive: string; player: Promise<Player> } | undefined;

  constructor(browser: string | undefined) {
    this.#browser = browser;
  }

  /** The archive that is showing for a gallery. */
  get gallery(): string | undefined {
    return this.#gallery?.archive;
  }

  /** An address on another site than the app's. */
  async serve(archive: string, { restored }: { restored: boolean }): Promise<string> {
    const player = playUndamaged(archive, { restored });
    this.#served.push(player);
    if (this.#served.length > PLAYERS_KEPT) void close(this.#served.shift());
    return Object.assign(new URL((await player).url), { hostname: 'localhost' }).href;
  }

  async startGallery(archive: string): Promise<void> {
    await this.stopGallery();
    const player = playUndamaged(archive, { kiosk: true, browser: this.#browser });
    this.#gallery = { archive, player };
    await player.catch((error: unknown) => {
      this.#gallery = undefined;
      throw error;
    });
  }

  async stopGallery(): Promise<void> {
    const player = this.#gallery?.player;
    this.#gallery = undefined;
    await close(player);
  }

  async close(): Promise<void> {
    await Promise.all([this.stopGallery(), ...this.#served.splice(0).map(async (player) => close(player))]);
  }
}
