import type { ArchiveDescription, ListedArchive } from '../../../library.js';
import type { Intake, Job, JobRequest } from '../../protocol.js';
import { addressOf } from '../api.js';

/** What every tab of a work's screen is given. */
export interface Subject {
  row: ListedArchive;
  description: ArchiveDescription;
  /** Its other versions. */
  versions: ListedArchive[];
  /** The jobs for this archive, the oldest first. */
  jobs: Job[];
  /** Starts a job, or something that ends in one. A failure shows at the top of the screen. */
  start: (request: JobRequest | (() => Promise<JobRequest>)) => void;
  /** Reads the archive and the collection again. */
  reload: () => void;
}

export function pictureOf({ row }: Pick<Subject, 'row'>, path: string): string {
  return addressOf('picture', { name: row.archive, path });
}

/** A request for a new version of the archive. The archive itself is never changed. */
export function newVersionOf({ row }: Pick<Subject, 'row'>, changes: Partial<Intake>): Intake {
  return { kind: 'intake', from: { archive: row.archive }, options: {}, ...changes };
}
