/** RFC 3161 timestamps. A review stores the authority's whole response, which `openssl ts -verify` reads. */
import { randomBytes, X509Certificate } from 'node:crypto';
import { Integer } from 'asn1js';
import { Certificate, MessageImprint, SignedData, TimeStampReq, TimeStampResp, TSTInfo } from 'pkijs';
import { fetch } from 'undici';
import { Connections } from '../../input/network/connections.js';
import { codeOf, messageOf, PreserveError } from '../../util/errors.js';
import type { Seal } from './review-file.js';

export interface CheckedTimestamp {
  date: string;
  /** The name in its certificate. Anyone can put any name there, so it proves nothing unless `trusted`. */
  authority: string;
  /** Its certificate is one that the user named, or was issued by one. */
  trusted: boolean;
}

const TIME_STAMPING = '1.3.6.1.5.5.7.3.8';
const LONGEST_WAIT = 20_000;
const LARGEST_RESPONSE = 2 ** 16;

function openToken(response: Buffer): { signed: SignedData; info: TSTInfo } {
  const signed = new SignedData({
    schema: TimeStampResp.fromBER(new Uint8Array(response)).timeStampToken?.content as unknown,
  });
  return { signed, info: TSTInfo.fromBER(signed.encapContentInfo.eContent?.getValue() ?? new ArrayBuffer(0)) };
}

/** Undefined unless it is a timestamp of the covered bytes, signed under a certificate for timestamping. */
export async function checkTimestamp(
  { value, covered }: Seal,
  trusted: readonly Buffer[] = [],
): Promise<CheckedTimestamp | undefined> {
  try {
    const { signed, info } = openToken(value);
    const token = { signer: 0, data: new Uint8Array(covered).buffer };
    const { signatureVerified, signerCertificate } = await signed.verify({ ...token, extendedMode: true });
    if (!signatureVerified || !signerCertificate) return undefined;
    const signer = new X509Certificate(Buffer.from(signerCertificate.toSchema().toBER()));
    if (!signer.keyUsage.includes(TIME_STAMPING)) return undefined;
    const trustedCerts = trusted.map((each) => Certificate.fromBER(new Uint8Array(each)));
    return {
      date: info.genTime.toISOString(),
      authority: /^CN=(.*)/m.exec(signer.subject)?.[1] ?? signer.subject,
      trusted:
        trusted.some((each) => each.equals(signer.raw)) ||
        (await signed.verify({ ...token, checkChain: true, trustedCerts }).catch(() => false)),
    };
  } catch {
    return undefined;
  }
}

async function post(url: URL, query: ArrayBuffer): Promise<Buffer> {
  // The user has named this host, so it may be on a private network.
  const connections = new Connections([url.origin], LONGEST_WAIT);
  try {
    return await connections.use(url, async (dispatcher) => {
      const response = await fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/timestamp-query' },
        body: query,
        redirect: 'manual',
        signal: AbortSignal.timeout(LONGEST_WAIT),
        dispatcher,
      });
      if (!response.ok) throw new Error(`it answered with status ${response.status}`);
      let body = Buffer.alloc(0);
      for await (const chunk of response.body ?? []) {
        body = Buffer.concat([body, chunk as Uint8Array]);
        if (body.length > LARGEST_RESPONSE) throw new Error('its answer is too long');
      }
      return body;
    });
  } finally {
    await connections.close();
  }
}

/** Only a checksum of `text` is sent. */
export async function requestTimestamp(url: URL, text: string): Promise<Buffer> {
  const covered = Buffer.from(text);
  const nonce = Integer.fromBigInt(randomBytes(8).readBigUInt64BE());
  const messageImprint = await MessageImprint.create('SHA-256', new Uint8Array(covered));
  const query = new TimeStampReq({ version: 1, messageImprint, nonce, certReq: true }).toSchema().toBER();
  const failure = (cause: string): PreserveError =>
    new PreserveError(
      `The authority ${url.href} gave no timestamp: ${cause}. The review is as it was.`,
      'Check the address and try again, or leave --timestamp out.',
    );
  const value = await post(url, query).catch((error: unknown) => {
    throw failure(codeOf(error) ? `it cannot be reached (${codeOf(error)})` : messageOf(error));
  });
  if ((await checkTimestamp({ value, covered })) && openToken(value).info.nonce?.isEqual(nonce)) return value;
  throw failure('it refused, or its answer is not a sound timestamp of this review');
}
