import type { AnyNode } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import { keepingRecent } from '../memo.js';
import { nameOfHolder, parseScript } from '../references/script-tree.js';

export interface OutlinedFunction {
  /** As the code around it calls it; empty if it has no name. */
  name: string;
  start: number;
  end: number;
  /** Its text without that of the functions inside it. */
  ownText: string;
}

type Outline = readonly [topLevel: OutlinedFunction, ...OutlinedFunction[]];

/** Each seed and screen meets the same scripts, and a bundle takes seconds to parse. */
const recentOutlines = keepingRecent<string, Outline>(8);
/** Shorter ones are so many that they would push the bundles out. */
const SHORTEST_KEPT = 2 ** 16;

/** `draw` for `function draw() {}`, `var draw = () => {}`, `a.draw = function () {}` and `{ draw() {} }`. */
function nameOf(node: AnyNode, parent: AnyNode | undefined): string {
  const holder =
    parent && ('key' in parent ? parent.key : 'left' in parent ? parent.left : 'id' in parent ? parent.id : null);
  const named = ('id' in node ? node.id : null) ?? (parent && !parent.type.includes('Function') ? holder : null);
  return nameOfHolder(named);
}

function readOutline(text: string): Outline {
  const topLevel = { name: '', start: 0, end: text.length, ownText: '' };
  const functions: OutlinedFunction[] = [];
  const program = parseScript(text);
  if (program) {
    fullAncestor(program, (node, _state, ancestors) => {
      if (!node.type.includes('Function')) return;
      functions.push({ name: nameOf(node, ancestors.at(-2)), start: node.start, end: node.end, ownText: '' });
    });
  }
  functions.sort((a, b) => a.start - b.start);

  // One pass through the text gives each stretch to the innermost function that is open there.
  const open: OutlinedFunction[] = [topLevel];
  let position = 0;
  const readTo = (offset: number): void => {
    for (let inner = open.at(-1); inner; inner = open.at(-1)) {
      inner.ownText += text.slice(position, (position = Math.min(offset, inner.end)));
      if (inner.end > offset || inner === topLevel) return;
      open.pop();
    }
  };
  for (const each of functions) {
    readTo(each.start);
    open.push(each);
  }
  readTo(text.length);
  return [topLevel, ...functions];
}

/** A script's top level, and then all its functions in order. The browser tells only of those that it has come near. */
export function outlineScript(text: string): Outline {
  return text.length < SHORTEST_KEPT ? readOutline(text) : recentOutlines(text, () => readOutline(text));
}
