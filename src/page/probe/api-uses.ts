import type { ApiUse } from '../api.js';
import { prototypeOf, watchMethod, wrapConstructor, wrapMethod, wrapProperty, type Accessors } from '../patch.js';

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
