import { prototypeOf, watchMethod, wrapMethod } from '../patch.js';
import { nativeListen, nextEvent, PATIENCE, realTime, withPatience } from './real-time.js';

const BODY_READERS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'];

type Methods = readonly (readonly [owner: object | undefined, names: readonly string[]])[];

const SURE_TO_END: Methods = [
  [globalThis, ['fetch', 'createImageBitmap']],
  [Response.prototype, BODY_READERS],
  [Blob.prototype, BODY_READERS],
  [WebAssembly, ['compile', 'instantiate', 'compileStreaming', 'instantiateStreaming']],
  [prototypeOf('BaseAudioContext'), ['decodeAudioData']],
  [prototypeOf('SubtleCrypto'), ['digest']],
];
/** A lazy picture, say, is not decoded until it is scrolled to. */
const MAY_NEVER_END: Methods = [
  [prototypeOf('HTMLImageElement'), ['decode']],
  [prototypeOf('FontFace'), ['load']],
  [prototypeOf('Worklet'), ['addModule']],
];

type Queue = (work: Promise<unknown>) => Promise<unknown>;

/** Returns a function that holds back the end of each promise until the one that it was given before has ended. */
function inTurn(): Queue {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const before = last;
    return (last = work.finally(() => withPatience(before)));
  };
}

/** Work that the browser does in real time. The clock waits for it, so it always ends at the same moment of the work. */
export class Background {
  #pending: Promise<unknown>[] = [];
  #hadActivity = false;
  /** When a piece of it last began or ended, in real time. */
  #lastChange = 0;

  /** With `keepsOrder`, what is sure to end does so in the order of asking, so a work's races end alike each time. */
  constructor({ keepsOrder }: { keepsOrder: boolean }) {
    const queue = keepsOrder ? inTurn() : undefined;
    for (const [owner, names] of SURE_TO_END) for (const name of names) this.#watch(owner, name, queue);
    for (const [owner, names] of MAY_NEVER_END) for (const name of names) this.#watch(owner, name);
    for (const name of ['readAsArrayBuffer', 'readAsDataURL', 'readAsText']) {
      watchMethod(prototypeOf<FileReader>('FileReader'), name, (_, reader) => this.add(nextEvent(reader, 'loadend')));
    }
    // A window's own postMessage must stay as it is: a wrapper would change the sender that the receiver sees.
    for (const owner of [
      prototypeOf('Worker'),
      prototypeOf('MessagePort'),
      typeof document === 'undefined' ? globalThis : undefined,
    ]) {
      watchMethod(owner, 'postMessage', () => (this.#hadActivity = true));
    }
    nativeListen.call(globalThis, 'message', () => (this.#hadActivity = true));
  }

  add(work: Promise<unknown>): void {
    this.#hadActivity = true;
    const note = (): void => void (this.#lastChange = realTime());
    note();
    this.#pending.push(work.then(note, note));
  }

  /** Gives up only when nothing has ended for a while: five hundred sounds take long to decode on a busy machine. */
  async finish(): Promise<void> {
    if (this.#pending.length === 0) return;
    let isDone = false;
    const all = Promise.all(this.#pending.splice(0)).then(() => (isDone = true));
    do await withPatience(all, this.#lastChange + PATIENCE - realTime());
    while (!isDone && realTime() < this.#lastChange + PATIENCE);
  }

  /** Whether anything happened since this was last asked. */
  takeActivity(): boolean {
    const hadActivity = this.#hadActivity || this.#pending.length > 0;
    this.#hadActivity = false;
    return hadActivity;
  }

  #watch(owner: object | undefined, name: string, queue: Queue = (work) => work): void {
    wrapMethod(owner, name, (call, args: unknown[]) => {
      const work = queue(call(...args) as Promise<unknown>);
      this.add(work);
      // The work gets a promise of its own, so that a rejection which it does not handle still counts as unhandled.
      return work.then();
    });
  }
}
