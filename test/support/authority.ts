import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { folderOf } from './files.js';
import { serve } from './server.js';

export const HAS_OPENSSL =
  process.platform !== 'win32' && /^OpenSSL [3-9]/.test(String(spawnSync('openssl', ['version']).stdout));

const SETTINGS = `[tsa]
default_tsa = own
[own]
serial = serial
signer_cert = signer.pem
signer_key = signer.key
signer_digest = sha256
default_policy = 1.2.3.4
digests = sha256
ess_cert_id_alg = sha256
[signer]
extendedKeyUsage = critical,timeStamping
`;

/** `openssl ts` behind a loopback server, with a root of its own. `alter` may change each query. */
export async function timestampAuthority(alter = (query: Buffer) => query) {
  const cwd = folderOf({ 'tsa.cnf': SETTINGS, serial: '01\n' });
  const openssl = (line: string) => execFileSync('openssl', line.split(' '), { cwd, stdio: 'pipe' });
  const newKey = '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes';
  openssl(`req -x509 ${newKey} -keyout root.key -out root.pem -subj /CN=Test-root`);
  openssl(`req ${newKey} -keyout signer.key -out signer.csr -subj /CN=Test-authority`);
  openssl('x509 -req -in signer.csr -CA root.pem -CAkey root.key -out signer.pem -extfile tsa.cnf -extensions signer');
  const { url, requests } = await serve({
    '/tsr': async (request, response) => {
      writeFileSync(path.join(cwd, 'query.tsq'), alter(await buffer(request)));
      response.end(openssl('ts -reply -config tsa.cnf -queryfile query.tsq'));
    },
    '/page': '<h1>Welcome</h1>',
  });
  return { url: `${url}/tsr`, requests, root: path.join(cwd, 'root.pem') };
}
