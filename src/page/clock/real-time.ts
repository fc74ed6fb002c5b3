import { HEARTBEAT_NAME } from '../api.js';

/** The longest real wait for anything that may never end. */
export const PATIENCE = 5000;
const BEAT_INTERVAL = 250;

const nativeTimeout = setTimeout.bind(globalThis);
const nativeFrame = typeof document === 'undefined' ? undefined : requestAnimationFrame.bind(globalThis);
export const nativeListen = EventTarget.prototype.addEventListener;

const channel = new MessageChannel();
const post = channel.port2.postMessage.bind(channel.port2);
const waiting: (() => void)[] = [];
channel.port1.onmessage = () => waiting.shift()?.();

export const realTime = performance.now.bind(performance);
const heartbeat = Reflect.get(globalThis, HEARTBEAT_NAME) as ((message: string) => void) | undefined;
Reflect.deleteProperty(globalThis, HEARTBEAT_NAME);
let lastBeat = realTime();

/** Tells the checker, now and then, that the work is getting on, however slowly. */
export function beat(): void {
  if (realTime() - lastBeat < BEAT_INTERVAL) return;
  lastBeat = realTime();
  heartbeat?.('');
}

/** Lets every promise job and every task that is already queued run. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    waiting.push(resolve);
    post(0);
  });
}

/** Lets short chains of promise jobs run. */
export async function nextJobs(): Promise<void> {
  for (let turn = 0; turn < 8; turn++) await Promise.resolve();
}

export function withPatience(promise: Promise<unknown>, patience = PATIENCE): Promise<unknown> {
  return new Promise((resolve) => {
    nativeTimeout(resolve, patience);
    promise.then(resolve, resolve);
  });
}

/** Waits for the browser's own next frame, where it sends animation, scroll and observer events. */
export async function nextFrame(): Promise<void> {
  // A frame that is out of sight gets none.
  if (nativeFrame) await withPatience(new Promise(nativeFrame), window === top ? PATIENCE : 50);
  await nextTask();
}

export function nextEvent(target: EventTarget, ...types: string[]): Promise<unknown> {
  return new Promise((resolve) => types.forEach((type) => nativeListen.call(target, type, resolve, { once: true })));
}
