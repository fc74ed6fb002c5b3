/** The strings that a script writes out or puts together, read from its text. */
import type { AnyNode, Program } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import { uniqueBy } from '../lists.js';
import { ScriptNames } from './script-names.js';
import { nameOfHolder, parseScript } from './script-tree.js';

/** The fixed parts of a string, with something variable between each two: `['tile', '.png']` for `'tile' + n + '.png'`. */
export type Pattern = string[];

interface Scope {
  names: ScriptNames;
  /** What one call gives for each parameter of the function around the string. */
  given?: ReadonlyMap<string, AnyNode | undefined>;
  /** How many constants have been looked up on the way here. */
  depth?: number;
}

const ANYTHING: Pattern = ['', ''];
const DEEPEST = 4;
const MOST_ALTERNATIVES = 16;

function join(first: Pattern, [start = '', ...rest]: Pattern): Pattern {
  const joined = [...first.slice(0, -1), (first.at(-1) ?? '') + start, ...rest];
  // Two variables side by side are as one.
  return joined.filter((part, index) => part !== '' || index === 0 || index === joined.length - 1);
}

/** Each alternative for one part with each for the next. A part that would make too many is left open. */
function joinAll(parts: readonly Pattern[][]): Pattern[] {
  let joined: Pattern[] = [['']];
  for (const part of parts) {
    const alternatives = joined.length * part.length > MOST_ALTERNATIVES ? [ANYTHING] : part;
    joined = joined.flatMap((first) => alternatives.map((second) => join(first, second)));
  }
  return joined;
}

function isSum(node: AnyNode | undefined): boolean {
  return node?.type === 'TemplateLiteral' || (node?.type === 'BinaryExpression' && node.operator === '+');
}

function patternsOfName(node: AnyNode | undefined, { names, given, depth = 0 }: Scope): Pattern[] {
  if (node?.type === 'Identifier' && given?.has(node.name)) return patternsOf(given.get(node.name), { names, depth });
  const value = depth < DEEPEST ? names.constantOf(nameOfHolder(node)) : undefined;
  const patterns = value ? patternsOf(value, { names, depth: depth + 1 }) : [ANYTHING];
  // Only a place can be taken for constant. Any other word may be a default that something else replaces.
  return patterns.every(([start]) => start?.includes('/')) ? patterns : [ANYTHING];
}

/** One for each way in which its `?:` can fall. */
function patternsOf(node: AnyNode | undefined, scope: Scope): Pattern[] {
  const inner = (part: AnyNode | undefined): Pattern[] => patternsOf(part, scope);
  if (node?.type === 'Literal' && typeof node.value === 'string') return [[node.value]];
  if (node?.type === 'ConditionalExpression') return [...inner(node.consequent), ...inner(node.alternate)];
  if (node?.type === 'BinaryExpression' && isSum(node)) return joinAll([inner(node.left), inner(node.right)]);
  if (node?.type !== 'TemplateLiteral') return patternsOfName(node, scope);
  return joinAll(
    node.quasis.flatMap(({ value, tail }, index) => [
      [[value.cooked ?? '']],
      tail ? [['']] : inner(node.expressions[index]),
    ]),
  );
}

/** Each string or sum that is not part of a larger sum, with what encloses it. */
function stringsIn(trees: readonly Program[]): { node: AnyNode; ancestors: AnyNode[] }[] {
  const found: ReturnType<typeof stringsIn> = [];
  for (const tree of trees) {
    fullAncestor(tree, (node, _state, ancestors) => {
      if (isSum(ancestors.at(-2))) return;
      if (node.type === 'Literal') found.push({ node, ancestors: [] });
      else if (isSum(node)) found.push({ node, ancestors: [...ancestors] });
    });
  }
  return found;
}

/**
 * `scripts` share their names, as those of one page do. A string that is written out is a pattern of one part.
 * A sum in a function is read as it stands, and then once more for each call: in `put(folder, name)`, the sum
 * `folder + '/' + name + '.svg'` gives `guests/owl.svg` if there is a call `put('guests', 'owl')`.
 */
export function builtStrings(scripts: readonly string[]): Pattern[] {
  const trees = scripts.flatMap((text) => parseScript(text) ?? []);
  const [names, strings] = [new ScriptNames(trees), stringsIn(trees)];
  const asWritten = strings.flatMap(({ node }) => patternsOf(node, { names }));
  const asCalled = strings.flatMap(({ node, ancestors }) =>
    names.callsAround(ancestors).flatMap((given) => patternsOf(node, { names, given })),
  );
  return uniqueBy([...asWritten, ...asCalled], (pattern) => JSON.stringify(pattern)).filter((each) =>
    each.some(Boolean),
  );
}
