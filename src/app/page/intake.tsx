import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { formatBytes } from '../../util/limits.js';
import { count } from '../../util/words.js';
import type { Intake, Job } from '../protocol.js';
import { startJob, useAction } from './api.js';
import { fromChosen, fromDrop, spreadsheetIn, upload, type Dropped } from './dropped.js';
import { JobCards } from './job-card.js';
import { Choice, Field, FileButton, Heading, Problem, valuesOf } from './parts.js';

const CATALOGUE = {
  title: 'Title',
  artist: 'Artist',
  year: 'Year',
  accession: 'Accession number',
  medium: 'Medium',
  edition: 'Edition',
  creditLine: 'Credit line',
  organization: 'Organization',
  rights: 'Rights',
};
const EDITIONS = 9;

interface DropZoneProps {
  dropped: Dropped | undefined;
  onChoice: (reading: () => Dropped | undefined | Promise<Dropped>) => void;
}

/** The whole window takes a drop, so that a near miss does not open the file in place of the app. */
function DropZone({ dropped, onChoice }: DropZoneProps): VNode {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    addEventListener('dragover', () => setOver(true), listening);
    addEventListener('dragleave', () => setOver(false), listening);
    const take = ({ dataTransfer }: DragEvent): void => {
      setOver(false);
      if (dataTransfer?.types.includes('Files')) onChoice(() => fromDrop(dataTransfer));
    };
    addEventListener('drop', take, listening);
    return () => listening.abort();
  }, []);
  const choose = (files: File[]): void => onChoice(() => fromChosen(files));
  return (
    <div class={isOver ? 'drop over' : 'drop'}>
      <p role="status">
        <strong>{dropped?.name ?? 'Drop a folder, a zip, a web capture or a spreadsheet here'}</strong>
        {dropped && ` ${count(dropped.files.length, 'file')}, ${formatBytes(dropped.bytes)}`}
      </p>
      <p class="actions">
        <FileButton isFolder onFiles={choose}>
          Choose a folder
        </FileButton>
        <FileButton onFiles={choose}>Choose a file</FileButton>
        {dropped && (
          <button type="button" class="link" onClick={() => onChoice(() => undefined)}>
            Remove
          </button>
        )}
      </p>
    </div>
  );
}

function requestOf(from: Intake['from'], isList: boolean, values: Record<string, string | undefined>): Intake {
  const { notes, byHand, restore, video, editions, ...texts } = values;
  const trimmed = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, text?.trim()]));
  const extras = { restore: Boolean(restore), video: Boolean(video), editions: editions ? EDITIONS : undefined };
  return { kind: 'intake', from, isList, notes, byHand: Boolean(byHand), options: { ...trimmed, ...extras } };
}

/** People type a site without its scheme. Anything else is taken as it is, which may be a path on this computer. */
function addressIn(typed = ''): string {
  const text = typed.trim().replace(/^"(.*)"$/, '$1');
  return /^[\w-]+(\.[\w-]+)*\.[a-z]{2,}(:\d+)?(\/|$)/i.test(text) ? `https://${text}` : text;
}

