/** The pieces that several screens use. Preact writes all text as text. */
import type { ComponentChildren, InputHTMLAttributes, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Explanation, ListedArchive } from '../../library.js';
import { addressOf } from './api.js';
import { inAppWords } from './words.js';

export const TONES: Record<ListedArchive['state'], string> = {
  harmed: 'bad',
  faulty: 'bad',
  damaged: 'bad',
  restored: 'doubt',
  questions: 'doubt',
  sound: 'good',
  superseded: 'plain',
};

export function Badge({ tone, children }: { tone: string; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Problem({ error }: { error: Explanation | undefined }): VNode | null {
  if (!error) return null;
  return (
    <p class={error.candidates ? 'notice doubt' : 'notice bad'} role="alert">
      <strong>{inAppWords(error.message)}</strong> {inAppWords(error.advice)}
    </p>
  );
}

/** It names the tab, and takes the focus so that the keyboard and a screen reader start at the new screen. */
export function Heading({ children }: { children: string }): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${children} · netart-preserve`;
    scrollTo(0, 0);
    heading.current?.focus({ preventScroll: true });
  }, [children]);
  return (
    <h1 ref={heading} tabIndex={-1}>
      {children}
    </h1>
  );
}

export function titleOf({ work, archive }: ListedArchive): string {
  return work.title || archive;
}

export function Portrait({ row: { archive, id } }: { row: ListedArchive }): VNode {
  const [failed, setFailed] = useState('');
  const address = addressOf('portrait', { name: archive, id: id ?? '' });
  return (
    <div class="portrait">
      {id && failed !== address ? (
        <img src={address} alt="" loading="lazy" onError={() => setFailed(address)} />
      ) : (
        'No picture'
      )}
    </div>
  );
}

export function Figure({ source, caption }: { source: string; caption: string }): VNode {
  return (
    <figure>
      <img src={source} alt="" loading="lazy" />
      <figcaption>{caption}</figcaption>
    </figure>
  );
}

type FieldProps = { label: string; hint?: string; name: string } & Pick<
  InputHTMLAttributes,
  'required' | 'defaultValue' | 'autocomplete' | 'value' | 'onInput' | 'disabled'
>;

export function Field({ label, hint, type = 'text', ...input }: FieldProps & { type?: 'text' | 'password' }): VNode {
  return (
    <label class="field">
      <span>
        {label} {hint && <small>{hint}</small>}
      </span>
      {type === 'text' ? <input type="text" {...input} /> : <input type="password" {...input} />}
    </label>
  );
}

export function Choice({
  name,
  isChecked,
  children,
}: {
  name: string;
  isChecked?: boolean;
  children: ComponentChildren;
}): VNode {
  return (
    <label class="choice">
      <input type="checkbox" name={name} defaultChecked={isChecked} />
      <span>{children}</span>
    </label>
  );
}

interface FileButtonProps {
  isFolder?: boolean;
  onFiles: (files: File[]) => void;
  children: ComponentChildren;
}

export function FileButton({ isFolder = false, onFiles, children }: FileButtonProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const open = (): void => {
    if (!input.current) return;
    Object.assign(input.current, { webkitdirectory: isFolder, value: '' }).click();
  };
  return (
    <>
      <button type="button" onClick={open}>
        {children}
      </button>
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ currentTarget }) => onFiles([...(currentTarget.files ?? [])])}
      />
    </>
  );
}

/** The filled fields of the form that was submitted. A ticked box has the value "on". */
export function valuesOf(submitted: SubmitEvent): Record<string, string | undefined> {
  submitted.preventDefault();
  const entries = [...new FormData(submitted.currentTarget as HTMLFormElement)];
  return Object.fromEntries(
    entries.flatMap(([name, value]) => (typeof value === 'string' && value.trim() ? [[name, value]] : [])),
  );
}
