import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { NumberedFinding } from '../../../library.js';
import type { Intake } from '../../protocol.js';
import { fromChosen, upload } from '../dropped.js';
import { Badge, Figure, FileButton } from '../parts.js';
import { linkToWork } from '../routes.js';
import { inAppWords } from '../words.js';
import { newVersionOf, pictureOf, type Subject } from './subject.js';
import { Wipe } from './wipe.js';

export const DECIDED = { intended: 'Intended', answered: 'Answered', restored: 'Restoration accepted' };

function kindOf({ decision, isMended, damage, question, severity }: NumberedFinding): [tone: string, label: string] {
  if (decision) return ['good', DECIDED[decision.kind]];
  if (damage) return isMended ? ['doubt', 'Mended in the restoration'] : ['bad', 'Damage'];
  return question ? ['doubt', 'Question'] : ['plain', severity === 'note' ? 'Note' : 'Risk'];
}

/** The pictures of its trial, or else the work as it is. */
function Evidence({ subject, finding }: { subject: Subject; finding: NumberedFinding }): VNode {
  const { harm, damage, plain } = finding;
  const still = subject.description.screenshots.findLast(({ label }) => label.startsWith('at '));
  const before = harm?.share ? harm.before : plain && still?.path;
  const after = harm?.loss ? `Without ${harm.loss}` : damage ? 'With a repair' : 'On another visit';
  return (
    <div class="evidence">
      {before && <Figure source={pictureOf(subject, before)} caption="As it is" />}
      {harm && harm.share > 0 && <Figure source={pictureOf(subject, harm.after)} caption={after} />}
    </div>
  );
}

function Supply({ subject, names }: { subject: Subject; names: readonly string[] }): VNode {
  const [found, setFound] = useState<Record<string, File | undefined>>({});
  const request = async (): Promise<Intake> => {
    const supply: Intake['supply'] = {};
    for (const [name, file] of Object.entries(found)) {
      if (file) supply[name] = { upload: await upload(fromChosen([file])), name: file.name };
    }
    return newVersionOf(subject, { supply });
  };
  return (
    <section class="panel">
      <h2>Supply what is missing</h2>
      <p class="quiet">Look in the artist's backups. This archive stays as it is, and a new version gets the files.</p>
      <ul class="supply">
        {names.map((name) => (
          <li key={name}>
            <code>{name}</code>
            <FileButton onFiles={([file]) => setFound((earlier) => ({ ...earlier, [name]: file }))}>
              {found[name]?.name ?? 'Choose the file'} <span class="unseen">for {name}</span>
            </FileButton>
          </li>
        ))}
      </ul>
      <button class="primary" disabled={!Object.values(found).some(Boolean)} onClick={() => subject.start(request)}>
        Make a new version with them
      </button>
    </section>
  );
}

function Finding({ subject, finding }: { subject: Subject; finding: NumberedFinding }): VNode {
  const { number, plain, message, advice, steps = [], places, decision, openTo, damage, repair } = finding;
  const [tone, label] = kindOf(finding);
  return (
    <article class="finding">
      <div>
        <h3>
          Finding {number} <Badge tone={tone}>{label}</Badge>
        </h3>
        <p>{plain ?? message}</p>
        {plain && <p class="quiet small">{message}</p>}
        {steps.length > 1 && <p class="small">To meet it: {steps.join('; ')}.</p>}
        <p class="small">{decision ? `“${decision.reason}”` : inAppWords(advice)}</p>
        {places.slice(0, 2).map(({ file, line, source }) => (
          <p key={`${file} ${line}`} class="place quiet small">
            {file}, line {line} {source && <code>{source}</code>}
          </p>
        ))}
        {!decision && openTo.length > 0 && (
          <p class="actions">
            {damage && repair && !subject.description.restoration && (
              <button
                class="primary"
                onClick={() => subject.start(newVersionOf(subject, { options: { restore: true } }))}
              >
                Restore
              </button>
            )}
            <a class="button" href={linkToWork(subject.row.archive, 'decide')}>
              {damage ? 'Decide' : 'Answer'}
            </a>
          </p>
        )}
      </div>
      <Evidence subject={subject} finding={finding} />
    </article>
  );
}

function Repairs(subject: Subject): VNode | null {
  const repairs = subject.description.restoration?.repairs ?? [];
  if (repairs.length === 0) return null;
  const pairs = repairs.flatMap(({ repair, reason, outcome, pictures }) => {
    if (!pictures) return [];
    const [first, second] = [pictureOf(subject, pictures.before), pictureOf(subject, pictures.after)];
    return { label: repair, first, second, remark: `${reason} ${outcome}` };
  });
  return (
    <section>
      <h2>Repairs</h2>
      <Wipe pairs={pairs} names={['Before the repair', 'After it']} />
    </section>
  );
}

export function Findings(subject: Subject): VNode {
  const { findings } = subject.description;
  const open = findings.filter(({ plain }) => plain);
  const risks = findings.filter(({ plain, concern = 'work' }) => !plain && concern === 'work');
  const minor = findings.filter((finding) => !open.includes(finding) && !risks.includes(finding));
  const missing = [...new Set(open.flatMap(({ files = [], decision }) => (decision ? [] : files)))];
  const articles = (group: readonly NumberedFinding[]): VNode[] =>
    group.map((finding) => <Finding key={finding.number} subject={subject} finding={finding} />);
  return (
    <>
      <section>
        <h2>Damage and questions</h2>
        {open.length > 0 ? articles(open) : <p>None was found in what was examined.</p>}
      </section>
      {missing.length > 0 && <Supply subject={subject} names={missing} />}
      <Repairs {...subject} />
      {risks.length > 0 && (
        <section>
          <h2>What the work rests on</h2>
          {articles(risks)}
        </section>
      )}
      {minor.length > 0 && (
        <details>
          <summary>Minor remarks ({minor.length})</summary>
          {articles(minor)}
        </details>
      )}
    </>
  );
}
