/**
 * A script may pick a word, as in `names[n]`, or make one, as in `title.toLowerCase()` or `hour + 'h'`. What it can make
 * is written nowhere, so the words that were met say nothing of the others.
 */
import type { AnyNode, CallExpression } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import { forEachString, isBuilt, stringsOf, VARIABLE } from './built-strings.js';
import type { PageScripts } from './page-scripts.js';
import { nameOfHolder, textOfLiteral } from './script-tree.js';

/** An expression, with the functions that it stands in, the outermost first. */
interface Placed {
  node: AnyNode;
  within: readonly AnyNode[];
}

const MAKES_TEXT =
  /^(join|concat|replace(All)?|to(Locale)?(Lower|Upper)Case|slice|substr(ing)?|pad(Start|End)|repeat|normalize|from(CharCode|CodePoint))$/;
/** A value that cannot be followed to its end in so many steps may have been made. */
const MOST_STEPS = 500;
const DEEPEST = 8;

function isFunction(node: AnyNode): boolean {
  return 'params' in node;
}

/** The operands of `a + b + c`, or the expressions in a template. */
function partsOf(node: AnyNode): AnyNode[] {
  if (node.type === 'TemplateLiteral') return node.expressions;
  return node.type === 'BinaryExpression' && node.operator === '+' ? [node.left, node.right].flatMap(partsOf) : [node];
}

/** What a string is built from: also the items that are joined, and what is put into a template or after a base. */
function operandsOf(node: AnyNode): AnyNode[] {
  if (node.type === 'ArrayExpression') return node.elements.flatMap((each) => (each ? partsOf(each) : []));
  if (!isBuilt(node) || !('callee' in node)) return partsOf(node);
  const receiver = node.callee.type === 'MemberExpression' ? [node.callee.object] : [];
  const items = receiver.flatMap((each) =>
    each.type === 'ArrayExpression' || isBuilt(each) ? operandsOf(each) : each,
  );
  return [...items, ...node.arguments.flatMap(partsOf)];
}

function makesText(node: AnyNode): boolean {
  switch (node.type) {
    case 'TemplateLiteral':
      return node.expressions.length > 0;
    case 'BinaryExpression':
      return partsOf(node).some((part) => textOfLiteral(part) !== undefined);
    case 'AssignmentExpression':
      return node.operator === '+=' && !(node.right.type === 'Literal' && typeof node.right.value === 'number');
    case 'CallExpression':
      return MAKES_TEXT.test(nameOfHolder(node.callee));
    default:
      return false;
  }
}

class Lists<Key, Item> extends Map<Key, Item[]> {
  add(key: Key, item: Item): void {
    if (!this.get(key)?.push(item)) this.set(key, [item]);
  }

  of(key: Key): Item[] {
    return this.get(key) ?? [];
  }
}

/** Follows a value back through variables, fields, parameters and the results of the work's own functions. */
class Flow {
  readonly #scripts: PageScripts;
  /** By name, all that is assigned to it. */
  readonly #values = new Lists<string, Placed>();
  /** By function, the names that it declares. */
  readonly #locals = new Lists<AnyNode | undefined, string>();
  /** By function, what it returns. */
  readonly #results = new Lists<AnyNode | undefined, Placed>();
  /** By function, where it is called by its name. */
  readonly #calls = new Lists<AnyNode | undefined, Placed & { node: CallExpression }>();

