import { withoutCredentials } from './credentials.js';

/** Why a command could not run. `message` gives the cause and `advice` the next step. Both are redacted. */
export class PreserveError extends Error {
  override readonly name = 'PreserveError';
  readonly advice: string;
  /** If the start page is unclear: the pages to choose from. */
  readonly candidates?: string[];

  constructor(message: string, advice: string, options?: ErrorOptions & { candidates?: string[] }) {
    super(withoutCredentials(message), options);
    this.advice = withoutCredentials(advice);
    this.candidates = options?.candidates;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The error's code, such as `ENOENT`, looking through its chain of causes. */
export function codeOf(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  return 'code' in error && typeof error.code === 'string' ? error.code : codeOf(error.cause);
}

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EBUSY: 'another program is using it',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is too large for this disk',
  ENAMETOOLONG: 'the name is too long',
};

/** A file system error in plain words. */
export function describeFileError(error: unknown): string {
  return FILE_ERRORS[codeOf(error) ?? ''] ?? messageOf(error);
}

export function temporaryFolderAdvice(platform: NodeJS.Platform = process.platform): string {
  return `Make room in the temporary folder, or set ${platform === 'win32' ? 'TEMP' : 'TMPDIR'} to another.`;
}

export const DEBUG_VARIABLE = 'NETART_PRESERVE_DEBUG';

export type Explanation = Pick<PreserveError, 'message' | 'advice' | 'candidates'>;

/** Turns any error into a cause and a next step for the user. */
export function explain(error: unknown): Explanation {
  if (error instanceof PreserveError) {
    return { message: error.message, advice: error.advice, candidates: error.candidates };
  }
  if (codeOf(error)?.match(/^E[A-Z]+$/)) {
    return {
      message: `A file could not be read or written: ${describeFileError(error)}.`,
      advice: 'Check the disk and the temporary folder.',
    };
  }
  return {
    message: `Something went wrong in netart-preserve itself: ${withoutCredentials(messageOf(error))}`,
    advice: `Please report this. ${DEBUG_VARIABLE}=1 shows the details.`,
  };
}
