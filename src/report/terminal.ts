import { styleText } from 'node:util';
import type { Examination, Finding } from '../archive/record.js';
import type { Severity } from '../audit/rule.js';
import type { Reach } from '../capture/capture.js';
import { nameOfUrl } from '../capture/lookups.js';
import { describeReach } from '../capture/reach.js';
import type { LeftOut } from '../input/files/work-files.js';
import { groupBy } from '../util/collections.js';
import { count, list, printable } from '../util/words.js';
import type { Changes } from '../verify/against.js';
import type { Review } from '../verify/review.js';
import type { EngineResult } from '../verify/second-engine.js';
import { withSteps, type Difference, type RestoredVerdict, type Verdict } from '../verify/verdict.js';
import type { Conclusion } from './conclusion.js';
import { plainEditions } from './plain-words.js';
import { describeDecision, describeExaminer, describeSeals } from './review.js';
import { describeState, type Risk } from './risks.js';
import {
  adviceOf,
  ASIDES,
  concerning,
  describeDoubleClick,
  describeEngine,
  describeFidelity,
  describeHealth,
  describeOutcome,
  describePlay,
  describeRestoredReplay,
  describeUnedited,
  describeWhere,
  doubleClickWord,
  healthWord,
  QUESTIONS,
} from './sentences.js';

type Style = 'bold' | 'dim' | 'red' | 'yellow' | 'green' | 'cyan';

export interface Screen {
  columns: number;
  hasColour: boolean;
}

/** The rules that report an existing loss, and not a risk. */
const MENDABLE = /^(removed-feature|sound-needs-gesture)$/;

const SEVERITY_STYLES: Record<Severity, Style> = { error: 'red', warning: 'yellow', note: 'cyan' };
const STATE_STYLES: Record<string, Style | undefined> = {
  identical: 'green',
  intact: 'green',
  'as intended': 'green',
  complete: 'green',
  plays: 'green',
  pass: 'green',
  fail: 'red',
  error: 'red',
  matches: 'green',
  right: 'green',
  differs: 'red',
  damaged: 'red',
  wrong: 'red',
};
const LABEL_WIDTH = 14;
const MAX_ITEMS = 8;

/** Builds text for a terminal. Every string goes through `printable`, so a work cannot inject escape codes. */
export class Printout {
  readonly #screen: Screen;
  readonly #lines: string[] = [];

  constructor(screen: Screen) {
    this.#screen = screen;
  }

  toString(): string {
    return `${this.#lines.join('\n')}\n`;
  }

