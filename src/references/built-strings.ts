/** The strings that a script writes out or puts together, read from its text. */
import type { AnyNode, CallExpression, NewExpression } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import { escapeRegExp } from '../words.js';
import type { Call, PageScripts } from './page-scripts.js';
import { nameOfHolder, textOfLiteral } from './script-tree.js';

/** Stands for a part that may be anything: `'tile' + n + '.png'` is read as `tile`, this sign and `.png`. */
export const VARIABLE = '\0';

interface Scope {
  scripts: PageScripts;
  /** The call, of the function around the string, that it is read for. */
  call?: Call;
  /** How many constants have been looked up on the way here. */
  depth?: number;
}

const DEEPEST = 4;
const MOST_ALTERNATIVES = 16;
const FOLDER_OF_URL = /^(https?:\/\/[^/?#\0]+)(?:\/(?:[^?#]*\/)?)?/;

/** `combine` for each of `firsts` with each of `seconds`. If that would make too many, the second part is left open. */
function mix(firsts: string[], seconds: string[], combine = (a: string, b: string): string => a + b): string[] {
  const alternatives = firsts.length * seconds.length > MOST_ALTERNATIVES ? [VARIABLE] : seconds;
  return firsts.flatMap((first) => alternatives.map((second) => combine(first, second)));
}

function concatenate(parts: readonly string[][]): string[] {
  return parts.reduce((sofar, part) => mix(sofar, part), ['']);
}

function readName(node: AnyNode | undefined, { scripts, call, depth = 0 }: Scope): string[] {
  if (node?.type === 'Identifier' && call?.given.has(node.name)) {
    return read(call.given.get(node.name), { scripts, call: call.outer, depth });
  }
  const value = depth < DEEPEST ? scripts.constants.get(nameOfHolder(node)) : undefined;
  const strings = value ? read(value, { scripts, depth: depth + 1 }) : [VARIABLE];
  // Only a place can be taken for constant. Any other word may be a default that something else replaces.
  return strings.every((each) => /^[^\0]*\//.test(each)) ? strings : [VARIABLE];
}

/** `[folder, name].join('/')` and `template.replace(':name', name)`. Any other call may give anything. */
function readCall({ callee, arguments: [first, second] }: CallExpression, scope: Scope): string[] {
  const [method, text] = [nameOfHolder(callee), textOfLiteral(first)];
  if (callee.type !== 'MemberExpression' || text === undefined) return [VARIABLE];
  if (method === 'join' && callee.object.type === 'ArrayExpression') {
    const parts = callee.object.elements.flatMap((element) => [[text], read(element ?? undefined, scope)]);
    return concatenate(parts.slice(1));
  }
  if (method !== 'replace') return [VARIABLE];
  return mix(read(callee.object, scope), read(second, scope), (whole, part) => whole.replace(text, () => part));
}

/** `new URL(name, 'https://a.example/deck/')`. A base that is not known is left out. */
function readUrl({ arguments: [address, base] }: NewExpression, scope: Scope): string[] {
  return mix(read(address, scope), read(base, scope), (relative, whole) => {
    const [folder = '', origin = ''] = FOLDER_OF_URL.exec(whole) ?? [];
    if (/^([a-z][\w+.-]*:|\/\/)/i.test(relative) || !origin) return relative;
    return relative.startsWith('/') ? origin + relative : (folder === origin ? `${origin}/` : folder) + relative;
  });
}

/** One string for each way in which its `?:` can fall. */
function read(node: AnyNode | undefined, scope: Scope): string[] {
  switch (node?.type) {
    case 'Literal':
      return [textOfLiteral(node) ?? VARIABLE];
    case 'ConditionalExpression':
      return [...read(node.consequent, scope), ...read(node.alternate, scope)];
    case 'BinaryExpression':
      return node.operator === '+' ? concatenate([read(node.left, scope), read(node.right, scope)]) : [VARIABLE];
    case 'TemplateLiteral':
      return concatenate(
        node.quasis.flatMap(({ value, tail }, index) => [
          [value.cooked ?? ''],
          tail ? [''] : read(node.expressions[index], scope),
        ]),
      );
    case 'CallExpression':
      return readCall(node, scope);
    case 'NewExpression':
      return isUrl(node) ? readUrl(node, scope) : [VARIABLE];
    default:
      return readName(node, scope);
  }
}

function isSum(node: AnyNode | undefined): boolean {
  return node?.type === 'TemplateLiteral' || (node?.type === 'BinaryExpression' && node.operator === '+');
}

function isUrl(node: AnyNode): boolean {
  return node.type === 'NewExpression' && nameOfHolder(node.callee) === 'URL';
}

function isBuilt(node: AnyNode): boolean {
  const isStringCall = node.type === 'CallExpression' && /^(join|replace)$/.test(nameOfHolder(node.callee));
  return isStringCall || isSum(node) || isUrl(node);
}

/**
 * What is put together in a function is read as it stands, and then once more for each call: in `put(folder, name)`,
 * `folder + '/' + name + '.svg'` gives `guests/owl.svg` if there is a call `put('guests', 'owl')`.
 */
function forEachString(scripts: PageScripts, notice: (text: string, call?: Call) => void): void {
  for (const tree of scripts.trees) {
    fullAncestor(tree, (node, _state, ancestors) => {
      const [isPutTogether, parent] = [isBuilt(node), ancestors.at(-2)];
      const isUnfinished = isSum(parent) || (isPutTogether && nameOfHolder(parent) === 'replace');
      if (!(isPutTogether || node.type === 'Literal') || isUnfinished) return;
      for (const call of [undefined, ...(isPutTogether ? scripts.callsAround(ancestors) : [])]) {
        // Two variables side by side are as one.
        for (const text of read(node, { scripts, call })) notice(text.replace(/\0+/g, VARIABLE), call);
      }
    });
  }
}

/** Those that stand as they are written come first. */
export function builtStrings(scripts: PageScripts): string[] {
  const [asWritten, asCalled] = [new Set<string>(), new Set<string>()];
  forEachString(scripts, (text, call) => (call ? asCalled : asWritten).add(text));
  return [...new Set([...asWritten, ...asCalled])].filter((text) => text !== '' && text !== VARIABLE);
}

/** For the fixed parts of an address. A variable at the very end stands for a file's name, which may lie in a folder. */
export function matcherOf(pattern: readonly string[]): RegExp {
  const parts = pattern.map((part, index) => (index === 0 ? '' : part ? '[^/]+' : '.+') + escapeRegExp(part));
  return new RegExp(`^${parts.join('')}$`);
}
