import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { KeyStatus, ReviewRequest } from '../../protocol.js';
import { addressOf, ask, useAction, useLoaded } from '../api.js';
import { Choice, Field, Problem, valuesOf } from '../parts.js';
import { dayOf } from '../words.js';
import { DECIDED } from './findings.js';
import type { Subject } from './subject.js';

function Signing({ status, onMade }: { status: KeyStatus; onMade: () => void }): VNode {
  const { error, isBusy, run } = useAction();
  const make = (form: HTMLFormElement | null): void => {
    const { value } = form?.elements.namedItem('passphrase') as HTMLInputElement;
    run(() => ask('POST', addressOf('key'), { passphrase: value || undefined }).then(onMade));
  };
  return (
    <fieldset>
      <legend>Signature</legend>
      {status.exists ? (
        <Choice name="signs" isChecked>
          Sign with my key
          <small>
            It is in {status.file}. Keep a copy of that file, and give others{' '}
            <a href={addressOf('public-key.pem')} download>
              the public key
            </a>
            .
          </small>
        </Choice>
      ) : (
        <p class="quiet">A key shows others that this review is yours, and has not been changed. You have none yet.</p>
      )}
      <Field
        type="password"
        name="passphrase"
        autocomplete="off"
        label="The key's passphrase"
        hint={status.exists ? 'If it has one' : 'If you want one'}
      />
      {!status.exists && (
        <button type="button" disabled={isBusy} onClick={({ currentTarget }) => make(currentTarget.form)}>
          Make my key
        </button>
      )}
      <Problem error={error} />
      <Field name="timestamp" label="Address of a timestamp authority" hint="If your institution uses one" />
    </fieldset>
  );
}

function Entries({
  description: { review },
  ownKey,
}: Pick<Subject, 'description'> & { ownKey: KeyStatus | undefined }): VNode {
  return (
    <section>
      <h2>Decided so far</h2>
      {review.length === 0 && <p class="quiet">Nobody has reviewed this archive yet.</p>}
      {review.toReversed().map(({ by, date, decisions, remark, seals, signature }) => (
        <article key={date} class="risk">
          <h3>
            {by}, {dayOf(date)}
          </h3>
          {decisions.map(({ kind, finding, reason }) => (
            <p key={`${kind} ${finding}`}>
              <strong>{DECIDED[kind]}</strong> (finding {finding}): {reason}
            </p>
          ))}
          {remark && <p>{remark}</p>}
          <p class="quiet small">
            {signature && signature.key === ownKey?.fingerprint
              ? seals.replace(/Signed with the key [^.]*/, 'Signed with your key')
              : seals}
          </p>
        </article>
      ))}
    </section>
  );
}

function requestOf({ signs, by = '', ...values }: Record<string, string | undefined>): ReviewRequest {
  const decided = (kind: string): Record<string, string> =>
    Object.fromEntries(
      Object.entries(values).flatMap(([name, text = '']) =>
        name.startsWith(`${kind} `) ? [[name.slice(kind.length + 1), text]] : [],
      ),
    );
  return { ...values, by, signs: Boolean(signs), intended: decided('intended'), answered: decided('answered') };
}

export function Decide({ row, description, reload, start }: Subject): VNode {
  const [[made, setMade], [saved, setSaved]] = [useState(0), useState(0)];
  const { value: key, error: keyError } = useLoaded<KeyStatus>(addressOf('key'), made);
  const { error, isBusy, run } = useAction();
  const open = description.findings.filter(({ decision, openTo }) => !decision && openTo.length > 0);
  const submit = (submitted: SubmitEvent): void => {
    const request = requestOf(valuesOf(submitted));
    run(async () => {
      await ask('POST', addressOf('review', { name: row.archive }), request);
      setSaved(saved + 1);
      reload();
    });
  };
  return (
    <div class="split">
      <form key={saved} onSubmit={submit}>
        <h2>Your review</h2>
        <p class="quiet">
          It is kept beside the archive, and cannot be taken back. Leave empty what you do not decide.
        </p>
        {open.some(({ openTo }) => openTo.includes('restored')) && (
          <Field name="acceptRestoration" label="I accept the restoration as the work, because" />
        )}
        {open
          .filter(({ isMended }) => !isMended)
          .map(({ number, plain, damage }) => (
            <fieldset key={number} class="decision">
              <legend>
                Finding {number}: {plain}
              </legend>
              <Field
                name={`${damage ? 'intended' : 'answered'} ${number}`}
                label={damage ? 'This is intended, because' : 'Your answer'}
              />
            </fieldset>
          ))}
        <Field name="remark" label="Remark" hint="Such as what you compared the work with" />
        <Field name="by" label="Your name" autocomplete="name" required />
        {key && <Signing status={key} onMade={() => setMade(made + 1)} />}
        <Problem error={error ?? keyError} />
        <button class="primary" disabled={isBusy}>
          Add to the review
        </button>
      </form>
      <div>
        <div role="status">
          {saved > 0 && (
            <p class="notice good actions">
              Your review is saved.
              <button onClick={() => start({ kind: 'report', archive: row.archive })}>Make the PDF with it</button>
            </p>
          )}
        </div>
        <Entries description={description} ownKey={key} />
      </div>
    </div>
  );
}
