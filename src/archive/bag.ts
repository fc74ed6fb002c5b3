/** BagIt 1.0, RFC 8493. */
import { bodyOf, readBody } from '../content/body.js';
import { sum } from '../lists.js';
import type { Files } from './examination.js';
import { PATHS } from './paths.js';

export interface ChecksumProblem {
  path: string;
  problem: 'changed' | 'missing' | 'added' | 'malformed';
}

const DECLARATION = 'BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n';
const TAG_FILES: string[] = [PATHS.declaration, PATHS.info, PATHS.manifest, PATHS.readme];

function manifestOf(files: Files): string {
  return [...files.keys()]
    .sort()
    .map((path) => `${files.get(path)?.sha512}  ${path}\n`)
    .join('');
}

function oxumOf(payload: Files): string {
  return `${sum([...payload.values()].map(({ size }) => size))}.${payload.size}`;
}

/** The payload with the files that make it a bag. */
export function makeBag(
  payload: Files,
  info: readonly [label: string, value: string | undefined][],
  readme: string,
): Files {
  const fields = [...info, ['Payload-Oxum', oxumOf(payload)]].filter(([, value]) => value);
  const tags: Files = new Map([
    [PATHS.declaration, bodyOf(DECLARATION)],
    [
      PATHS.info,
      bodyOf(fields.map(([label, value]) => `${label}: ${value?.replace(/[\s\p{Cc}]+/gu, ' ').trim()}\n`).join('')),
    ],
    [PATHS.readme, bodyOf(readme)],
    [PATHS.manifest, bodyOf(manifestOf(payload))],
  ]);
  return new Map([...tags, [PATHS.tagManifest, bodyOf(manifestOf(tags))], ...payload]);
}

export function readTagFile(bag: Files, path: string): string | undefined {
  const body = bag.get(path);
  return body && readBody(body).toString();
}

function checkManifest(bag: Files, manifest: string, required: readonly string[]): ChecksumProblem[] {
  const text = readTagFile(bag, manifest);
  if (text === undefined) return [{ path: manifest, problem: 'missing' }];
  const problems: ChecksumProblem[] = [];
  const listed = new Set<string>();
  for (const line of text.split(/\r\n?|\n/).filter(Boolean)) {
    const [, sha512, written] = /^([\da-f]{128})[ \t]+\*?(?:\.\/)?(.+)$/i.exec(line) ?? [];
    const path = written?.normalize();
    if (path === undefined || listed.has(path)) problems.push({ path: manifest, problem: 'malformed' });
    else if (!bag.has(path)) problems.push({ path, problem: 'missing' });
    else if (bag.get(path)?.sha512 !== sha512?.toLowerCase()) problems.push({ path, problem: 'changed' });
    if (path !== undefined) listed.add(path);
  }
  const unlisted = required.filter((path) => !listed.has(path));
  return [
    ...problems,
    ...unlisted.map((path): ChecksumProblem => ({ path, problem: bag.has(path) ? 'added' : 'missing' })),
  ];
}

/** Checks both manifests: every file that they list, and that they list every file. */
export function checkBag(bag: Files): ChecksumProblem[] {
  const payload = new Map([...bag].filter(([path]) => path.startsWith(PATHS.payload)));
  const tags = [...bag.keys()].filter((path) => !payload.has(path) && path !== PATHS.tagManifest);
  const problems = [
    ...checkManifest(bag, PATHS.manifest, [...payload.keys()]),
    ...checkManifest(bag, PATHS.tagManifest, [...new Set([...TAG_FILES, ...tags])]),
  ];
  const oxum = /^Payload-Oxum:\s*(\S+)/m.exec(readTagFile(bag, PATHS.info) ?? '')?.[1];
  if (problems.length === 0 && oxum !== oxumOf(payload)) problems.push({ path: PATHS.info, problem: 'malformed' });
  return problems;
}
