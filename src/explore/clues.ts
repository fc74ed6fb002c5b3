/** What the text of some code lets one expect of it. These only decide where to spend time, and never a verdict. */
import { EXTENSION } from '../formats/file-names.js';
import { MODIFIER_NAMES, type ActionKind, type Manner } from '../page/actions.js';
import { KEYBOARD } from '../page/keyboard.js';

const FILE_NAME = String.raw`(?:${EXTENSION}|\.html?)["'\x60?]`;
const LOADS = new RegExp(
  [
    String.raw`\b(?:fetch|import|importScripts|open|ajax|getJSON|getScript|getURL|load|csv|tsv|xml|submit)\s*\(`,
    // With no address, it only reads a response.
    String.raw`\bjson\s*\((?!\))`,
    String.raw`\bnew\s+(?:Image|Audio|Worker|FontFace|XMLHttpRequest)\b`,
    String.raw`\b(?:src|srcset|srcdoc|href|poster|location)\b\s*(?:=(?!=)|["']\s*,(?!\s*["']#)|:(?!\s*["']#))`,
    String.raw`<object\b|\(["']data["']\s*,`,
    String.raw`\blocation\.(?:assign|replace|reload)\b|url\((?!["']?#)|https?://(?!www\.w3\.org)`,
    FILE_NAME,
  ].join('|'),
);
/** A copy may lack these, or be forbidden them. */
const REACHES_OUT =
  /\b(?:parent|opener|top|frames|location)\.\w|\b(?:contentDocument|contentWindow|getSVGDocument|cookie)\b/;
const KEEPS_TIME = /\b(?:setTimeout|setInterval|timeStamp|new Date)\b|\.now\s*\(/;
/** `if (e.ctrlKey || e.metaKey) return;` In a key's handler, it leaves the browser its shortcuts. */
const LEAVES_TO_BROWSER =
  /\bif\s*\((?:[\w$.]+Key\s*\|\|\s*){0,3}[\w$.]+Key\s*(?=(?:\|\|[^()?]{0,200})?\)\s*\{?\s*return\s*[;}])/g;
const WRITES_MARKUP = /\b(?:innerHTML|outerHTML|insertAdjacentHTML|document\.write)\b|\.html\(/;
const COUNTS = /\+\+|--|[+-]=|%|[+-]\s*1\b|\b(?:random|push|pop|shift|next\w*|prev\w*)\b/;
const LOOP_HEAD = /\bfor\s*\([^)]*\)/g;
const LITERAL_ADDRESS = /^[^"'`]{0,24}(["'])[^"']*\1\s*[,;)}\n]/;

/** Whether this code could load a file, go to a page, or reach for something that a copy may not have. */
export function couldLoad(code: string): boolean {
  return LOADS.test(code) || REACHES_OUT.test(code);
}

/** Whether what it loads could be another file each time. */
export function loadsByChoice(code: string): boolean {
  const loads = [...code.matchAll(new RegExp(LOADS, 'g'))].filter(
    ([text]) => !text.startsWith('.') && !text.startsWith('http'),
  );
  return loads.some(({ index }) => !LITERAL_ADDRESS.test(code.slice(index, index + 400)));
}

/** Whether it could store something that a look at cookies and storage misses: in a database, or as the visitor leaves. */
export function storesUnseen(code: string): boolean {
  return (
    /\bindexedDB\b/.test(code) || (/pagehide|unload\b/.test(code) && /(?:local|session)Storage|\.cookie\b/.test(code))
  );
}

export function writesMarkup(code: string): boolean {
  return WRITES_MARKUP.test(code);
}

/** Whether running it again may do something else: it counts, steps through a list or throws dice. */
export function keepsCount(code: string): boolean {
  return COUNTS.test(code.replace(LOOP_HEAD, ''));
}

