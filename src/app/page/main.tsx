import { render, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { count } from '../../util/words.js';
import type { Collection, Status } from '../protocol.js';
import { addressOf, ask, STOPPED, useAction, useLoaded, useStatus } from './api.js';
import { CheckScreen } from './check.js';
import { CollectionScreen } from './collection.js';
import { IntakeScreen } from './intake.js';
import { isActive } from './job-card.js';
import { Heading, Problem } from './parts.js';
import { linkTo, linkToJob, useRoute, type Route } from './routes.js';
import { WorkScreen } from './work/work.js';

const SCREENS = { collection: 'Collection', intake: 'Take in a work', check: 'Yearly check' } as const;

function Screen({ route, status }: { route: Route; status: Status }): VNode {
  const { jobs, gallery } = status;
  const [edits, setEdits] = useState(0);
  const reload = (): void => setEdits((earlier) => earlier + 1);
  // The command line may have worked on the folder while another window was in front.
  useEffect(() => addEventListener('focus', reload), []);
  const revision = `${edits} ${jobs.map((job) => (isActive(job) ? '' : job.id)).join('')}`;
  const { value: collection, error } = useLoaded<Collection>(addressOf('collection'), revision);
  if (route.screen === 'intake') return <IntakeScreen jobs={jobs} />;
  if (!collection) {
    return (
      <>
        <Heading>{error ? 'The folder cannot be read' : 'Reading the folder…'}</Heading>
        <Problem error={error} />
      </>
    );
  }
  const { archives } = collection;
  if (route.screen === 'check') return <CheckScreen archives={archives} jobs={jobs} />;
  if (route.screen !== 'work') return <CollectionScreen {...collection} />;
  return <WorkScreen key={route.archive} {...{ route, archives, jobs, gallery, revision, reload }} />;
}

function Application(): VNode {
  const [route, status, { error, run }] = [useRoute(), useStatus(), useAction()];
  const [first, ...waiting] = status.hasStopped ? [] : status.jobs.filter(isActive);
  const quit = (): void => {
    if (first && !confirm('A job is not finished. Cancel it and quit?')) return;
    run(() => ask('POST', addressOf('quit')));
  };
  return (
    <>
      <header class="bar">
        <span class="name">netart-preserve</span>
        <nav aria-label="Screens">
          {(Object.keys(SCREENS) as (keyof typeof SCREENS)[]).map((screen) => (
            <a key={screen} href={linkTo(screen)} aria-current={route.screen === screen ? 'page' : undefined}>
              {SCREENS[screen]}
            </a>
          ))}
        </nav>
        {first && (
          <a class="running" href={linkToJob(first)}>
            {first.title}
            {waiting.length > 0 && `, and ${count(waiting.length, 'more job')}`}
          </a>
        )}
        {status.gallery && (
          <button onClick={() => run(() => ask('DELETE', addressOf('gallery')))}>End the gallery showing</button>
        )}
        <button class="link" onClick={quit}>
          Quit
        </button>
      </header>
      <main>
        <Problem error={status.hasStopped ? STOPPED : error} />
        <Screen route={route} status={status} />
      </main>
    </>
  );
}

// A dropped file would otherwise open in place of the app.
for (const type of ['dragover', 'drop'] as const) {
  addEventListener(type, (drag) => drag.dataTransfer?.types.includes('Files') && drag.preventDefault());
}
render(<Application />, document.body);