function IntakeForm({ onStarted }: { onStarted: () => void }): VNode {
  const [dropped, setDropped] = useState<Dropped>();
  const [isList, setList] = useState(false);
  const [sent, setSent] = useState<number>();
  const sending = useRef(new AbortController());
  const { error, isBusy, run } = useAction();
  const spreadsheet = dropped && spreadsheetIn(dropped);
  const choose: DropZoneProps['onChoice'] = (reading) =>
    run(async () => {
      const chosen = await reading();
      setDropped(chosen);
      setList((chosen && spreadsheetIn(chosen)?.isLikely) ?? false);
    });
  const send = async (files: Dropped): Promise<Intake['from']> => {
    setSent(0);
    const { signal } = (sending.current = new AbortController());
    const id = await upload(files, { signal, onSent: setSent }).finally(() => setSent(undefined));
    return { upload: id, name: isList && spreadsheet ? spreadsheet.path : files.name };
  };
  const submit = (submitted: SubmitEvent): void => {
    const values = valuesOf(submitted);
    const isFix = submitted.submitter?.getAttribute('value') === 'fix';
    run(async () => {
      await startJob({
        ...requestOf(dropped ? await send(dropped) : { address: addressIn(values.address) }, isList, values),
        isFix,
      });
      onStarted();
    });
  };
  return (
    <form class="intake" onSubmit={submit}>
      <DropZone dropped={dropped} onChoice={choose} />
      {!dropped && <Field label="Or give its address" name="address" required />}
      {spreadsheet && (
        <label class="choice">
          <input type="checkbox" checked={isList} onChange={({ currentTarget }) => setList(currentTarget.checked)} />
          <span>
            Take in each work that {spreadsheet.path} lists
            <small>Its columns give the catalogue entries. Works on disk must be dropped together with it.</small>
          </span>
        </label>
      )}
      <details>
        <summary>Restoration, film and more</summary>
        <Choice name="restore">
          Restore it <small>Adds a mended copy, if today's browsers have dropped something that it needs.</small>
        </Choice>
        <Choice name="video">
          Add a film <small>Fifteen silent seconds, for when no browser runs the work.</small>
        </Choice>
        <Choice name="editions">
          Add other editions <small>Nine more outputs, if the work is generative.</small>
        </Choice>
        {!dropped && (
          <Choice name="byHand">
            Play it in by hand
            <small>
              For a game, or a site with a password. For dropped files, this is offered once they are taken in.
            </small>
          </Choice>
        )}
        {dropped && !isList && <Field label="Start page" hint="If it is not index.html" name="entry" />}
        <Field label="Year to fetch from the Internet Archive" hint="If its site or hosts are gone" name="wayback" />
      </details>
      {!isList && (
        <fieldset class="catalogue">
          <legend>Catalogue entry, as far as you know it</legend>
          {Object.entries(CATALOGUE).map(([name, label]) => (
            <Field key={name} name={name} label={label} />
          ))}
          <label class="field wide">
            <span>
              Notes <small>What the work is, how it should behave, what showing it needs</small>
            </span>
            <textarea name="notes" rows={2} />
          </label>
        </fieldset>
      )}
      <div class="submit">
        <Problem error={error} />
        <p class="actions">
          <button class="primary" disabled={isBusy}>
            Take it in
          </button>
          {dropped && !isList && (
            <button value="fix" disabled={isBusy}>
              Mend a copy for the artist
            </button>
          )}
          {sent !== undefined && (
            <>
              <progress aria-label="Files read" max={dropped?.files.length} value={sent} />
              <span>Keep this screen open while the files are read.</span>
              <button type="button" class="link" onClick={() => sending.current.abort()}>
                Cancel
              </button>
            </>
          )}
        </p>
      </div>
    </form>
  );
}

export function IntakeScreen({ jobs }: { jobs: readonly Job[] }): VNode {
  // A new key gives an empty form.
  const [started, setStarted] = useState(0);
  const own = jobs.filter(({ request }) => request.kind === 'intake' && !('archive' in request.from));
  return (
    <>
      <Heading>Take in a work</Heading>
      <div class="split">
        <IntakeForm key={started} onStarted={() => setStarted(started + 1)} />
        {own.length > 0 ? (
          <JobCards jobs={own} />
        ) : (
          <div class="quiet steps">
            <p>Your files are only read. Then the work is:</p>
            <ol>
              <li>opened, watched and tried, as a visitor would;</li>
              <li>packed with all that it loads;</li>
              <li>played again without the internet, and compared.</li>
            </ol>
            <p>Most works take under a minute. Jobs go on when you close this tab.</p>
          </div>
        )}
      </div>
    </>
  );
}