/** Whether it takes away something that it also sets, as in `step = now - last; last = now`. */
export function measuresSteps(code: string): boolean {
  const assignments = [...code.matchAll(/(?<![\w$.])((?:var|let|const) )?([\w$.]+) ?=(?![=>])/g)];
  const set = new Set(assignments.flatMap(([, declared, name]) => (declared ? [] : name)));
  return [...code.matchAll(/[\w)]\s*-\s*\(?([\w$.]+)/g)].some(([, name]) => set.has(name));
}

export function countsUp(code: string): boolean {
  return /\+\+|\+=?\s*1\b/.test(code.replace(LOOP_HEAD, ''));
}

/** The number that the condition before a block waits for: 10 for `if (++presses == 10)`. */
export function awaitedNumber(before: string): number {
  const numbers = Array.from(before.matchAll(/([\w$]+)(?:\+\+)?\)?\s*(?:===?|>=?|%)\s*(\d+)\b/g));
  return Math.max(
    0,
    ...numbers.map(([, name = '', number]) => (/^(keyCode|which|button|status)$/.test(name) ? 0 : Number(number))),
  );
}

export function screenTraits(
  code: string,
): Record<'size' | 'density' | 'scheme' | 'motion' | 'contrast' | 'touch', boolean> {
  return {
    size: /\b(?:inner|outer|client|avail)(?:Width|Height)\b|\bscreen\.|\((?:window|document)\)\.(?:width|height)|(?:min|max)-(?:width|height)|(?:width|height) ?[<>]=? ?[\d.]+(?:px|r?em)|(?:px|em) ?[<>]=? ?(?:width|height)|orientation|aspect-ratio/.test(
      code,
    ),
    density: /devicePixelRatio|pixel-ratio|resolution\s*:/.test(code),
    scheme: code.includes('prefers-color-scheme'),
    motion: code.includes('prefers-reduced-motion'),
    contrast: code.includes('prefers-contrast'),
    touch: /\((?:any-)?(?:pointer|hover) ?:|\bmaxTouchPoints\b|ontouchstart["']\s*in\b/.test(code),
  };
}

/** The other manners in which an action may do something else. `code` is what it ran, and `newCode` what no step had. */
export function mannersFor(kind: ActionKind, code: string, newCode: string): Manner[] {
  const named = new Set((kind === 'key' ? code.replace(LEAVES_TO_BROWSER, '') : code).match(/\w+/g));
  const manners: Manner[] = MODIFIER_NAMES.filter((modifier) => named.has(modifier));
  if (/\bconfirm\s*\(/.test(code)) manners.push('refusing');
  if (/^(?:click|hover|key|touch)$/.test(kind) && KEEPS_TIME.test(newCode)) manners.push('held');
  return manners;
}

/** The short strings in some code. One of them may be the word that a field waits for. */
export function wordsIn(code: string): string[] {
  return [...new Set(Array.from(code.matchAll(/(["'`])([\p{L}\d][\p{L}\d ]{1,23})\1/gu), ([, , word = '']) => word))];
}

/** The keys that a handler names: by `key`, by `code` or by number. */
export function keysIn(code: string): string[] {
  const quoted = Array.from(
    code.matchAll(/(["'`])([^"'`\n]{1,12})\1|\b([A-Z]\w+|[a-z])\s*:/g),
    (match) => match[2] ?? match[3],
  );
  const numbers = Array.from(code.matchAll(/(?:case\s+|==\s*|[[{,]\s*(?=\d+\s*[:\]]))(\d+)\b|\b(\d+)\s*==/g), (match) =>
    Number(match[1] ?? match[2]),
  );
  const names = new Set<unknown>([...quoted, ...numbers]);
  const named = KEYBOARD.filter(({ key, code: place, keyCode }) => {
    return [key, place, keyCode, key.length === 1 && key.charCodeAt(0)].some((name) => names.has(name));
  });
  return [...named.map(({ key }) => key), ...quoted.filter((name): name is string => /^[A-Z]$/.test(name ?? ''))];
}
