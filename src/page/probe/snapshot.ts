const serializer = new XMLSerializer();
const LONG_SCRIPT = 100_000;

/** Only its imports are read from a script in a snapshot. An import map has them under that word too. */
function isBallast(code: string): boolean {
  return code.length > LONG_SCRIPT && !/\b(im|ex)port/.test(code);
}

/**
 * The document as scripts have left it. A work may fetch megabytes of sound and put them into scripts of its own making,
 * and a page is seen dozens of times, so such scripts are left empty.
 */
export function takeSnapshot(): string {
  const isHtml = document.contentType === 'text/html';
  const whole = isHtml ? (document.documentElement?.outerHTML ?? '') : serializer.serializeToString(document);
  const ballast = [...document.querySelectorAll('script')].map(({ textContent }) => textContent).filter(isBallast);
  return ballast.reduce((markup, code) => markup.replace(code, ''), whole);
}
