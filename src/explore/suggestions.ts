/** Further actions that the code suggests which an action has just run. */
import type { Manner } from '../page/actions.js';
import type { Agenda, Family, Task } from './agenda.js';
import { keysIn, mannersFor, wordsIn } from './clues.js';
import type { Result } from './scout.js';

const MOST_WORDS = 12;

function inManner(offer: Task['offer'], manner: Manner): Task['offer'] {
  return { ...offer, manner, family: `${offer.family} ${manner}`, handler: `${offer.handler} ${manner}` };
}

export class Suggestions {
  readonly #agenda: Agenda;
  /** By the name of each family in another manner. */
  readonly #plainFamilies = new Map<string, Family>();

  constructor(agenda: Agenda) {
    this.#agenda = agenda;
  }

  /** Puts them on the agenda, once the first try of `task` has been recorded. */
  follow(task: Task, result: Result): void {
    const { manner, link } = task.offer;
    if (manner) this.#spread(task, manner, result);
    else if (!link) this.#addManners(task, result);
    if (task.family.tried === 1) this.#addValues(task, result);
  }

  /** The code of a key or a field names the other keys and the words that it waits for. */
  #addValues({ offer, way }: Task, { activity }: Result): void {
    const waitsForMore = activity.leads.some(({ kind }) => kind !== 'cycle');
    const words = waitsForMore ? wordsIn(activity.text()).slice(0, MOST_WORDS) : [];
    const typed = words
      .filter((word) => /^[a-z]{3,}$/.test(word) && /\+=|push\(/.test(activity.text()))
      .map((word) => `word:${word}`);
    const values = offer.do === 'key' ? [...keysIn(activity.text()), ...typed] : offer.do === 'type' ? words : [];
    this.#agenda.add(
      values.map((value) => ({ ...offer, value })),
      way,
      { areSure: true },
    );
  }

  /** Code may ask for Shift, for a longer press or for the other answer. */
  #addManners({ offer, family, way }: Task, { activity }: Result): void {
    if (!activity.isNew && family.tried > 1) return;
    for (const manner of mannersFor(offer.do, activity.text(), activity.newText())) {
      const other = inManner(offer, manner);
      this.#plainFamilies.set(other.family, family);
      this.#agenda.add([other], way, { areSure: true });
    }
  }

  /** A manner that has loaded something is worth trying on the rest of the family. */
  #spread({ family, way }: Task, manner: Manner, { gains }: Result): void {
    const members = gains > 0 && family.gains === 1 ? this.#plainFamilies.get(family.name)?.tasks : undefined;
    this.#agenda.add(members?.map(({ offer }) => inManner(offer, manner)) ?? [], way);
  }
}
