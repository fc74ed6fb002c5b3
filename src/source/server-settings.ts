/** Files that tell a web server how to serve the work. They are archived, but no server sends them, and nor do we. */
const NAME = /^([^./\\][^/\\]*\/)*(\.htaccess|\.user\.ini|\.nojekyll|web\.config)$/i;

export function isServerSetting(name: string): boolean {
  return NAME.test(name);
}
