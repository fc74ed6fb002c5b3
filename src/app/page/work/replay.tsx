import type { VNode } from 'preact';
import type { ArchiveResult } from '../../../library.js';
import type { Job } from '../../protocol.js';
import { jobFile } from '../api.js';
import { isActive } from '../job-card.js';
import { pictureOf, type Subject } from './subject.js';
import { Wipe, type Pair } from './wipe.js';

type Differences = NonNullable<ArchiveResult['differences']>;

export function pairsOf(job: Job, differences: Differences): Pair[] {
  return differences.flatMap(({ page, frame, message, pictures }) => {
    if (!pictures) return [];
    const [first, second] = [jobFile(job, pictures.baseline), jobFile(job, pictures.replay)];
    return { label: `${page}, ${frame}`, first, second, diff: jobFile(job, pictures.diff), remark: message };
  });
}

/** The baseline can stand for the replay only if no pixel was masked or tolerated. */
function equalPairs(subject: Subject, { fidelity, excludedShare, smoothedFrames }: ArchiveResult): Pair[] {
  if (fidelity !== 'identical' || excludedShare || smoothedFrames) return [];
  return subject.description.screenshots.toReversed().map(({ label, path }) => {
    const picture = pictureOf(subject, path);
    return { label, first: picture, second: picture, remark: 'No pixel differs.' };
  });
}

function Replayed({ subject, job, result }: { subject: Subject; job: Job; result: ArchiveResult }): VNode {
  const differences = [...(result.differences ?? []), ...(result.restored?.differences ?? [])];
  const pairs = differences.length > 0 ? pairsOf(job, differences) : equalPairs(subject, result);
  const remarks = [
    ...(result.drift ?? []),
    ...(result.unverifiable ?? []),
    ...differences.flatMap(({ page, message, pictures }) => (pictures ? [] : `${page}: ${message}`)),
  ];
  if (pairs.length + remarks.length === 0) {
    remarks.push('It matches, apart from smoother edges or a region that is never the same twice.');
  }
  return (
    <>
      <Wipe key={job.id} pairs={pairs} names={['When it was archived', 'Replayed today']} />
      {remarks.map((remark) => (
        <p key={remark}>{remark}</p>
      ))}
    </>
  );
}

export function Replay(subject: Subject): VNode {
  const { row, jobs, start } = subject;
  const job = jobs.findLast(({ outcome }) => outcome?.result?.fidelity);
  return (
    <section>
      <h2 class="unseen">Replay</h2>
      {job?.outcome?.result ? (
        <Replayed subject={subject} job={job} result={job.outcome.result} />
      ) : (
        <p>
          The copy is played without the internet, and compared pixel for pixel with the screenshots of the original.
        </p>
      )}
      <p>
        <button
          class={job ? '' : 'primary'}
          disabled={jobs.some(isActive)}
          onClick={() => start({ kind: 'check', archive: row.archive })}
        >
          {job ? 'Replay it again' : 'Replay it now'}
        </button>
      </p>
    </section>
  );
}
