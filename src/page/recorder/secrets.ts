/** Knows password fields. It errs towards yes. */

const everSecret = new WeakSet<Element>();

/** A field stays secret when a button has made it show its letters. */
export function watchTypes(): void {
  new MutationObserver((changes) => {
    for (const { target, oldValue } of changes) {
      if (oldValue?.toLowerCase() === 'password') everSecret.add(target as Element);
    }
  }).observe(document, { subtree: true, attributeFilter: ['type'], attributeOldValue: true });
}

/** What has the focus and could not take it must hold a closed shadow root, in which any field may be. */
function hidesItsField(element: Element): boolean {
  const takesFocus = 'a, area, button, input, select, textarea, summary, video, audio, iframe, object, embed, dialog';
  const scrolls = element.scrollHeight > element.clientHeight && getComputedStyle(element).overflowY !== 'visible';
  return (
    element.matches(':focus') &&
    !element.matches(`${takesFocus}, html, body, svg, svg *, [tabindex], [contenteditable]`) &&
    !scrolls
  );
}

export function isSecret(element: Element): boolean {
  if (!element.matches('input, textarea, [contenteditable]')) return hidesItsField(element);
  const names = ['type', 'autocomplete', 'name', 'id'].map((name) => element.getAttribute(name)).join(' ');
  const isMasked = getComputedStyle(element).getPropertyValue('-webkit-text-security') !== 'none';
  if (isMasked || /pass(word|wd|code|phrase)|one-time-code/i.test(names)) everSecret.add(element);
  return everSecret.has(element);
}
