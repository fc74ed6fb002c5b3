import type { VNode } from 'preact';
import type { ListedArchive } from '../../library.js';
import { count } from '../../util/words.js';
import type { Job } from '../protocol.js';
import { startJob, useAction } from './api.js';
import { isActive, JobCards } from './job-card.js';
import { Badge, Heading, Portrait, Problem, titleOf, TONES } from './parts.js';
import { linkToWork } from './routes.js';
import { dayOf, inAppWords } from './words.js';

const ROWS_SHOWN = 100;

function Row({ row }: { row: ListedArchive }): VNode {
  const { archive, state, label, summary, nextStep, lastCheck } = row;
  const isHarmed = state === 'harmed';
  return (
    <li class="row">
      <Portrait row={row} />
      <div>
        <h3>
          <a href={linkToWork(archive)}>{titleOf(row)}</a> <Badge tone={TONES[state]}>{label}</Badge>
        </h3>
        <p class="quiet">
          {archive} · {lastCheck ? `checked on ${dayOf(lastCheck.date)}` : 'never checked'}
          {lastCheck && !isHarmed && lastCheck.change !== 'unchanged' && ` · ${lastCheck.change}`}
        </p>
        {state !== 'sound' && <p>{summary}</p>}
        {nextStep && (
          <p>
            <strong>Next:</strong> {inAppWords(nextStep)}
          </p>
        )}
      </div>
    </li>
  );
}

function Group({ title, rows }: { title: string; rows: readonly ListedArchive[] }): VNode | null {
  if (rows.length === 0) return null;
  return (
    <section>
      <h2>{title}</h2>
      <ul class="rows">
        {rows.slice(0, ROWS_SHOWN).map((row) => (
          <Row key={row.archive} row={row} />
        ))}
      </ul>
      {rows.length > ROWS_SHOWN && <p class="quiet">The collection shows {rows.length - ROWS_SHOWN} more.</p>}
    </section>
  );
}

function groupOf({ state, lastCheck, nextStep }: ListedArchive): 'harmed' | 'changed' | 'open' | 'unchanged' | 'due' {
  if (state === 'harmed') return 'harmed';
  if (lastCheck && !['new', 'unchanged'].includes(lastCheck.change)) return 'changed';
  return !lastCheck?.replayed ? 'due' : nextStep ? 'open' : 'unchanged';
}

export function CheckScreen({ archives, jobs }: { archives: readonly ListedArchive[]; jobs: readonly Job[] }): VNode {
  const { error, isBusy, run } = useAction();
  const own = jobs.filter(({ request }) => request.kind === 'check-all').slice(-1);
  const among = (group: ReturnType<typeof groupOf>): ListedArchive[] =>
    archives.filter((row) => groupOf(row) === group);
  const [unchanged, due] = [among('unchanged'), among('due')];
  const oldest = unchanged.map(({ lastCheck }) => lastCheck?.date ?? '').sort()[0];
  return (
    <div class="narrow">
      <header class="top">
        <div>
          <Heading>The yearly check</Heading>
          <p class="quiet">Every file is checked, and every work is played again and compared with how it arrived.</p>
        </div>
        <button
          class="primary"
          disabled={isBusy || archives.length === 0 || own.some(isActive)}
          onClick={() => run(() => startJob({ kind: 'check-all' }))}
        >
          Check {archives.length > 1 && 'all'} {count(archives.length, 'archive')}
        </button>
      </header>
      <Problem error={error} />
      <JobCards jobs={own} />
      {archives.length === 0 && <p>There is nothing to check until a work has been taken in.</p>}
      {due.length > 0 && <p>{count(due.length, 'archive has', 'archives have')} not been played again yet.</p>}
      <Group title="Harm since they arrived" rows={among('harmed')} />
      <Group title="Other changes" rows={among('changed')} />
      <Group title="Unchanged, with something still to decide" rows={among('open')} />
      {oldest && (
        <section>
          <h2>Unchanged and in order</h2>
          <p>
            {count(unchanged.length, 'archive')}, checked on {dayOf(oldest)} or later.
          </p>
        </section>
      )}
    </div>
  );
}
