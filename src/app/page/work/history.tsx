import type { VNode } from 'preact';
import type { Job } from '../../protocol.js';
import { Badge, Portrait, TONES } from '../parts.js';
import { linkToWork } from '../routes.js';
import { dayOf } from '../words.js';
import { pairsOf } from './replay.js';
import type { Subject } from './subject.js';
import { Wipe } from './wipe.js';

function Comparison({ job }: { job: Job | undefined }): VNode | null {
  const changes = job?.outcome?.result?.against;
  if (!job || !changes) return null;
  const { otherArchive, differences, added, gone, changed, lines, picture } = changes;
  const pictures = {
    identical: 'The pictures are the same.',
    unverifiable: 'The pictures could not be compared.',
    differs: '',
  };
  return (
    <section>
      <h2>Compared with {otherArchive?.name}</h2>
      <p>{pictures[picture]}</p>
      <Wipe key={job.id} pairs={pairsOf(job, differences)} names={['This version', otherArchive?.name ?? '']} />
      {Object.entries({ 'Only there': added, 'Only here': gone, Changed: changed }).map(
        ([label, names]) => names.length > 0 && <p key={label}>{`${label}: ${names.join(', ')}`}</p>,
      )}
      {lines.flatMap(({ file, hunks }) =>
        hunks.map(({ line, removed, added: inserted }) => (
          <p key={`${file} ${line}`} class="place quiet small">
            {file}, line {line}
            <code>
              {removed.map((text, index) => (
                <del key={index}>− {text}</del>
              ))}
              {inserted.map((text, index) => (
                <ins key={index}>+ {text}</ins>
              ))}
            </code>
          </p>
        )),
      )}
    </section>
  );
}

export function History({ row, description: { checks }, versions, jobs, start }: Subject): VNode {
  return (
    <>
      <Comparison job={jobs.findLast(({ outcome }) => outcome?.result?.against)} />
      <section>
        <h2>Other versions</h2>
        {versions.length === 0 && <p class="quiet">The folder has no other archive of this work.</p>}
        <ul class="rows">
          {versions.map((other) => (
            <li key={other.archive} class="row">
              <Portrait row={other} />
              <div>
                <h3>
                  <a href={linkToWork(other.archive)}>{other.archive}</a>{' '}
                  <Badge tone={TONES[other.state]}>{other.label}</Badge>
                </h3>
                <p class="quiet">{other.date && `Archived on ${dayOf(other.date)}`}</p>
                <button onClick={() => start({ kind: 'compare', archive: row.archive, other: other.archive })}>
                  Compare <span class="unseen">with {other.archive}</span>
                </button>
              </div>
            </li>
          ))}
        </ul>
      </section>
      <section>
        <h2>Checks</h2>
        {checks.length === 0 ? (
          <p class="quiet">It has not been checked since it was made.</p>
        ) : (
          <table>
            <thead>
              <tr>
                {['Date', 'What was checked', 'Result', 'Remark'].map((heading) => (
                  <th key={heading}>{heading}</th>
                ))}
              </tr>
            </thead>
            <tbody>
              {checks.map(({ date, replayed, browser, change, harm, remark }, index) => (
                <tr key={index}>
                  <td>{dayOf(date)}</td>
                  <td>{replayed ? `Files, and a replay in ${browser.replace(/\/(\d+).*/, ' $1')}` : 'Files'}</td>
                  <td>
                    <Badge tone={harm ? 'bad' : 'plain'}>{harm || change}</Badge>
                  </td>
                  <td>{remark}</td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </section>
    </>
  );
}
