import type { VNode } from 'preact';
import { Badge } from '../parts.js';
import { dayOf, inAppWords } from '../words.js';
import type { Subject } from './subject.js';

export function Forecast({ description: { risks, date } }: Subject): VNode {
  return (
    <section class="narrow">
      <h2>What could break it, the most urgent first</h2>
      <p class="quiet">From the examination on {dayOf(date)}.</p>
      {risks.length === 0 && <p>No risk was found.</p>}
      {risks.map(({ cause, heading, state, effect, detail, action }) => (
        <article key={cause} class="risk">
          <h3>
            <span class="cause">{cause}</span>{' '}
            <Badge tone={state === 'broken' || state === 'will-break' ? 'bad' : 'doubt'}>{heading}</Badge>
          </h3>
          <p>{effect}</p>
          <p class="quiet small">{detail}</p>
          <p>
            <strong>Next:</strong> {inAppWords(action)}
          </p>
        </article>
      ))}
    </section>
  );
}