  gap(): this {
    if (this.#lines.at(-1)) this.#lines.push('');
    return this;
  }

  line(text: string, style?: Style, indent = 0): this {
    for (const line of this.#wrap(text, indent)) this.#lines.push(' '.repeat(indent) + this.#paint(style, line));
    return this;
  }

  /** A label in the margin, then an optional coloured state, and a sentence. */
  row(label: string, sentence: string, state = ''): this {
    const [first = '', ...rest] = this.#wrap(state ? `${state}. ${sentence}` : sentence, LABEL_WIDTH);
    this.#lines.push(
      label.padEnd(LABEL_WIDTH) + this.#paint(STATE_STYLES[state] ?? 'yellow', state) + first.slice(state.length),
    );
    this.#lines.push(...rest.map((line) => ' '.repeat(LABEL_WIDTH) + line));
    return this;
  }

  items(texts: readonly string[]): this {
    const shown =
      texts.length > MAX_ITEMS
        ? [...texts.slice(0, MAX_ITEMS), `and ${texts.length - MAX_ITEMS} more (--json lists all)`]
        : texts;
    for (const text of shown) {
      this.#lines.push(
        ...this.#wrap(text, LABEL_WIDTH + 2).map(
          (line, index) => (index === 0 ? '- ' : '').padStart(LABEL_WIDTH + 2) + line,
        ),
      );
    }
    return this;
  }

  /** Threats to the work in full, and other findings in one line each. */
  findings(all: readonly Finding[]): this {
    for (const finding of concerning('work', all)) {
      const { severity, rule, location } = finding;
      const place = this.#paint('dim', printable(`${location.file}:${location.line}`));
      this.gap().#lines.push(
        `${this.#paint(SEVERITY_STYLES[severity], severity.padEnd(9))}${this.#paint('bold', printable(rule))}  ${place}`,
      );
      this.line(withSteps(finding), undefined, 9).line(adviceOf(finding), 'dim', 9);
    }
    for (const concern of ['library', 'polish'] as const) {
      const asides = concerning(concern, all);
      if (asides.length > 0) this.gap().line(ASIDES[concern], 'bold');
      for (const { rule, location, message } of asides) {
        this.line(`${rule}, ${location.file}:${location.line}. ${message}`, 'dim', 2);
      }
    }
    return this;
  }

  verdict(verdict: Verdict): this {
    const describe = (difference: Difference): string => `${describeWhere(difference)}: ${difference.message}`;
    this.row('Fidelity', describeFidelity(verdict), verdict.fidelity).items([
      ...verdict.unverifiable,
      ...verdict.differences.map(describe),
    ]);
    this.items(verdict.drift ?? []).pictures(verdict.differences);
    const { unedited, plays = [] } = verdict;
    if (unedited) this.row('Unedited', describeUnedited(unedited), unedited.fidelity).items(unedited.problems);
    for (const play of plays) this.row('Played', describePlay(play));
    this.row('Health', describeHealth(verdict), healthWord(verdict)).items(verdict.damage);
    this.questions(verdict.questions).reach(verdict);
    return this.row('Double-click', describeDoubleClick(verdict), doubleClickWord(verdict)).items(verdict.needsServer);
  }

  questions(questions: Verdict['questions']): this {
    return questions.length > 0 ? this.row('Questions', QUESTIONS).items(questions.map(withSteps)) : this;
  }

  reach(reach: Reach): this {
    return this.row('Reach', describeReach(reach), reach.reach).items(reach.unreached.reasons);
  }

  /** The title, and the page that was chosen to start from. */
  work({ title, entry }: Examination['work']): this {
    return this.line(title, 'bold').gap().row('Start page', nameOfUrl(entry));
  }

  /** Each reason, with the files that it applies to. */
  leftOut(files: readonly LeftOut[]): this {
    const groups = [...groupBy(files, ({ reason }) => reason)];
    for (const [index, [reason, group]] of groups.entries()) {
      this.row(index === 0 ? 'Left out' : '', `${list(group.map(({ name }) => name))}: ${reason}.`);
    }
    return this;
  }

  /** How the columns of a list were read. */
  columns(columns: readonly { heading: string; readAs?: string }[]): this {
    const read = columns.flatMap(({ heading, readAs }) => (readAs ? `"${heading}" as ${readAs}` : []));
    const ignored = columns.flatMap(({ heading, readAs }) => (readAs ? [] : `"${heading}"`));
    if (read.length > 0) this.row('Columns', `${list(read, Infinity)}.`);
    if (ignored.length > 0) this.row('Ignored', `${list(ignored, Infinity)}.`);
    return this.gap();
  }

  /** The first few risks of the forecast. */
  risks(risks: readonly Risk[]): this {
    const lines = risks.map((risk) => `${describeState(risk)}: ${risk.cause}.`);
    return lines.length > 0 ? this.row('Forecast', lines[0] ?? '').items(lines.slice(1)) : this;
  }

  reference(findings: readonly Finding[]): this {
    const finding = findings.find(({ rule }) => rule === 'reference-picture');
    return finding ? this.row('Reference', finding.message) : this;
  }

  nextStep(advice: string | undefined): this {
    return advice ? this.row('Next step', advice) : this;
  }

  pictures(differences: readonly Difference[] = []): this {
    const pictures = differences.find((difference) => difference.pictures)?.pictures;
    return pictures
      ? this.row('Pictures', 'Three for each differing screenshot, starting with').items([
          pictures.baseline,
          pictures.replay,
          pictures.diff,
        ])
      : this;
  }

  engines(results: readonly EngineResult[] = []): this {
    for (const result of results) this.row('Firefox', describeEngine(result)).items(result.problems);
    return this;
  }

  /** The last column is not padded. A remark is printed under its row. */
  table(headings: readonly string[], rows: readonly { cells: readonly string[]; remark: string }[]): this {
    const widths = headings.map(
      (heading, column) => Math.max(heading.length, ...rows.map(({ cells }) => cells[column]?.length ?? 0)) + 2,
    );
    const write = (cells: readonly string[], style?: Style): number =>
      this.#lines.push(
        cells
          .map((cell, column) =>
            this.#paint(
              style ?? STATE_STYLES[cell],
              printable(cell).padEnd(column < cells.length - 1 ? (widths[column] ?? 0) : 0),
            ),
          )
          .join(''),
      );
    write(headings, 'bold');
    for (const { cells, remark } of rows) {
      write(cells);
      if (remark) this.line(remark, 'dim', widths[0]);
    }
    return this;
  }

  /** Says so if `--restore` could mend something that a visitor misses. */
  repairs(findings: readonly Finding[]): this {
    const ids = new Set(
      concerning('work', findings).flatMap(({ repair, rule, damage }) =>
        repair && (damage || MENDABLE.test(rule)) ? [repair] : [],
      ),
    );
    const sentence = `Run again with --restore to add a mended copy (${[...ids].join(', ')}).`;
    return ids.size > 0 ? this.row('Repairs', sentence) : this;
  }

  restored(verdict: RestoredVerdict | undefined): this {
    if (!verdict) return this;
    const { interventions, differences, unverifiable, damage } = verdict;
    this.row('Restored', describeRestoredReplay(verdict), verdict.replay).items([
      ...unverifiable,
      ...differences.map(({ message }) => message),
    ]);
    this.row('  Repairs', interventions.length > 0 ? count(interventions.length, 'repair') : 'None was made.');
    this.items(interventions.map((intervention) => `${intervention.repair}: ${describeOutcome(intervention)}`));
    return this.row('  Health', '', healthWord(verdict)).items(damage);
  }

  editions(editions: Examination['editions']): this {
    if (!editions) return this;
    const { length } = editions.others;
    return this.row(
      'Editions',
      plainEditions(editions) + (length > 0 ? ` The report shows ${count(length, 'other')}.` : ''),
    );
  }

  review(review: Review | undefined): this {
    for (const entry of review?.entries ?? []) {
      this.row('Review', `${describeExaminer(entry)} ${describeSeals(entry)}`);
      this.items([...entry.decisions.map(describeDecision), ...(entry.remark ? [entry.remark] : [])]);
    }
    return review?.problem ? this.row('Review', `${review.problem.message} ${review.problem.advice}`, 'wrong') : this;
  }

  changedLines(files: Changes['lines']): this {
    for (const { file, hunks, isCut } of files) {
      for (const { line, removed, added } of hunks) {
        this.gap().line(`${file}, line ${line}`, 'bold');
        for (const text of removed) this.line(`- ${text}`, 'red');
        for (const text of added) this.line(`+ ${text}`, 'green');
      }
      if (isCut) this.line(`More has changed in ${file} than is shown.`, 'dim');
    }
    return this;
  }

  conclusion({ text, tone }: Conclusion, { passed }: { passed: boolean }): this {
    return this.gap().line(text, passed ? 'green' : tone === 'bad' ? 'red' : 'yellow');
  }

  #paint(style: Style | undefined, text: string): string {
    return style && text && this.#screen.hasColour ? styleText(style, text) : text;
  }

  #wrap(text: string, indent: number): string[] {
    const lines: string[] = [];
    for (const word of printable(text).split(' ')) {
      const last = lines.at(-1);
      if (last !== undefined && indent + last.length + word.length < this.#screen.columns) {
        lines[lines.length - 1] = `${last} ${word}`;
      } else lines.push(word);
    }
    return lines;
  }
}
