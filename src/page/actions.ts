/** What the explorer's program in a page offers to the code outside it. Only plain data crosses. */

export const ACTION_KINDS = [
  'click',
  'double-click',
  'right-click',
  'hover',
  'drag',
  'select',
  'wheel',
  'touch',
  'key',
  'type',
  'choose',
  'submit',
  'scroll',
  'play',
  'fire',
  'open',
] as const;

export type ActionKind = (typeof ACTION_KINDS)[number];

/** By an event's word for it, each key that can be held down during an action. */
export const MODIFIERS = { shiftKey: 'Shift', altKey: 'Alt', ctrlKey: 'Control', metaKey: 'Meta' } as const;
export const MODIFIER_NAMES = Object.keys(MODIFIERS) as (keyof typeof MODIFIERS)[];

/** `held` is for `HOLD` milliseconds, and `refusing` says no to any question. */
export const MANNERS = ['held', 'refusing', ...MODIFIER_NAMES] as const;
export const HOLD = 6000;

export type Manner = (typeof MANNERS)[number];

/** One thing that a visitor does. It names an element and no point, so that it can be done again on any screen. */
export interface Action {
  do: ActionKind;
  /** The frame, by its index in each window on the way down: `1.0` is the first frame in the second. */
  frame: string;
  /** The element, by its index in each parent and its id: `1.4#next`. Empty for the document as a whole. */
  target: string;
  /** The key, text, option, direction, event or address; for a pointer, a place in the element's box. */
  value?: string;
  manner?: Manner;
}

/** An action that the page invites just now. */
export interface Candidate extends Action {
  /** Candidates of one group run the same handlers on elements of one sort, such as the 500 dots of a chart. */
  group: string;
  /** The words on the control. Under other words it is another control. */
  label: string;
  /** The id of the nearest element around it that has one. Another scene may put another control at the same place. */
  within: string;
  /** It has no listener of its own, and one around it may or may not serve it. */
  isDelegate?: boolean;
  /** Finds the element again, however its neighbours change. */
  handle: number;
  /** For a link: where it leads, and the frame that it fills if that is not the whole window. */
  link?: { url: string; frame?: string };
}

/** Enough of a candidate to find where the pointer would land. */
export type Aim = Pick<Candidate, 'do' | 'frame' | 'value' | 'handle'>;

/** When so many members of a group in a row are covered, the others get a single hit test each before they are tried. */
export const COVERED_MEMBERS = 12;

export interface Look {
  frame: string;
  /** What has come into view since the last look. */
  candidates: Candidate[];
  /** Some control is not shown. */
  hasHidden: boolean;
  /** A digest of the cookies and storage that the page would leave to the next. Empty if it has set none. */
  state: string;
}

export interface ActOptions {
  /** The candidate's handle. Without it, or once that element has gone, the action's `target` is used. */
  handle?: number;
  /** If given, only an element with these words will do. */
  label?: string;
  /** Act on an element even if something covers it. */
  insist?: boolean;
}

export type Outcome =
  /** `target` is where the element was found. `hasMore` says that a box can be scrolled further. */
  { is: 'done'; target: string; hasMore?: boolean } | { is: 'covered' | 'gone' };

export interface ExplorerApi {
  look(): Look;
  /** At this frame, and at all those in it that are of its own origin. */
  lookWithin(): Look[];
  /** For each member of each group: whether the pointer would land on it. Not for those of other frames. */
  areWithinReach(groups: Aim[][]): boolean[][];
  /** `null` in every frame but the action's own. */
  act(action: Action, options: ActOptions): Outcome | null;
}
