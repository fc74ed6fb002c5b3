/** HAR 1.2, as a browser's developer tools save it. */
import { isAscii } from 'node:buffer';
import { JSONParser } from '@streamparser/json';
import * as z from 'zod/mini';
import { parseContentType } from '../../formats/media-type.js';
import { addressOf, dateOf, headersOf, lacking, type RecordedResponse, type Recording } from './recording.js';
import type { Unpacker } from './unpacker.js';

const text = z.nullish(z.string());
const Headers = z.nullish(z.array(z.object({ name: z.string(), value: z.coerce.string() })));
const Entry = z.object({
  startedDateTime: text,
  request: z.object({ method: text, url: z.string(), headers: Headers, cookies: z.nullish(z.array(z.unknown())) }),
  response: z.nullish(
    z.object({
      status: z.nullish(z.int()),
      headers: Headers,
      redirectURL: text,
      content: z.nullish(z.object({ mimeType: text, text, encoding: text })),
    }),
  ),
});

type Entry = z.infer<typeof Entry>;

function responseOf({ startedDateTime, request, response }: Entry, unpacker: Unpacker): RecordedResponse[] {
  const url = addressOf(request.url);
  const { mimeType, text, encoding } = response?.content ?? {};
  // With "304 Not Modified" a browser saves the body from its cache.
  const status = response?.status === 304 && text ? 200 : (response?.status ?? 0);
  if (!url || (request.method ?? 'GET') !== 'GET' || status < 200 || status > 599 || status === 304) return [];
  const headers = headersOf(response?.headers?.map(({ name, value }) => [name, value]) ?? []);
  const told = headersOf([
    ['content-type', mimeType ?? ''],
    ['location', response?.redirectURL ?? ''],
  ]);
  for (const [name, value] of Object.entries(told)) if (value) headers[name] ??= value;
  const bytes = Buffer.from(text ?? '', encoding === 'base64' ? 'base64' : 'utf8');
  // Text was decoded when it was saved, so the charset that the server named is no longer that of the bytes.
  if (encoding !== 'base64' && !isAscii(bytes)) {
    headers['content-type'] = `${parseContentType(headers['content-type']).type}; charset=utf-8`;
  }
  const isLeftOut = !text && status < 300 && status !== 204 && headers['content-length'] !== '0';
  const body = unpacker.keep(bytes);
  const content = isLeftOut ? lacking('the capture was saved without its content') : body;
  return [{ url, status, headers, date: dateOf(startedDateTime), content: () => Promise.resolve(content) }];
}

function hasLogin({ request: { headers, cookies } }: Entry): boolean {
  return Boolean(cookies?.length) || (headers ?? []).some(({ name }) => /^(authorization|cookie)$/i.test(name));
}

export async function readHar(file: string, unpacker: Unpacker): Promise<Recording> {
  const recording: Recording = { responses: [] };
  const parser = new JSONParser({ paths: ['$.log.entries.*'], keepStack: false, stringBufferSize: 2 ** 16 });
  parser.onValue = ({ value, key }) => {
    const entry = Entry.safeParse(value).data;
    if (!entry) throw new Error(`entry ${Number(key) + 1} is malformed`);
    recording.responses.push(...responseOf(entry, unpacker));
    recording.holdsLogin ||= hasLogin(entry);
  };
  for await (const chunk of unpacker.read(file)) parser.write(chunk);
  if (!parser.isEnded) throw new Error('it is cut short');
  // Entries may come in any order, and the start page is the one that was asked for first.
  recording.responses.sort((a, b) => Date.parse(a.date ?? '') - Date.parse(b.date ?? '') || 0);
  return recording;
}
