/** Finds what a page invites, and does it. It runs after the clock, in every frame. Never part of a copy. */
import type { Action, ActOptions, Aim, ExplorerApi, Look, LookOptions, Offer, Outcome, Prospect } from '../actions.js';
import { NO_HANDLE } from '../actions.js';
import { API_NAME } from '../api.js';
import { publish } from '../patch.js';
import { addressOf, elementAt, frameAddress, type Places } from './addresses.js';
import { Buried } from './buried.js';
import { withMenuOpen } from './hover-menus.js';
import { holdKey, INPUTS } from './inputs.js';
import { findInvitations, type Invitation } from './invitations.js';
import { digest, watchListeners } from './listeners.js';
import { adopt, answerDialogs } from './manners.js';
import { withOddOnesEarly } from './odd-ones.js';
import { noteMissed, takeRoundOver } from './passing-sights.js';
import { GESTURES } from './pointer.js';
import { isShown, prospectOf, spotOn } from './reach.js';
import { addTwins, queriesOver, unreadSheets } from './sheets.js';
import { sortOf } from './sorts.js';
import { SubtreeMemo } from './subtree-memo.js';

const LONGEST_LABEL = 60;
/** A generative work makes new shapes for ever. */
const MOST_IN_FAMILY = 1000;

const handles: Element[] = [];
const buried = new Buried(handles);
const familySizes = new Map<string, number>();

/** An element that is in view: its words, and what it has been offered for. */
interface Sight {
  label: string;
  uses: string[];
}

/** Each element that invited something at the last look. `null` if it was not in view. */
let sights = new Map<Element, Sight | null>();

function labelOf(element: Element): string {
  const isShort = element.childElementCount < 5 && !element.matches('select, form, textarea, html, body, svg');
  const words = (isShort && element.textContent.trim()) || element.getAttribute('aria-label') || '';
  return words.length > LONGEST_LABEL ? '' : words.replace(/\s+/g, ' ');
}

const labels = new SubtreeMemo(labelOf, { attributes: ['aria-label'], text: true });

function offersOf({ do: kind, element, code, link, values }: Invitation, frame: string, places: Places): Offer[] {
  const family = [kind, code, sortOf(element)].join(' ');
  // Only a number is a digest of handlers. Buttons, fields and links may each lead to any code.
  const handler = typeof code === 'number' ? `${kind} ${code}` : family;
  const size = familySizes.get(family) ?? 0;
  if (size >= MOST_IN_FAMILY) return [];
  familySizes.set(family, size + 1);
  const shared = {
    do: kind,
    link,
    frame,
    family,
    handler,
    target: addressOf(element, places),
    label: labels.get(element),
  };
  const handle = handles.push(element) - 1;
  return (values?.() ?? [undefined]).map((value) => ({ ...shared, handle, value }));
}

function stateOf(): string {
  try {
    const stores = [localStorage, sessionStorage].flatMap((store) => Object.entries(store).sort());
    const state = [document.cookie, window === top ? window.name : '', ...stores].join('');
    return state && String(digest(state));
  } catch {
    // A sandboxed frame has none.
    return '';
  }
}

/** What an earlier page, or the page around this frame, has left is not this one's doing. */
const inherited = window === top && !document.referrer ? '' : stateOf();

function sightOf(element: Element): Sight | null {
  let sight = sights.get(element);
  if (sight === undefined) {
    sights.set(element, (sight = isShown(element) ? { label: labels.get(element), uses: [] } : null));
  }
  return sight;
}

/** An element is offered for each kind of action once, and again when its words or its address change. */
function isFresh(element: Element, use: string, before: typeof sights): boolean {
  const sight = sightOf(element);
  if (!sight || sight.uses.includes(use)) return false;
  sight.uses.push(use);
  const last = before.get(element);
  return last?.label !== sight.label || !last.uses.includes(use);
}

function look({ findsBuried, sheets = {} }: LookOptions): Look {
  addTwins(sheets);
  const [frame, before, unread] = [frameAddress(), sights, unreadSheets()];
  if (unread.length > 0) return { frame, offers: [], state: '', unreadSheets: unread };
  const offers: Offer[] = [];
  const places: Places = new Map();
  sights = new Map();
  labels.catchUp();
  for (const invitation of document.documentElement ? findInvitations() : []) {
    const { do: kind, link, code } = invitation;
    const use = link ? `${kind} ${link.url}` : kind === 'scroll' ? `${kind} ${code}` : kind;
    if (isFresh(invitation.element, use, before)) offers.push(...offersOf(invitation, frame, places));
    for (const element of invitation.delegates ?? []) {
      if (isFresh(element, use, before)) offers.push(...offersOf({ do: kind, element, code }, frame, places));
    }
  }
  if (findsBuried) buried.mark(offers);
  const state = stateOf();
  return { frame, offers: withOddOnesEarly(offers, handles), state: state === inherited ? '' : state };
}

function explorerOf(frame: Window): ExplorerApi | undefined {
  try {
    return Reflect.get(frame, API_NAME) as ExplorerApi | undefined;
  } catch {
    // It is of another origin.
    return undefined;
  }
}

function lookWithin(options: LookOptions): Look[] {
  const looks = [look(options)];
  for (let index = 0, frame; (frame = window[index]); index++) {
    looks.push(...(explorerOf(frame)?.lookWithin(options) ?? []));
  }
  return looks;
}

function act(action: Action, { handle = NO_HANDLE, label, insist = false }: ActOptions): Outcome | null {
  if (action.frame !== frameAddress()) return null;
  const element = handles[handle]?.isConnected ? handles[handle] : elementAt(action.target);
  if (!element || (label !== undefined && element !== handles[handle] && labelOf(element) !== label)) {
    return { is: 'gone' };
  }
  if (!insist && !isShown(element)) return { is: 'gone' };
  const target = addressOf(element);
  const begin = (): void => adopt(action.manner, (key) => holdKey(document.body ?? document.documentElement, key));
  if (action.do in INPUTS) {
    begin();
    return { is: 'done', target, hasMore: INPUTS[action.do as keyof typeof INPUTS](element, action.value) === true };
  }
  return withMenuOpen(element, () => {
    const spot = spotOn(element, action, insist);
    if (!spot) {
      noteMissed(element);
      return { is: 'covered' };
    }
    begin();
    GESTURES[action.do as keyof typeof GESTURES](spot, action.value);
    return { is: 'done', target };
  });
}

function prospects(families: Aim[][]): Prospect[][] {
  const here = frameAddress();
  return families.map((members) =>
    members.map((aim, place) => (aim.frame === here ? prospectOf(handles[aim.handle], aim, place) : 'covered')),
  );
}

/** The controls that are hidden or buried, and what lies on them. */
function outOfReach(): Element[] {
  return [...[...sights].flatMap(([element, sight]) => (sight ? [] : [element])), ...buried.elements];
}

watchListeners();
answerDialogs();
publish(API_NAME, {
  look,
  lookWithin,
  act,
  prospects,
  hidingQueries: () => queriesOver(outOfReach()),
  hidingRound: () => takeRoundOver(outOfReach()),
  uncovered: () => buried.takeUncovered(),
  lids: () => buried.lids,
} satisfies ExplorerApi);