  constructor(scripts: PageScripts) {
    this.#scripts = scripts;
    for (const tree of scripts.trees) fullAncestor(tree, (node, _state, ancestors) => this.#note(node, ancestors));
  }

  /** The parts of a built string that are left open, also inside a folder that was put together before. */
  variablesOf(placed: Placed, depth = 0): Placed[] {
    const strings = stringsOf(placed.node, this.#scripts);
    if (!strings.join().includes(VARIABLE)) return [];
    if (depth > DEEPEST || strings.every((text) => text === VARIABLE)) return [placed];
    const parts = isBuilt(placed.node)
      ? operandsOf(placed.node).map((node) => ({ ...placed, node }))
      : this.#sourcesOf(placed);
    return parts.flatMap((part) => this.variablesOf(part, depth + 1));
  }

  mayBeMade(starts: readonly Placed[]): boolean {
    const [ahead, seen] = [[...starts], new Set<AnyNode>()];
    for (const placed of ahead) {
      if (seen.has(placed.node)) continue;
      if (makesText(placed.node) || seen.add(placed.node).size > MOST_STEPS) return true;
      ahead.push(...this.#sourcesOf(placed).slice(0, MOST_STEPS));
    }
    return false;
  }

  #note(node: AnyNode, ancestors: readonly AnyNode[]): void {
    const place = <Node extends AnyNode>(value: Node): Placed & { node: Node } => ({
      node: value,
      within: ancestors.filter(isFunction),
    });
    if (node.type === 'VariableDeclarator') {
      this.#locals.add(ancestors.findLast(isFunction), nameOfHolder(node.id));
      if (node.init) this.#values.add(nameOfHolder(node.id), place(node.init));
    } else if (node.type === 'AssignmentExpression') this.#values.add(nameOfHolder(node.left), place(node));
    else if (node.type === 'Property') this.#values.add(nameOfHolder(node.key), place(node.value));
    else if (node.type === 'ArrowFunctionExpression' && node.expression) this.#results.add(node, place(node.body));
    else if (node.type === 'ReturnStatement' && node.argument) {
      this.#results.add(ancestors.findLast(isFunction), place(node.argument));
    } else if (node.type === 'CallExpression' && this.#called(node)) this.#calls.add(this.#called(node), place(node));
  }

  #called({ callee }: CallExpression): AnyNode | undefined {
    return this.#scripts.constants.get(nameOfHolder(callee));
  }

  /** The expressions whose values this one may pass on. */
  #sourcesOf({ node, within }: Placed): Placed[] {
    const here = (...nodes: AnyNode[]): Placed[] => nodes.map((each) => ({ node: each, within }));
    switch (node.type) {
      case 'ConditionalExpression':
        return here(node.consequent, node.alternate);
      case 'LogicalExpression':
        return here(node.left, node.right);
      case 'AssignmentExpression':
        return here(node.right);
      case 'Identifier':
        return this.#sourcesOfName(node.name, within);
      case 'MemberExpression':
        return node.computed ? here(node.object) : this.#values.of(nameOfHolder(node));
      case 'CallExpression': {
        const called = this.#called(node);
        const receiver = node.callee.type === 'MemberExpression' ? [node.callee.object] : [];
        return called && this.#results.has(called) ? this.#results.of(called) : here(...receiver, ...node.arguments);
      }
      default:
        // A function that is passed on, as to `map`, stands for its results.
        return this.#results.of(node);
    }
  }

  #sourcesOfName(name: string, within: Placed['within']): Placed[] {
    const placeIn = (each: AnyNode): number => ('params' in each ? each.params.map(nameOfHolder).indexOf(name) : -1);
    const scope = within.findLast((each) => placeIn(each) >= 0 || this.#locals.of(each).includes(name));
    if (!scope) return this.#values.of(name);
    const given = this.#calls.of(scope).flatMap((call): Placed[] => {
      const node = call.node.arguments[placeIn(scope)];
      return node ? [{ ...call, node }] : [];
    });
    return [...this.#values.of(name).filter((value) => value.within.includes(scope)), ...given];
  }
}

/** Those of the built strings that are `wanted`, and have a variable part which the script may make. */
export function withMadeParts(scripts: PageScripts, wanted: ReadonlySet<string>): Set<string> {
  const [flow, made] = [new Flow(scripts), new Set<string>()];
  forEachString(scripts, (text, node, ancestors) => {
    if (!wanted.has(text)) return;
    if (flow.mayBeMade(flow.variablesOf({ node, within: ancestors.filter(isFunction) }))) made.add(text);
  });
  return made;
}
