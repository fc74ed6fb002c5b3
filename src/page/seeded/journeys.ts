/** The browser does not say who has sent it back or forward, so the work's own calls are announced to the recorder. */
import { prototypeOf, watchMethod } from '../patch.js';
import { OWN_JOURNEY } from '../recording.js';

const METHODS = { History: ['back', 'forward', 'go'], Navigation: ['back', 'forward', 'traverseTo'] };

export function announceJourneys(): void {
  // The work may have things of its own by these names later.
  const [dispatch, event] = [dispatchEvent.bind(globalThis), new Event(OWN_JOURNEY)];
  for (const [owner, names] of Object.entries(METHODS)) {
    for (const name of names) watchMethod(prototypeOf(owner), name, () => dispatch(event));
  }
}
