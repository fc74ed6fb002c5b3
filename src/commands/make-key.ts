import { existsSync } from 'node:fs';
import {
  fingerprintOfKey,
  PASSPHRASE_VARIABLE,
  publicFileOf,
  readTrust,
  writeKeyPair,
} from '../archive/review/keys.js';
import { OutputGuard } from './outputs/guard.js';
import type { MakeKeyResult } from './results.js';

/** Writes a new private key to `file` and its public key beside it. With a passphrase, the private key is encrypted. */
export async function makeKey(
  file: string,
  { passphrase = process.env[PASSPHRASE_VARIABLE] }: { passphrase?: string } = {},
): Promise<MakeKeyResult> {
  await (await OutputGuard.over([])).check(file);
  return { command: 'make-key', passed: true, key: file, ...(await writeKeyPair(file, passphrase)) };
}

/** The public half of a key that `makeKey` has written to `file`. Undefined if it is not beside it. */
export async function describeKey(file: string): Promise<Pick<MakeKeyResult, 'publicKey' | 'fingerprint'> | undefined> {
  const publicKey = publicFileOf(file);
  const [key] = existsSync(publicKey) ? ((await readTrust([publicKey]))?.keys ?? []) : [];
  return key && { publicKey, fingerprint: fingerprintOfKey(key) };
}
