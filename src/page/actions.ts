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
export interface Offer extends Action {
  /** Offers of one family run the same handlers on elements of one sort, such as the 500 dots of a chart. */
  family: string;
  /** The part of `family` that names the action and its handlers. */
  handler: string;
  /** The words on the control. Under other words it is another control. */
  label: string;
  /** Finds the element again, however its neighbours change. */
  handle: number;
  /** For a link: where it leads, and the frame that it fills if that is not the whole window. */
  link?: { url: string; frame?: string };
  /** Its family is new, and other things cover it. */
  isBuried?: true;
}

export const NO_HANDLE = -1;

/** Enough of an offer to find where the pointer would land. */
export type Aim = Pick<Offer, 'do' | 'frame' | 'value' | 'handle'>;

/** What a try would meet. Only the try can tell of an element that needs scrolling to, or may have been made anew. */
export type Prospect = 'reached' | 'unknown' | 'covered';

/** When so many members of a family in a row are covered, the others get a single hit test each before they are tried. */
export const COVERED_MEMBERS = 12;

export interface LookOptions {
  /** Whether to spend the hit tests that `Offer.isBuried` needs. */
  findsBuried?: boolean;
  /** Those that the last look asked for. */
  sheets?: SheetTexts;
}

export interface Look {
  frame: string;
  /** What has come into view since the last look. */
  offers: Offer[];
  /** A digest of the cookies and storage that the page would leave to the next. Empty if it has set none. */
  state: string;
  /** The frame cannot be looked at without the texts of these style sheets, which may hold a menu. */
  unreadSheets?: string[];
}

/** A page's style sheets by address. It may not read another host's by itself. */
export type SheetTexts = Record<string, string>;

export interface ActOptions {
  /** The offer's handle. Without it, or once that element has gone, the action's `target` is used. */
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
  look(options: LookOptions): Look;
  /** At this frame, and at all those in it that are of its own origin. */
  lookWithin(options: LookOptions): Look[];
  /** For each member of each family. Those of other frames count as covered. */
  prospects(families: Aim[][]): Prospect[][];
  /** The media queries that bear on a control which is hidden or buried. On another screen it may be within reach. */
  hidingQueries(): string[];
  /** Milliseconds until each animation that bears on such a control has gone round. Each animation counts once. */
  hidingRound(): number;
  /** The offers that were buried, and have come within reach since the last call. */
  uncovered(): Offer[];
  /** The clicks on what lay over the others at that call. */
  lids(): Offer[];
  /** `null` in every frame but the action's own. */
  act(action: Action, options: ActOptions): Outcome | null;
}
