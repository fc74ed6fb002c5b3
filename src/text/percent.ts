/** Percent-decodes as far as the text allows: `caf%C3%A9 100%` becomes `café 100%`. Programs in a page use it too. */
export function decodePath(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}
