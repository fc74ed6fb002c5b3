/** Reads what a person drops or chooses, and sends it to the server. */
import pLimit from 'p-limit';
import { LIMITS } from '../../util/limits.js';
import { addressOf, ask } from './api.js';

export interface Dropped {
  /** The one file or folder that all paths begin with. */
  name: string;
  files: { path: string; file: File }[];
  bytes: number;
}

const FILES_AT_ONCE = 4;
const LOOSE_FILES = 'Dropped files';

/** Several things that are dropped together count as one folder. */
function droppedOf(files: Dropped['files']): Dropped {
  const [name, another] = new Set(files.map(({ path }) => path.replace(/\/.*/s, '')));
  if (name === undefined) throw new Error('There is no file in what you chose.');
  const bytes = files.reduce((total, { file }) => total + file.size, 0);
  if (another === undefined) return { name, files, bytes };
  return { name: LOOSE_FILES, files: files.map(({ path, file }) => ({ path: `${LOOSE_FILES}/${path}`, file })), bytes };
}

export function fromChosen(files: readonly File[]): Dropped {
  return droppedOf(files.map((file) => ({ path: file.webkitRelativePath || file.name, file })));
}

/** It stops one file past the limit, which the server then refuses. */
async function collect(entry: FileSystemEntry, found: Dropped['files']): Promise<void> {
  if (found.length > LIMITS.workFiles) return;
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return void found.push({ path: entry.fullPath.slice(1), file });
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const nextBatch = (): Promise<FileSystemEntry[]> =>
    new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
    for (const child of batch) await collect(child, found);
  }
}

/** Call it during the drop itself, after which the browser withholds the items. */
export async function fromDrop({ items, files }: DataTransfer): Promise<Dropped> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (entries.length === 0) return fromChosen([...files]);
  const found: Dropped['files'] = [];
  for (const entry of entries) await collect(entry, found);
  return droppedOf(found);
}

/** A spreadsheet that was dropped, or that lies directly in the folder. A page beside it suggests that it is a work's data. */
export function spreadsheetIn({ name, files }: Dropped): { path: string; isLikely: boolean } | undefined {
  if (files[0]?.path === name) return /\.(csv|tsv|txt|xlsx)$/i.test(name) ? { path: name, isLikely: true } : undefined;
  const top = files.map(({ path }) => path).filter((path) => path.split('/').length === 2);
  const path = top.find((each) => /\.(csv|tsv|xlsx)$/i.test(each));
  return path === undefined
    ? undefined
    : { path, isLikely: !top.some((each) => /\/(index|default)\.\w+$/i.test(each)) };
}

/** Returns the upload's id. `onSent` is told the number of files that have arrived. */
export async function upload(
  { files, bytes }: Dropped,
  { signal, onSent }: { signal?: AbortSignal; onSent?: (files: number) => void } = {},
): Promise<string> {
  const id = await ask<string>('POST', addressOf('uploads'), { files: files.length, bytes });
  const limit = pLimit(FILES_AT_ONCE);
  let sent = 0;
  try {
    await limit.map(files, async ({ path, file }) => {
      // Otherwise a file that has gone or may not be read would look like a server that has stopped.
      await file.slice(0, 1).arrayBuffer();
      await ask('PUT', addressOf(`uploads/${id}`, { name: path, modified: String(file.lastModified) }), file, signal);
      onSent?.(++sent);
    });
    return id;
  } catch (error) {
    limit.clearQueue();
    ask('DELETE', addressOf(`uploads/${id}`)).catch(() => {});
    throw error;
  }
}
