import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { ArchiveDescription } from '../../../library.js';
import { addressOf, ask, useAction } from '../api.js';
import { Figure, Problem } from '../parts.js';
import { dayOf } from '../words.js';
import { newVersionOf, pictureOf, type Subject } from './subject.js';

/** No pop-ups, downloads or leading the tab away. Its origin is its own, and not the app's. */
const SANDBOX = 'allow-scripts allow-same-origin allow-forms allow-modals allow-pointer-lock';

interface StageProps {
  caption: string;
  still: string | undefined;
  address: string | undefined;
  viewport: ArchiveDescription['viewport'];
}

/** The work gets the window that it was archived in, scaled to fit. */
function Stage({ caption, still, address, viewport: { width, height } }: StageProps): VNode {
  const [box, [scale, setScale]] = [useRef<HTMLDivElement>(null), useState(1)];
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => setScale((entry?.contentRect.width ?? width) / width));
    if (box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, [width]);
  return (
    <figure>
      <div class="stage" ref={box} style={{ aspectRatio: `${width} / ${height}` }}>
        {address ? (
          <iframe
            title={caption}
            src={address}
            sandbox={SANDBOX}
            allow="autoplay"
            width={width}
            height={height}
            style={{ scale: String(scale) }}
          />
        ) : (
          still && <img src={still} alt="" />
        )}
      </div>
      <figcaption>
        {caption}{' '}
        {address && (
          <a href={address} target="_blank" rel="noreferrer">
            Open in its own tab
          </a>
        )}
      </figcaption>
    </figure>
  );
}

function Particulars({ description }: Pick<Subject, 'description'>): VNode {
  const { work, date, startPage, reach, editions } = description;
  const facts = {
    Medium: work.medium,
    Edition: work.edition,
    'Credit line': work.creditLine,
    Organization: work.organization,
    Rights: work.rights,
    Archived: dayOf(date),
    'Start page': startPage,
    'Extent seen': reach,
    'What varies': editions?.summary,
  };
  return (
    <dl>
      {Object.entries(facts).map(
        ([name, value]) =>
          value && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

export function Look(subject: Subject): VNode {
  const { row, description, start } = subject;
  const { viewport, screenshots, restoration, editions, notes } = description;
  const [addresses, setAddresses] = useState<string[]>([]);
  const { error, isBusy, run } = useAction();
  const isRestored = restoration?.standsForWork === true;
  const copies = [
    ...(isRestored ? [{ caption: 'Restored', restored: true, screenshots: restoration.screenshots }] : []),
    { caption: isRestored ? 'Unrestored' : 'The archived copy', restored: false, screenshots },
  ];
  const stillOf = (among: typeof screenshots): string | undefined => {
    const still = among.findLast(({ label }) => label.startsWith('at '));
    return still && pictureOf(subject, still.path);
  };
  const play = async (): Promise<void> => {
    const serve = (restored: boolean): Promise<string> =>
      ask('POST', addressOf('play', { name: row.archive, restored: String(restored) }));
    setAddresses(await Promise.all(copies.map(({ restored }) => serve(restored))));
  };
  return (
    <>
      <div class={isRestored ? 'look pair' : 'look'}>
        {copies.map(({ caption, screenshots: among }, index) => (
          <Stage key={caption} {...{ caption, viewport }} still={stillOf(among)} address={addresses[index]} />
        ))}
        <div class="beside">
          <p class="actions">
            <button
              class="primary"
              disabled={isBusy}
              onClick={() => (addresses.length > 0 ? setAddresses([]) : run(play))}
            >
              {addresses.length > 0 ? 'Stop' : isRestored ? 'Play both' : 'Play'}
            </button>
            <button onClick={() => start(newVersionOf(subject, { byHand: true }))}>Play it in by hand</button>
          </p>
          <Problem error={error} />
          <p class="quiet small">Playing it in opens a window, and keeps all that you reach there in a new version.</p>
          <Particulars description={description} />
        </div>
      </div>
      {notes && (
        <section>
          <h2>Notes</h2>
          <p class="narrow notes">{notes}</p>
        </section>
      )}
      {editions && editions.others.length > 0 && (
        <section>
          <h2>Other editions</h2>
          <div class="pictures">
            {editions.others.map(({ label, path }) => (
              <Figure key={path} source={pictureOf(subject, path)} caption={label} />
            ))}
          </div>
        </section>
      )}
    </>
  );
}
