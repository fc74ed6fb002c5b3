/** Files that tell a web server how to serve the work. They are archived, but no server sends them, and nor do we. */
import { readBody, type Body } from '../storage/body.js';

const NAME = /^([^./\\][^/\\]*\/)*(\.htaccess|\.user\.ini|\.nojekyll|web\.config)$/i;
/** Such as `SetEnv DB_PASSWORD x` or `connectionString="..."`, but not the path of a password file. */
const SECRET =
  /(?<!\.ht)passw(or)?d|[_.](pass|pw|key)\b|\bpwd\b|secret|token|(api|machine)-?key|connectionString|\bAuthorization\s+["']?(Basic|Bearer)|:\/\/[^\s/]+:[^\s/]+@/i;

export function isServerSetting(name: string): boolean {
  return NAME.test(name);
}

export function reasonToWithhold(setting: Body): string | undefined {
  // Without the zeros, UTF-16 can be searched too.
  const text = readBody(setting).toString('latin1').replaceAll('\0', '');
  return SECRET.test(text) ? 'server settings that seem to hold a password or key' : undefined;
}
