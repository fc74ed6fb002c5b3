/** The runtime of a playable copy. It runs before the work, in each of its pages and workers. */
import { resolveSpecifier } from '../../references/import-map.js';
import { publish } from '../patch.js';
import { announceModules, patchWindow, preparePage } from './page.js';
import { Redirector } from './redirector.js';
import { patchRequests } from './requests.js';
import { RUNTIME_NAME, type CopySettings, type EmbeddedFile } from './url-map.js';
import { patchWorkers } from './workers.js';

declare const settings: CopySettings & { worker?: { root: string; location: string } };
/** This whole program, as a function that can be handed to a worker as text. */
declare const program: () => void;

const { worker } = settings;
const root = worker?.root ?? new URL('..', (document.currentScript as HTMLScriptElement).src).href;
// A frame written inline has no address of its own, and takes its parent's.
const redirector = new Redirector(
  settings,
  root,
  () => worker?.location ?? (document.URL.startsWith('about:') ? inheritedBase : document.URL),
);
const inheritedBase = worker ? '' : document.baseURI;

function patchShared(realm: object): void {
  patchRequests(realm, redirector);
  patchWorkers(
    realm,
    redirector,
    (location) => `(${String(program)})(${JSON.stringify({ ...settings, worker: { root, location } })});`,
  );
}

publish(RUNTIME_NAME, {
  /** Called around the argument of each `import()` of the work. */
  specifier(specifier: unknown, referrer: string): string {
    const url = resolveSpecifier(settings.importMap, String(specifier), referrer);
    return url ? redirector.redirect(url, worker ? 'isolated-module' : 'module', referrer) : String(specifier);
  },
  embed(files: Record<string, EmbeddedFile>): void {
    redirector.embedded.files = files;
    if (worker) return;
    document.currentScript?.remove();
    if (redirector.isOnDisk) announceModules(settings, redirector);
  },
});

if (worker) {
  Object.defineProperty(globalThis, 'location', { value: new URL(worker.location) });
  patchShared(globalThis);
} else {
  document.currentScript?.remove();
  preparePage(settings, redirector);
  patchWindow(window, redirector, patchShared);
}
