import type { VNode } from 'preact';
import type { Headline, Intake, Job } from '../protocol.js';
import { addressOf, ask, jobFile, startJob, useAction } from './api.js';
import { Problem, valuesOf } from './parts.js';
import { linkToWork } from './routes.js';
import { inAppWords } from './words.js';

export function isActive({ state }: Job): boolean {
  return state === 'waiting' || state === 'running';
}

function Progress({ job: { id, request, state, step, progress, frames } }: { job: Job }): VNode {
  const isOfMany = request.kind === 'check-all' || (request.kind === 'intake' && request.isList);
  if (state === 'waiting') return <p class="quiet">Waiting for the job before it.</p>;
  return (
    <>
      <progress aria-label="Progress" max={progress?.total} value={progress?.done || undefined} />
      <p role="status">
        {step}…{' '}
        {isOfMany && progress && (
          <span class="quiet">
            {progress.done} of {progress.total} done
          </span>
        )}
      </p>
      <div class="frames">
        {frames.map((number) => (
          <img key={number} src={addressOf(`jobs/${id}/frames/${number}`)} alt="" />
        ))}
      </div>
    </>
  );
}

function Result({ headline: { text, tone, archive }, isNew }: { headline: Headline; isNew: boolean }): VNode {
  return (
    <p class={`notice ${tone}`}>
      {inAppWords(text)} {isNew && archive && <a href={linkToWork(archive)}>Open {archive}</a>}
    </p>
  );
}

function StartPageForm({ pages, onChoice }: { pages: string[]; onChoice: (entry?: string) => void }): VNode {
  return (
    <form class="inline" onSubmit={(submitted) => onChoice(valuesOf(submitted).entry)}>
      <label class="field">
        <span>Start page</span>
        <select name="entry">
          {pages.map((page) => (
            <option key={page}>{page}</option>
          ))}
        </select>
      </label>
      <button class="primary">Use this page</button>
    </form>
  );
}

function JobCard({ job }: { job: Job }): VNode {
  const { id, request, title, state, isPlaying, outcome, error } = job;
  const action = useAction();
  const remove = (): Promise<null> => ask('DELETE', addressOf(`jobs/${id}`));
  const again = (changed = request): void => action.run(() => startJob(changed).then(remove));
  const withEntry = (intake: Intake, entry?: string): Intake => ({ ...intake, options: { ...intake.options, entry } });
  const pages = request.kind === 'intake' ? error?.candidates : undefined;
  return (
    <article class={state === 'done' && !outcome?.sections ? 'job short' : 'job'} data-state={state}>
      <header>
        <h3>{title}</h3>
        {state === 'running' && isPlaying && (
          <button class="primary" onClick={() => action.run(() => ask('POST', addressOf(`jobs/${id}/finish-playing`)))}>
            I have finished playing
          </button>
        )}
        {(state === 'cancelled' || (state === 'failed' && !pages)) && (
          <button onClick={() => again()}>Try again</button>
        )}
        <button class="link" onClick={() => action.run(remove)}>
          {isActive(job) ? 'Cancel' : 'Dismiss'}
        </button>
      </header>
      {isActive(job) && <Progress job={job} />}
      <div aria-live="polite">
        {state === 'cancelled' && <p class="quiet">Cancelled.</p>}
        {outcome?.headlines.map((headline, index) => (
          <Result key={index} headline={headline} isNew={request.kind === 'intake'} />
        ))}
        {outcome?.sections?.map(({ heading, lines }) => (
          <details key={heading}>
            <summary>{heading}</summary>
            <ul class="small">
              {lines.map((line, index) => (
                <li key={index}>{inAppWords(line)}</li>
              ))}
            </ul>
          </details>
        ))}
        {outcome?.download && (
          <a class="button primary" href={jobFile(job, outcome.download)} download={outcome.download}>
            Save {outcome.download}
          </a>
        )}
      </div>
      <Problem error={action.error ?? error} />
      {pages && request.kind === 'intake' && (
        <StartPageForm pages={pages} onChoice={(entry) => again(withEntry(request, entry))} />
      )}
    </article>
  );
}

/** The latest first. */
export function JobCards({ jobs }: { jobs: readonly Job[] }): VNode | null {
  if (jobs.length === 0) return null;
  return (
    <section class="jobs" aria-labelledby="jobs">
      <h2 id="jobs" class="unseen">
        Jobs
      </h2>
      {jobs.toReversed().map((job) => (
        <JobCard key={job.id} job={job} />
      ))}
    </section>
  );
}
