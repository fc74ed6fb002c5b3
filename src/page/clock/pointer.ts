/**
 * When things move under a resting pointer, the browser sends hover events with its next frame, at no fixed moment
 * of the work. Returns a function that says whether such events have become due since it was last asked.
 */
export function watchPointer(): () => boolean {
  let point: [x: number, y: number] | undefined;
  let under: Element | null = null;
  addEventListener('mousemove', ({ clientX, clientY, isTrusted }) => isTrusted && (point = [clientX, clientY]), true);
  return () => {
    const before = under;
    under = point ? document.elementFromPoint(...point) : null;
    return under !== before;
  };
}
