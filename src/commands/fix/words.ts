import type { Conclusion } from '../../report/conclusion.js';
import { count, percent, shorten } from '../../util/words.js';
import type { FixResult } from './result.js';

const MAX_LINES = 20;

function brief(lines: readonly string[]): string[] {
  return lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES), `and ${lines.length - MAX_LINES} more`] : [...lines];
}

function describeEdit({ file, line, before, after }: FixResult['changes'][number]['edits'][number]): string {
  const [was, is] = [before, after].map((text) => shorten(text.replace(/^[;,\s]+/, '').replace(/\s+/g, ' '), 80));
  return `${file}:${line}: ${was && is ? `${was} is now ${is}` : is ? `added ${is}` : `removed ${was}`}`;
}

function conclusionOf({
  passed,
  fidelity,
  changesPicture,
  framesCompared,
  stillOutside,
  changes,
  left,
  reach,
}: FixResult): Conclusion {
  const measure = changesPicture ? 'the original with the visible changes above' : 'the original';
  const sentences = [
    changes.length === 0 && 'Nothing was changed.',
    {
      identical: `${stillOutside.length > 0 ? 'The' : 'Offline, the'} new folder matches ${measure} in ${count(framesCompared, 'screenshot')}.`,
      differs: `The new folder does not match ${measure}.`,
      unverifiable: 'The work does not repeat, so the new folder could not be proved.',
    }[fidelity],
    stillOutside.length > 0 && `It still needs ${count(stillOutside.length, 'file')} from other hosts.`,
    left.some(({ damage }) => damage) && 'The work is still damaged.',
    reach === 'partial' && 'Only a part of the work was seen.',
  ];
  return {
    text: sentences.filter(Boolean).join(' '),
    tone: !passed ? 'bad' : changesPicture || reach === 'partial' ? 'doubt' : 'good',
  };
}

/** A result of `fix` in words, each item with its file and line. */
export function describeFix(result: FixResult): {
  sections: { heading: string; lines: string[] }[];
  conclusion: Conclusion;
} {
  const { changes, vendored, dropped, left, differences } = result;
  const sections = [
    ...changes.map(({ reason, share, edits }) => ({
      heading: share > 0 ? `${reason} This changes ${percent(share)} of what is drawn: look at it.` : reason,
      lines: edits.map(describeEdit),
    })),
    {
      heading: 'New files, with their versions and licences',
      lines: vendored.map(({ name, version, licence }) =>
        [name, version, licence ?? 'licence not stated']
          .filter(Boolean)
          .map((text) => shorten(text ?? ''))
          .join(', '),
      ),
    },
    {
      heading: 'Tried and dropped',
      lines: dropped.map(({ file, line, reason, note }) => `${file}:${line}: ${reason} ${note}`),
    },
    { heading: 'Left to you', lines: left.map(({ file, line, message }) => `${file}:${line}: ${message}`) },
    { heading: 'Differences', lines: differences },
  ];
  return {
    sections: sections
      .filter(({ lines }) => lines.length > 0)
      .map(({ heading, lines }) => ({ heading, lines: brief(lines) })),
    conclusion: conclusionOf(result),
  };
}
