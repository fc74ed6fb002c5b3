/**
 * The text of a review: entries of `Name: value` lines, with an empty line between them. docs/reviews.md is its
 * specification. A signature and a timestamp each cover all the text above their line, so earlier entries too.
 */
import * as z from 'zod/mini';
import { REVIEW_BEGINNING } from '../../input/files/own-output.js';
import { groupBy } from '../../util/collections.js';
import { readFileRange } from '../../util/file-io.js';
import { printable } from '../../util/words.js';

const FORMAT = 1;

export const DECISION_KINDS = ['intended', 'answered', 'restored'] as const;

export const Decision = z.object({
  kind: z.enum(DECISION_KINDS),
  rule: z.string(),
  /** Its number in the report. */
  finding: z.int(),
  reason: z.string(),
});

export type Decision = z.infer<typeof Decision>;

/** What a person states. `publicKey` and `authority` announce a signature and a timestamp, so neither can be cut off. */
export interface Statement {
  archive: string;
  id: string;
  sha512: string;
  by: string;
  date: string;
  decisions: Decision[];
  remark?: string;
  publicKey?: Buffer;
  authority?: string;
}

/** A signature or timestamp, with the bytes that it covers. */
export interface Seal {
  value: Buffer;
  covered: Buffer;
}

export interface Entry extends Statement {
  signature?: Seal;
  timestamp?: Seal;
}

/** Its message completes "The review cannot be read: ...". */
export class MalformedReview extends Error {}

export function reviewFileOf(archive: string): string {
  return `${archive.replace(/[\\/]+$/, '')}.review.txt`;
}

/** Whether `file` begins as a review does. */
export function isReview(file: string): boolean {
  try {
    return REVIEW_BEGINNING.test(String(readFileRange(file, 0, 32)));
  } catch {
    return false;
  }
}

const DECISION_NAMES = { intended: 'Intended', answered: 'Answered', restored: 'Restored' } as const;

function lineOf(name: string, value: string | undefined): string {
  return value ? `${name}: ${printable(value).trim()}\n` : '';
}

export function withStatement(text: string, statement: Statement): string {
  const lines = [
    lineOf('Review-Format', String(FORMAT)),
    lineOf('Archive', statement.archive),
    lineOf('Archive-Id', statement.id),
    lineOf('Archive-SHA-512', statement.sha512),
    lineOf('Examined-By', statement.by),
    lineOf('Date', statement.date),
    ...statement.decisions.map(({ kind, rule, finding, reason }) =>
      lineOf(DECISION_NAMES[kind], `${rule} ${finding}: ${reason}`),
    ),
    lineOf('Remark', statement.remark),
    lineOf('Public-Key', statement.publicKey?.toString('base64')),
    lineOf('Authority', statement.authority),
  ];
  return (text && `${text}\n`) + lines.join('');
}

export function withSeal(text: string, name: 'Signature' | 'Timestamp', value: Buffer): string {
  return text + lineOf(name, value.toString('base64'));
}

/** The text as it was written, whatever line ends an editor or a transfer has given it. */
export function canonical(text: string): string {
  return text.replace(/\r\n?/g, '\n').trimEnd().replace(/.$/su, '$&\n');
}

/** The lines of an entry, in their only order. Nothing may follow a seal, since it would seem to be covered. */
const ENTRY =
  /^Review-Format Archive Archive-Id Archive-SHA-512 Examined-By Date( (Intended|Answered|Restored))*( Remark)?( Public-Key Authority Signature Timestamp| Public-Key Signature| Authority Timestamp)?$/;

interface Line {
  name: string;
  value: string;
  /** Where it starts in the text. */
  offset: number;
}

function readDecisions(lines: readonly Line[]): Decision[] {
  return lines.flatMap(({ name, value }) => {
    const kind = DECISION_KINDS.find((each) => DECISION_NAMES[each] === name);
    if (!kind) return [];
    const [, rule, finding, reason] = /^(\S+) (\d{1,6}): (.+)$/.exec(value) ?? [];
    if (!rule || !reason) throw new MalformedReview(`a line "${name}" names no finding`);
    return { kind, rule, finding: Number(finding), reason };
  });
}

function readEntry(text: string, lines: readonly Line[], number: number): Entry {
  const byName = groupBy(lines, ({ name }) => name);
  const valueOf = (name: string): string => byName.get(name)?.[0].value ?? '';
  if (Number(valueOf('Review-Format')) > FORMAT) {
    throw new MalformedReview('a newer version of netart-preserve has written it');
  }
  if (!ENTRY.test(lines.map(({ name }) => name).join(' ')) || !z.iso.datetime().safeParse(valueOf('Date')).success) {
    throw new MalformedReview(`entry ${number} is not as it was written`);
  }
  const sealOf = (name: string): Seal | undefined => {
    const [line] = byName.get(name) ?? [];
    return line && { value: Buffer.from(line.value, 'base64'), covered: Buffer.from(text.slice(0, line.offset)) };
  };
  return {
    archive: valueOf('Archive'),
    id: valueOf('Archive-Id'),
    sha512: valueOf('Archive-SHA-512'),
    by: valueOf('Examined-By'),
    date: valueOf('Date'),
    decisions: readDecisions(lines),
    remark: valueOf('Remark') || undefined,
    publicKey: sealOf('Public-Key')?.value,
    authority: valueOf('Authority') || undefined,
    signature: sealOf('Signature'),
    timestamp: sealOf('Timestamp'),
  };
}

/** `text` is canonical. */
export function readEntries(text: string): Entry[] {
  const blocks = [...text.matchAll(/(?:[^\n]+\n)+/g)];
  if (blocks.length === 0) throw new MalformedReview('it is empty');
  return blocks.map((block, index) => {
    const lines = [...block[0].matchAll(/(?:([\w-]+): )?([^\n]*)\n/g)].map((line) => ({
      name: line[1] ?? '',
      value: line[2] ?? '',
      offset: block.index + line.index,
    }));
    return readEntry(text, lines, index + 1);
  });
}
