import { MODIFIER_NAMES } from '../actions.js';
import { prototypeOf, watchMethod, wrapConstructor, wrapMethod, wrapProperty, type Accessors } from '../patch.js';
import {
  JAVA_ACCESSOR,
  MUTATION_EVENT,
  REMOVED_MEMBER,
  SEED_POWER,
  SVG_OFFSET,
  type ApiUse,
  type Read,
  type RemovedUse,
} from './api.js';
import { callSite } from './document.js';

const READERS: Record<string, string[]> = {
  CanvasRenderingContext2D: ['getImageData'],
  OffscreenCanvasRenderingContext2D: ['getImageData'],
  HTMLCanvasElement: ['toDataURL', 'toBlob', 'captureStream'],
  WebGLRenderingContext: ['texImage2D', 'texSubImage2D'],
  WebGL2RenderingContext: ['texImage2D', 'texSubImage2D'],
};

export function watchApiUses(): Set<ApiUse> {
  const apiUses = new Set<ApiUse>();
  const passing = (use: ApiUse) => (args: unknown[]) => (apiUses.add(use), args);
  for (const [owner, names] of Object.entries(READERS)) {
    for (const name of names) watchMethod(prototypeOf(owner), name, passing('reads-pixels'));
  }
  watchMethod(prototypeOf('AudioContext'), 'createMediaElementSource', passing('reads-sound'));
  wrapConstructor(window, 'MediaElementAudioSourceNode', passing('reads-sound'));
  for (const name of ['Worker', 'SharedWorker']) wrapConstructor(window, name, passing('starts-worker'));
  watchMethod(prototypeOf('Worklet'), 'addModule', passing('starts-worker'));
  watchMethod(prototypeOf('RTCPeerConnection'), 'setRemoteDescription', passing('uses-webrtc'));
  watchMethod(
    prototypeOf('XMLHttpRequest'),
    'open',
    (args) => args.length > 2 && !args[2] && apiUses.add('reads-at-once'),
  );

  const noting = (use: ApiUse): Accessors<object> => ({ set: (set, value) => (apiUses.add(use), set(value)) });
  wrapProperty(Document.prototype, 'cookie', noting('writes-storage'));
  wrapProperty(Document.prototype, 'cookie', { get: (cookies: unknown) => (apiUses.add('reads-cookies'), cookies) });
  for (const name of ['pushState', 'replaceState']) watchMethod(History.prototype, name, passing('changes-address'));
  const noteOther = (other: unknown): unknown => (
    other && other !== window && apiUses.add('names-other-window'),
    other
  );
  for (const name of ['parent', 'opener']) wrapProperty(window, name, { get: noteOther });
  watchMethod(prototypeOf('Storage'), 'setItem', passing('writes-storage'));
  watchMethod(prototypeOf('IDBFactory'), 'open', passing('writes-storage'));
  wrapProperty(window, 'onpopstate', noting('follows-history'));
  watchMethod(window, 'addEventListener', ([type]) => type === 'popstate' && apiUses.add('follows-history'));

  const readStyles = (sheet: CSSStyleSheet): unknown => sheet.href && apiUses.add('reads-styles');
  for (const name of ['cssRules', 'rules']) {
    wrapProperty(CSSStyleSheet.prototype, name, { get: (rules: unknown, sheet) => (readStyles(sheet), rules) });
  }
  for (const name of ['insertRule', 'deleteRule', 'addRule']) {
    watchMethod(CSSStyleSheet.prototype, name, (_, sheet) => readStyles(sheet));
  }

  const reach = (inner: Document | null): Document | null => {
    if (inner?.URL.startsWith('http') && inner.URL !== document.URL) apiUses.add('reaches-into-frame');
    return inner;
  };
  for (const owner of ['HTMLIFrameElement', 'HTMLFrameElement', 'HTMLObjectElement', 'HTMLEmbedElement']) {
    wrapProperty(prototypeOf(owner), 'contentWindow', { get: noteOther });
    wrapProperty(prototypeOf(owner), 'contentDocument', { get: reach });
    wrapMethod(prototypeOf(owner), 'getSVGDocument', (call) => reach(call() as Document | null));
  }
  return apiUses;
}

