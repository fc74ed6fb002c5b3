/** The keys that sign reviews, and the keys and certificates that a user trusts. All files are PEM. */
import {
  createHash,
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  sign,
  verify,
  X509Certificate,
  type KeyObject,
} from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { checkWritable, writeAtomically } from '../../util/atomic-write.js';
import { describeFileError, PreserveError } from '../../util/errors.js';
import type { Seal } from './review-file.js';

export const PASSPHRASE_VARIABLE = 'NETART_PRESERVE_PASSPHRASE';

/** Ed25519 hashes by itself. SHA-256 is what `openssl pkeyutl -rawin` assumes for the others. */
const DIGESTS: Record<string, string | null | undefined> = { ec: 'sha256', rsa: 'sha256', ed25519: null };

/** Public keys and certificates, as DER. */
export interface Trust {
  keys: Buffer[];
  certificates: Buffer[];
}

function readPem(file: string, option: string): Promise<string> {
  return readFile(file, 'utf8').catch((error: unknown) => {
    throw new PreserveError(`Cannot read ${file}: ${describeFileError(error)}.`, `Check the path after ${option}.`);
  });
}

function derOf(key: KeyObject): Buffer {
  return key.export({ type: 'spki', format: 'der' });
}

export function publicKeyOf(privateKey: KeyObject): Buffer {
  return derOf(createPublicKey(privateKey));
}

/** The start of the key's SHA-256, for people to compare. */
export function fingerprintOfKey(publicKey: Buffer): string {
  return createHash('sha256')
    .update(publicKey)
    .digest('hex')
    .slice(0, 32)
    .replace(/.{4}(?!$)/g, '$& ');
}

export async function readPrivateKey(file: string, passphrase: string | undefined): Promise<KeyObject> {
  const pem = await readPem(file, '--key');
  let key: KeyObject;
  try {
    key = createPrivateKey({ key: pem, passphrase: passphrase ?? '' });
  } catch {
    throw pem.includes('ENCRYPTED')
      ? new PreserveError(`The passphrase does not open ${file}.`, `Put its passphrase in ${PASSPHRASE_VARIABLE}.`)
      : new PreserveError(
          `${file} is not a private key in PEM form.`,
          'Name the file that begins with "BEGIN PRIVATE KEY", or make one with --make-key.',
        );
  }
  if (DIGESTS[key.asymmetricKeyType ?? ''] !== undefined) return key;
  throw new PreserveError(`A key of type ${key.asymmetricKeyType} cannot sign a review.`, 'Use EC, RSA or Ed25519.');
}

export function publicFileOf(file: string): string {
  return `${file.replace(/\.pem$/i, '')}.public.pem`;
}

/** Writes a new P-256 key to `file`, which only its owner may read, and its public key beside it. */
export async function writeKeyPair(
  file: string,
  passphrase?: string,
): Promise<{ publicKey: string; fingerprint: string }> {
  const publicFile = publicFileOf(file);
  for (const each of [file, publicFile]) {
    await checkWritable(each, { replace: false, advice: 'A key is never replaced. Use it, or choose another name.' });
  }
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const secret = privateKey.export({
    type: 'pkcs8',
    format: 'pem',
    ...(passphrase && { cipher: 'aes-256-cbc', passphrase }),
  });
  await writeAtomically(file, (draft) => writeFile(draft, secret, { mode: 0o600 }));
  await writeAtomically(publicFile, (draft) => writeFile(draft, publicKey.export({ type: 'spki', format: 'pem' })));
  return { publicKey: publicFile, fingerprint: fingerprintOfKey(derOf(publicKey)) };
}

export function signatureOf(text: string, key: KeyObject): Buffer {
  return sign(DIGESTS[key.asymmetricKeyType ?? ''], Buffer.from(text), key);
}

export function isSignedBy({ value, covered }: Seal, publicKey: Buffer): boolean {
  try {
    const key = createPublicKey({ key: publicKey, format: 'der', type: 'spki' });
    return verify(DIGESTS[key.asymmetricKeyType ?? ''], covered, key, value);
  } catch {
    return false;
  }
}

async function readTrusted(file: string): Promise<Trust> {
  const blocks = (await readPem(file, '--trust')).match(/-+BEGIN ((RSA )?PUBLIC KEY|CERTIFICATE)-+[^-]+-+END \1-+/g);
  const refusal = new PreserveError(
    `${file} is not a public key or certificate in PEM form.`,
    'Name the file that begins with "BEGIN PUBLIC KEY". "openssl pkey -in KEY -pubout" makes it from a private key.',
  );
  if (!blocks) throw refusal;
  try {
    return {
      keys: blocks.map((block) => derOf(createPublicKey(block))),
      certificates: blocks.flatMap((block) => (block.includes('CERTIFICATE') ? [new X509Certificate(block).raw] : [])),
    };
  } catch {
    throw refusal;
  }
}

/** Undefined if no file is named. A file may hold several keys and certificates. */
export async function readTrust(files: readonly string[] = []): Promise<Trust | undefined> {
  if (files.length === 0) return undefined;
  const all = await Promise.all(files.map(readTrusted));
  return { keys: all.flatMap(({ keys }) => keys), certificates: all.flatMap(({ certificates }) => certificates) };
}
