import type { VNode } from 'preact';
import type { ArchiveDescription, ListedArchive } from '../../../library.js';
import type { Job } from '../../protocol.js';
import { addressOf, ask, startJob, useAction, useLoaded } from '../api.js';
import { JobCards } from '../job-card.js';
import { Badge, Heading, Problem, titleOf, TONES } from '../parts.js';
import { linkTo, linkToWork, type Route } from '../routes.js';
import { inAppWords } from '../words.js';
import { Decide } from './decide.js';
import { Findings } from './findings.js';
import { Forecast } from './forecast.js';
import { History } from './history.js';
import { Look } from './look.js';
import { Replay } from './replay.js';
import type { Subject } from './subject.js';

const TABS: Record<string, [label: string, Tab: (subject: Subject) => VNode] | undefined> = {
  '': ['The work', Look],
  findings: ['Findings', Findings],
  replay: ['Replay', Replay],
  forecast: ['Forecast', Forecast],
  history: ['History', History],
  decide: ['Decide and sign', Decide],
};

/** Where the next step is taken, for each state that has one. */
const NEXT_TABS: Partial<Record<ListedArchive['state'], string>> = {
  faulty: 'replay',
  damaged: 'findings',
  restored: 'decide',
  questions: 'decide',
  superseded: 'history',
};

interface Props {
  route: Route;
  archives: readonly ListedArchive[];
  jobs: readonly Job[];
  gallery: string | undefined;
  revision: string;
  reload: () => void;
}

function isFor(archive: string, { request }: Job): boolean {
  const subject = request.kind === 'intake' ? request.from : request;
  return 'archive' in subject && subject.archive === archive;
}

function Standing({ row, tab, start }: Pick<Subject, 'row' | 'start'> & { tab: string }): VNode {
  const { archive, state, label, summary, nextStep = '' } = row;
  const next = label === 'Drifted' ? 'replay' : NEXT_TABS[state];
  const accept = (): void => {
    const question = 'The ledger will hold this archive to its present state, or take it as gone for good. Go on?';
    if (confirm(question)) start({ kind: 'accept', archive });
  };
  return (
    <div class={`notice standing ${TONES[state]}`}>
      <p>
        <Badge tone={TONES[state]}>{label}</Badge> {summary} {inAppWords(nextStep)}
      </p>
      {next && next !== tab && <a href={linkToWork(archive, next)}>{TABS[next]?.[0]}</a>}
      {state === 'harmed' && <button onClick={() => start({ kind: 'check', archive })}>Check again</button>}
      {nextStep.includes('--accept') && <button onClick={accept}>Accept it as it is now</button>}
    </div>
  );
}

function Work({
  row,
  route: { tab },
  archives,
  jobs,
  gallery,
  revision,
  reload,
}: Props & { row: ListedArchive }): VNode {
  const { archive, id, work } = row;
  const { value, error } = useLoaded<ArchiveDescription>(addressOf('archive', { name: archive }), revision);
  // What lies in the place of a swapped or missing archive is not this work.
  const description = id ? value : undefined;
  const action = useAction();
  const start: Subject['start'] = (request) =>
    action.run(async () => {
      await startJob(typeof request === 'function' ? await request() : request);
      scrollTo(0, 0);
    });
  const own = jobs.filter((job) => isFor(archive, job));
  const versions = archives.filter((other) => row.versions.includes(other.archive));
  const [, Tab = Look] = TABS[tab] ?? [];
  return (
    <>
      <header class="top">
        <div>
          <Heading>{titleOf(row)}</Heading>
          <p class="quiet">{[work.artist, work.year, work.accession, archive].filter(Boolean).join(' · ')}</p>
        </div>
        {description && (
          <p class="actions">
            <button onClick={() => start({ kind: 'report', archive })}>Make the PDF</button>
            <button
              disabled={action.isBusy || gallery === archive}
              onClick={() => {
                const warning =
                  'The work will fill the screen. To end it, switch back to this window with Alt+Tab or ⌘Tab.';
                if (confirm(warning)) action.run(() => ask('POST', addressOf('gallery', { name: archive })));
              }}
            >
              Show in a gallery
            </button>
            <button onClick={() => start({ kind: 'export', archive, format: 'wacz' })}>Export as WACZ</button>
            <button onClick={() => start({ kind: 'export', archive, format: 'site' })}>Export for a website</button>
          </p>
        )}
      </header>
      <Standing {...{ row, tab, start }} />
      <Problem error={action.error ?? (id ? error : undefined)} />
      <JobCards jobs={own.filter((job, index) => job.state !== 'done' || index === own.length - 1)} />
      {description && (
        <>
          <nav class="tabs" aria-label="This work">
            {Object.entries(TABS).map(([name, entry]) => (
              <a key={name} href={linkToWork(archive, name)} aria-current={name === tab ? 'page' : undefined}>
                {entry?.[0]}
              </a>
            ))}
          </nav>
          <Tab {...{ row, description, versions, jobs: own, start, reload }} />
        </>
      )}
    </>
  );
}

export function WorkScreen(props: Props): VNode {
  const row = props.archives.find(({ archive }) => archive === props.route.archive);
  if (row) return <Work {...props} row={row} />;
  return (
    <>
      <Heading>{`${props.route.archive} is not in the folder`}</Heading>
      <p>
        It may have been moved or withdrawn. Look for it in <a href={linkTo('collection')}>the collection</a>.
      </p>
    </>
  );
}
