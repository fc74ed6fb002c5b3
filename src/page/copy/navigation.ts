import { namesFile } from '../../references/urls.js';
import { mapArguments, prototypeOf, watchMethod } from '../patch.js';
import type { Redirector } from './redirector.js';

interface NavigateEvent extends Event {
  destination: { url: string; sameDocument: boolean };
  navigationType: string;
}

/** Leads links and scripts to the copy's pages. A link to any other place is the visitor's to follow. */
export function patchNavigation(realm: Window, redirector: Redirector): void {
  const redirectLink = (target: EventTarget): void => {
    const link = target as Partial<Element>;
    for (const attribute of /^(a|area)$/.test(link.localName ?? '') ? (link.attributes ?? []) : []) {
      if (attribute.localName !== 'href' || !namesFile(attribute.value)) continue;
      attribute.value = redirector.trusting(() => redirector.redirect(attribute.value, 'link'));
    }
  };
  for (const type of ['click', 'auxclick']) {
    realm.addEventListener(type, (event) => event.composedPath().forEach(redirectLink), true);
  }
  watchMethod(prototypeOf<EventTarget>('HTMLElement', realm), 'click', (_, element) => redirectLink(element));
  mapArguments(realm, 'open', ([url, ...rest]: (string | URL)[]) => [
    url ? redirector.redirect(String(url), 'link') : url,
    ...rest,
  ]);

  // `location` cannot be wrapped, but where the browser announces a navigation, it can be led elsewhere.
  (Reflect.get(realm, 'navigation') as EventTarget | undefined)?.addEventListener?.('navigate', (event) => {
    const { destination, navigationType } = event as NavigateEvent;
    if (destination.sameDocument || !event.cancelable || !/^(push|replace)$/.test(navigationType)) return;
    if (!namesFile(destination.url) || !redirector.resolve(destination.url)?.file) return;
    const url = redirector.redirect(destination.url, 'link');
    if (url === destination.url) return;
    event.preventDefault();
    realm.location[navigationType === 'push' ? 'assign' : 'replace'](url);
  });
}
