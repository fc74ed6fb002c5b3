/**
 * Chrome's parser pauses after some milliseconds of real time, so on a busy machine it may do so inside an `<object>`.
 * Chrome then reports an error for the unfinished object. If the pause fell within its last child, as in
 * `<object data="a.svg"><p>No |SVG</p></object>`, neither the file nor the fallback is ever shown.
 */

/** A change to its children makes Chrome try again, unless it shows them already. */
function tryAgain(objects: Iterable<HTMLObjectElement>): boolean {
  const empty = [...objects].filter(({ contentWindow }) => contentWindow === null);
  for (const object of empty) object.appendChild(new Text()).remove();
  return empty.length > 0;
}

function isAtParsersEnd(node: Node | null): boolean {
  return node === null ? document.readyState === 'loading' : !node.nextSibling && isAtParsersEnd(node.parentNode);
}

/** Keeps such an error from the work, and has the object tried again when the parser is done. */
export function finishObjects(): void {
  const unfinished = new Set<HTMLObjectElement>();
  const onError = (event: Event): void => {
    const { target } = event;
    if (!(target instanceof HTMLObjectElement)) return;
    if (!isAtParsersEnd(target)) return void unfinished.delete(target);
    event.stopImmediatePropagation();
    unfinished.add(target);
  };
  addEventListener('error', onError, true);
  addEventListener('readystatechange', () => tryAgain(unfinished), { capture: true, once: true });
}

/** With scripts off no error is heard, so all objects are tried again. The function says whether it has just done so. */
export function objectFinisher(): () => boolean {
  let isDone = false;
  return () => {
    if (isDone || document.readyState === 'loading') return false;
    isDone = true;
    return tryAgain([...document.querySelectorAll('object')].filter((object) => object.hasChildNodes()));
  };
}