// Records which inputs a work reads (screen, modifier keys, dialogs), so that exploring can vary them.

const OF_SCREEN: [owner: object | undefined, names: string][] = [
  [window, 'innerWidth innerHeight outerWidth outerHeight devicePixelRatio'],
  [prototypeOf('Screen'), 'width height availWidth availHeight orientation'],
  [prototypeOf('Navigator'), 'maxTouchPoints'],
];

/** Returns the function that gives what was read since its last call. */
export function watchReads(): () => Read[] {
  const reads = new Set<Read>();
  const watch = (owner: object | undefined, name: string, read: Read): void =>
    wrapProperty(owner, name, { get: (value: unknown) => (reads.add(read), value) });
  for (const [owner, names] of OF_SCREEN) for (const name of names.split(' ')) watch(owner, name, 'screen');
  for (const name of MODIFIER_NAMES) {
    for (const owner of [MouseEvent.prototype, KeyboardEvent.prototype]) watch(owner, name, name);
  }
  wrapProperty(Element.prototype, 'clientWidth', {
    get: (width: unknown, element) => (element.matches('html, body') && reads.add('screen'), width),
  });
  watchMethod(window, 'matchMedia', () => reads.add('screen'));
  watchMethod(window, 'confirm', () => reads.add('refusing'));
  watchMethod(prototypeOf('IDBFactory'), 'open', () => reads.add('database'));
  return () => {
    const taken = [...reads];
    reads.clear();
    return taken;
  };
}

function isRemoved(name: string, receiver: unknown): boolean {
  if (REMOVED_MEMBER.test(name) || JAVA_ACCESSOR.test(name)) return true;
  return name === 'path' ? receiver instanceof Event : SVG_OFFSET.test(name) && receiver instanceof SVGElement;
}

/** Such as `58 ** 11`, the weight of a digit in a base-58 seed. Powers of 2 are exact, and those of 10 are no seeds. */
function isDigitWeight(base: number, exponent: number): boolean {
  return Number.isInteger(base) && Number.isInteger(exponent) && base < 256 && base !== 10 && (base & (base - 1)) !== 0;
}

/**
 * Records when a script reads a removed member or listens for a removed event. A getter would make `'pathSegList' in
 * path` true, so a proxy at the end of the prototype chain is used, which sees only the reads.
 */
export function watchRemovedFeatures(): Map<string, RemovedUse> {
  const uses = new Map<string, RemovedUse>();
  const note = (name: string): unknown => uses.has(name) || uses.set(name, { name, site: callSite() });
  const get = (target: object, name: string | symbol, receiver: unknown): unknown => {
    if (typeof name === 'string' && isRemoved(name, receiver)) note(name);
    return Reflect.get(target, name, receiver);
  };
  for (const { prototype } of [Node, Event]) {
    const end = Object.create(Reflect.getPrototypeOf(prototype)) as object;
    Object.setPrototypeOf(prototype, new Proxy(end, { get }));
  }
  watchMethod(
    EventTarget.prototype,
    'addEventListener',
    ([type]) => MUTATION_EVENT.test(String(type)) && note(String(type)),
  );
  const { pow } = Math;
  Math.pow = (base, exponent) => {
    const power = pow(base, exponent);
    if (power > Number.MAX_SAFE_INTEGER && isDigitWeight(base, exponent)) note(SEED_POWER);
    return power;
  };
  return uses;
}

export function watchSoughtParameters(): Set<string> {
  const [names, own] = [new Set<string>(), String(new URLSearchParams(location.search))];
  watchMethod(URLSearchParams.prototype, 'get', ([name], query) => String(query) === own && names.add(String(name)));
  return names;
}
