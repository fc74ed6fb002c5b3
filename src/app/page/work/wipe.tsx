import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

/** Two pictures of one moment. `diff` marks the pixels that differ. */
export interface Pair {
  label: string;
  first: string;
  second: string;
  diff?: string;
  remark: string;
}

/** One picture over the other, with a slider that wipes between them. */
export function Wipe({
  pairs,
  names: [left, right],
}: {
  pairs: readonly Pair[];
  names: [string, string];
}): VNode | null {
  const [[index, setIndex], [split, setSplit], [showsDiff, setShowsDiff]] = [
    useState(0),
    useState(50),
    useState(false),
  ];
  const pair = pairs[index] ?? pairs[0];
  if (!pair) return null;
  return (
    <div class="look">
      <div>
        <div class="wipe" style={{ '--split': `${split}%` }}>
          <img src={pair.first} alt={left} />
          <img src={showsDiff && pair.diff ? pair.diff : pair.second} alt={right} />
          <input
            type="range"
            aria-label={`Wipe between ${left} and ${right}`}
            value={split}
            onInput={({ currentTarget }) => setSplit(currentTarget.valueAsNumber)}
          />
        </div>
        <p class="ends quiet small">
          <span>{left}</span>
          <span>{showsDiff && pair.diff ? 'Differing pixels, in red' : right}</span>
        </p>
      </div>
      <div class="beside">
        <label class="field">
          <span>Screenshot</span>
          <select onChange={({ currentTarget }) => setIndex(currentTarget.selectedIndex)}>
            {pairs.map(({ label }, place) => (
              <option key={place} selected={place === index}>
                {label}
              </option>
            ))}
          </select>
        </label>
        <p role="status">{pair.remark}</p>
        {pair.diff && (
          <label class="choice">
            <input
              type="checkbox"
              checked={showsDiff}
              onChange={({ currentTarget }) => setShowsDiff(currentTarget.checked)}
            />
            <span>Mark the differences</span>
          </label>
        )}
      </div>
    </div>
  );
}
