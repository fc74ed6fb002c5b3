import { encodePath } from '../../references/urls.js';
import { prototypeOf, wrapProperty } from '../patch.js';
import { patchAttributes } from './attributes.js';
import { patchMarkup, redirectElement } from './markup.js';
import { patchNavigation } from './navigation.js';
import type { Redirector } from './redirector.js';
import { patchStyles } from './styles.js';
import { EMBEDDED_PATH, type CopySettings } from './url-map.js';

const XHTML = 'http://www.w3.org/1999/xhtml';
/** Whatever gets past the redirection still cannot leave the copy. */
const POLICY = "default-src 'self' file: blob: data: 'unsafe-inline' 'unsafe-eval'; form-action 'self' file:";

const appendChild = prototypeOf<Node>('Node')?.appendChild;

/** Shows the browser an element and takes it out again, so that the work finds its document as it was. */
function announce(name: string, attributes: Record<string, string>, text = ''): void {
  const head = document.createElementNS(XHTML, 'head');
  const element = Object.assign(document.createElementNS(XHTML, name), { textContent: text });
  for (const [key, value] of Object.entries(attributes)) {
    element.setAttributeNode(Object.assign(document.createAttribute(key), { value }));
  }
  const parent = document.head ?? appendChild?.call(document.documentElement, head);
  appendChild?.call(parent, element);
  element.remove();
  head.remove();
}

/** Lets modules find each other's blobs. */
export function announceModules(settings: CopySettings, redirector: Redirector): void {
  const paths = settings.files.filter(({ isModule }) => isModule).map(({ path }) => path);
  const imports = Object.fromEntries(
    paths.map((path) => [redirector.root + encodePath(path), redirector.embedded.urlFor(path, 'module')]),
  );
  if (paths.length > 0) announce('script', { type: 'importmap' }, JSON.stringify({ imports }));
}

/** Sees each element that the parser makes before it has loaded anything that a script could notice. */
function watchParser(redirector: Redirector): void {
  const handle = (records: MutationRecord[]): void => {
    for (const node of records.flatMap(({ addedNodes }) => [...addedNodes])) {
      if (!(node instanceof Element)) continue;
      if (node.localName === 'base') redirector.declaredBase ??= node.getAttribute('data-original-href') ?? undefined;
      if (node.attributes.length > 0) redirector.trusting(() => redirectElement(node, redirector));
    }
  };
  const observer = new MutationObserver(handle);
  observer.observe(document, { childList: true, subtree: true });
  const finish = (): void => {
    handle(observer.takeRecords());
    observer.disconnect();
  };
  document.addEventListener('readystatechange', finish, { once: true });
}

/** Patches a window, and each blank frame that it reaches into, since those load no page of the copy. */
export function patchWindow(realm: Window, redirector: Redirector, patchShared: (realm: object) => void): void {
  const mark = Symbol.for('netart-preserve');
  if (mark in realm) return;
  Object.defineProperty(realm, mark, { value: true });
  patchShared(realm);
  for (const patch of [patchAttributes, patchMarkup, patchStyles, patchNavigation]) patch(realm, redirector);
  const adopt = (inner: Window | null | undefined): void => {
    try {
      if (inner?.location.protocol === 'about:') patchWindow(inner, redirector, patchShared);
    } catch {
      // A frame of another origin has a runtime of its own.
    }
  };
  const frames = prototypeOf('HTMLIFrameElement', realm);
  wrapProperty(frames, 'contentWindow', { get: (inner: Window | null) => (adopt(inner), inner) });
  wrapProperty(frames, 'contentDocument', { get: (inner: Document | null) => (adopt(inner?.defaultView), inner) });
}

export function preparePage(settings: CopySettings, redirector: Redirector): void {
  announce('meta', { 'http-equiv': 'Content-Security-Policy', content: POLICY });
  if (redirector.isOnDisk && settings.hasEmbedded && document.contentType === 'text/html') {
    document.write(`<script src="${redirector.root}${EMBEDDED_PATH}"></script>`);
  }
  watchParser(redirector);
  wrapProperty(Node.prototype, 'baseURI', {
    get: (base: string) => (redirector.declaredBase ? redirector.originalBase : base),
  });
}
