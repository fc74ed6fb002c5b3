import type { RankedProblem } from '../audit/findings.js';
import type { Capture } from '../capture/capture.js';
import type { Copy } from '../copy/copy.js';
import { isReply, type Source } from '../input/source.js';
import type { Restoration } from '../repair/restore.js';
import { addCopy, type Contents } from './contents.js';
import { keepPicture, recordFinding, recordPage } from './examination.js';
import { PATHS } from './paths.js';
import type { ArchiveRecord, InterventionRecord, RestoredRecord } from './record.js';

/**
 * A repaired work may get further than the original did. The files that it then loads are archived unchanged, like the
 * rest.
 */
export async function adoptNewResources(original: Capture, restored: Capture, source: Source): Promise<Capture> {
  const resources = new Map(original.resources);
  for (const resource of restored.resources.values()) {
    const { url, roles, answer } = resource;
    if (resources.has(url) || (isReply(answer) && answer.from.kind === 'repair')) continue;
    resources.set(url, {
      ...resource,
      requested: false,
      isInBaseline: false,
      answer: await source({ url, role: roles[0] ?? 'data' }),
    });
  }
  return { ...original, resources };
}

/** Adds the restored copy to an archive's contents, with its own baseline, findings and log of repairs. */
export function withRestoration(
  plain: Contents,
  { capture, interventions }: Restoration,
  problems: readonly RankedProblem[],
  copy: Copy,
): Contents {
  const files = new Map(plain.files);
  const restored: ArchiveRecord['restored'] = {
    reach: capture.reach,
    unreached: capture.unreached,
    copy: addCopy(copy, PATHS.restored, files),
    pages: capture.pages.map((page, index) => recordPage(page, PATHS.restoredBaseline, index, files)),
    findings: problems.map((problem) => recordFinding(problem, files)),
    interventions: interventions.map(({ pictures, ...rest }) => ({
      ...rest,
      pictures: pictures && {
        share: pictures.share,
        before: keepPicture(files, pictures.before),
        after: keepPicture(files, pictures.after),
      },
    })),
  };
  return { files, record: { ...plain.record, restored } };
}

/** Whether the restored copy stands for the work: a repair has changed its picture, or has ended its damage. */
export function isRestored<T extends Pick<ArchiveRecord, 'findings' | 'restored'>>(
  record: T,
): record is T & { restored: RestoredRecord } {
  const { restored } = record;
  const isDamaged = ({ findings }: Pick<ArchiveRecord, 'findings'>): boolean => findings.some(({ damage }) => damage);
  return restored !== undefined && (changesPicture(restored) || (isDamaged(record) && !isDamaged(restored)));
}

export function changesPicture({
  interventions,
}: {
  interventions: readonly Pick<InterventionRecord, 'outcome'>[];
}): boolean {
  return interventions.some(({ outcome }) => outcome === 'visible');
}
