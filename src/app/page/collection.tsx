import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ListedArchive } from '../../library.js';
import { count } from '../../util/words.js';
import type { Collection } from '../protocol.js';
import { startJob, useAction } from './api.js';
import { Badge, Heading, Portrait, Problem, titleOf, TONES } from './parts.js';
import { linkTo, linkToWork } from './routes.js';

const CARDS_AT_ONCE = 60;
const COLLATOR = new Intl.Collator(undefined, { numeric: true });

/** Works without the field come last. */
const byText = (textOf: (row: ListedArchive) => string | undefined) => (a: ListedArchive, b: ListedArchive) =>
  Number(!textOf(a)) - Number(!textOf(b)) || COLLATOR.compare(textOf(a) ?? '', textOf(b) ?? '');

const ORDERS: Record<string, (a: ListedArchive, b: ListedArchive) => number> = {
  'What needs attention': () => 0,
  Title: byText(titleOf),
  Artist: byText(({ work }) => work.artist),
  'Accession number': byText(({ work }) => work.accession),
  'Newest archive': (a, b) => (b.date ?? '').localeCompare(a.date ?? ''),
};

/** Without letter case and accents. */
function folded(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

function matches({ work, archive, label }: ListedArchive, words: readonly string[]): boolean {
  const text = folded([...Object.values(work), archive, label].join(' '));
  return words.every((word) => text.includes(word));
}

function Card({ row }: { row: ListedArchive }): VNode {
  const { archive, work, state, label, summary, outlook } = row;
  return (
    <li class="card">
      <Portrait row={row} />
      <h2>
        <a href={linkToWork(archive)}>{titleOf(row)}</a>
      </h2>
      <p class="quiet">{[work.artist, work.year, work.accession].filter(Boolean).join(' · ') || archive}</p>
      <p>
        <Badge tone={TONES[state]}>{label}</Badge>
      </p>
      {state !== 'sound' && <p class="brief">{summary}</p>}
      {outlook && state !== 'superseded' && <p class="brief quiet">{outlook}</p>}
    </li>
  );
}

function Empty({ folder }: { folder: string }): VNode {
  const { error, isBusy, run } = useAction();
  const trySample = async (): Promise<void> => {
    await startJob({ kind: 'intake', from: { sample: true }, options: {} });
    location.hash = linkTo('intake');
  };
  return (
    <div class="empty">
      <Heading>No works yet</Heading>
      <p>
        Take in a work of net-art, and it is packed with everything that it loads into one archive. The copy is then
        played without the internet and compared with the original, so that you know it can be shown.
      </p>
      <p class="quiet">
        Archives are kept in <code>{folder}</code>. Copy any that you have already into that folder.
      </p>
      <p class="actions">
        <a class="button primary" href={linkTo('intake')}>
          Take in a work
        </a>
        <button disabled={isBusy} onClick={() => run(trySample)}>
          Try it with a sample
        </button>
      </p>
      <Problem error={error} />
    </div>
  );
}

export function CollectionScreen({ folder, archives }: Collection): VNode {
  const [[search, setSearch], [order, setOrder]] = [useState(''), useState('What needs attention')];
  const [most, setMost] = useState(CARDS_AT_ONCE);
  if (archives.length === 0) return <Empty folder={folder} />;
  const words = folded(search).split(/\s+/).filter(Boolean);
  const found = archives.filter((row) => words.length === 0 || matches(row, words)).sort(ORDERS[order]);
  const open = archives.filter(({ needsAttention }) => needsAttention).length;
  return (
    <>
      <header class="top">
        <div>
          <Heading>The collection</Heading>
          <p class="quiet" role="status">
            {words.length > 0
              ? `${found.length} of ${count(archives.length, 'archive')}.`
              : `${count(archives.length, 'archive')}. ${open > 0 ? count(open, 'needs', 'need') : 'None needs'} attention.`}
          </p>
        </div>
        <div class="inline" role="search">
          <label class="field">
            <span>Search</span>
            <input type="search" value={search} onInput={({ currentTarget }) => setSearch(currentTarget.value)} />
          </label>
          <label class="field">
            <span>Sort by</span>
            <select value={order} onChange={({ currentTarget }) => setOrder(currentTarget.value)}>
              {Object.keys(ORDERS).map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
        </div>
      </header>
      <ul class="cards">
        {found.slice(0, most).map((row) => (
          <Card key={row.archive} row={row} />
        ))}
      </ul>
      {found.length === 0 && <p>Nothing matches. Try part of a title, an artist or an accession number.</p>}
      {found.length > most && (
        <button class="more" onClick={() => setMost(most + CARDS_AT_ONCE)}>
          Show more
        </button>
      )}
    </>
  );
}
