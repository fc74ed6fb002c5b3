import type { VNode } from 'preact';
import { isActive } from '../job-card.js';
import { Badge } from '../parts.js';
import { dayOf, inAppWords } from '../words.js';
import type { Subject } from './subject.js';

export function Forecast({ row, description, jobs, start }: Subject): VNode {
  const fresh = jobs.findLast(({ outcome }) => outcome?.risks)?.outcome?.risks;
  const risks = fresh ?? description.risks;
  const isUnknown = !fresh && description.tool.version === '0.1.0';
  return (
    <section class="narrow">
      <h2>What could break it, the most urgent first</h2>
      <p class="actions">
        <span class="quiet">
          {fresh
            ? 'From an examination just now.'
            : `From the examination on ${dayOf(description.date)}${isUnknown ? ', which made no forecast' : ''}.`}
        </span>
        <button disabled={jobs.some(isActive)} onClick={() => start({ kind: 'forecast', archive: row.archive })}>
          Examine it again
        </button>
      </p>
      {risks.length === 0 && !isUnknown && <p>No risk was found.</p>}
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
