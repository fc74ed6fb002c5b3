/** Talks to the server. Addresses are relative, so each carries the secret. */
import { useEffect, useState } from 'preact/hooks';
import type { Explanation } from '../../library.js';
import type { Job, JobRequest, Status } from '../protocol.js';

export const STOPPED: Explanation = {
  message: 'The app is no longer running.',
  advice: 'Start it again, and use the new tab. Your archives are as they were.',
};

class Refusal extends Error {
  readonly explanation: Explanation;

  constructor(explanation: Explanation) {
    super(explanation.message);
    this.explanation = explanation;
  }
}

export function explanationOf(error: unknown): Explanation {
  if (error instanceof Refusal) return error.explanation;
  return { message: error instanceof Error ? error.message : String(error), advice: 'Try again.' };
}

export function addressOf(route: string, query?: Record<string, string>): string {
  return `api/${route}${query ? `?${new URLSearchParams(query)}` : ''}`;
}

/** Paths of a job's result end in the name of one of its files. */
export function jobFile({ id }: Job, path: string): string {
  return addressOf(`jobs/${id}/files/${encodeURIComponent(path.replace(/.*[\\/]/, ''))}`);
}

export async function ask<T = null>(
  method: string,
  address: string,
  content?: object,
  signal?: AbortSignal,
): Promise<T> {
  const body = content instanceof Blob ? content : JSON.stringify(content);
  // With the page's own policy, the `Origin` header would be "null".
  const response = await fetch(address, { method, body, signal, referrerPolicy: 'same-origin' }).catch(() => undefined);
  signal?.throwIfAborted();
  if (response?.ok) return (await response.json()) as T;
  throw new Refusal(response?.status === 400 ? ((await response.json()) as Explanation) : STOPPED);
}

export function startJob(request: JobRequest): Promise<Job> {
  return ask('POST', addressOf('jobs'), request);
}

export interface Loaded<T> {
  value?: T;
  error?: Explanation;
}

/** Loads again when `revision` changes, and keeps the earlier value until then. */
export function useLoaded<T>(address: string, revision: unknown): Loaded<T> {
  const [loaded, setLoaded] = useState<Loaded<T> & { address?: string }>({});
  useEffect(() => {
    let isCurrent = true;
    ask<T>('GET', address).then(
      (value) => isCurrent && setLoaded({ address, value }),
      (error: unknown) => isCurrent && setLoaded({ address, error: explanationOf(error) }),
    );
    return () => (isCurrent = false);
  }, [address, revision]);
  return loaded.address === address ? loaded : {};
}

/** A hidden tab does not listen, since a browser opens only six connections to one server. */
export function useStatus(): Status & { hasStopped: boolean } {
  const [status, setStatus] = useState<Status>({ jobs: [] });
  const [hasStopped, setStopped] = useState(false);
  useEffect(() => {
    let events: EventSource | undefined;
    const follow = (): void => {
      events?.close();
      if (document.hidden) return;
      events = new EventSource(addressOf('status'));
      events.onmessage = ({ data }) => setStatus(JSON.parse(String(data)) as Status);
      events.onopen = () => setStopped(false);
      events.onerror = () => setStopped(true);
    };
    follow();
    document.addEventListener('visibilitychange', follow);
  }, []);
  return { ...status, hasStopped };
}

export interface Action {
  isBusy: boolean;
  error?: Explanation;
  run: (task: () => Promise<unknown>) => void;
}

/** For something that a person sets off: whether it is under way, and why it failed. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ isBusy: false });
  const run: Action['run'] = (task) => {
    setState({ isBusy: true });
    task().then(
      () => setState({ isBusy: false }),
      (error: unknown) => {
        const isCancelled = error instanceof DOMException && error.name === 'AbortError';
        setState({ isBusy: false, error: isCancelled ? undefined : explanationOf(error) });
      },
    );
  };
  return { ...state, run };
}
