import type { AnyNode, Program } from 'acorn';
import { full } from 'acorn-walk';
import { groupBy } from '../lists.js';
import { nameOfHolder } from './script-tree.js';

/** By the name of each parameter, its argument. */
type Call = ReadonlyMap<string, AnyNode | undefined>;

const MOST_CALLS = 100;

/** What the names in some scripts are set to, and how their functions are called. Scopes are not told apart. */
export class ScriptNames {
  /** `undefined` for a name that is set more than once. */
  readonly #values = new Map<string, AnyNode | undefined>();
  /** By function. */
  readonly #calls = new Map<AnyNode, Call[]>();

  constructor(trees: readonly Program[]) {
    const calls: { name: string; given: readonly AnyNode[] }[] = [];
    for (const tree of trees) {
      full(tree, (node) => {
        if (node.type === 'VariableDeclarator') this.#define(node.id, node.init);
        else if (node.type === 'AssignmentExpression') this.#define(node.left, node.right);
        else if (node.type === 'Property' || node.type === 'MethodDefinition') this.#define(node.key, node.value);
        else if (node.type === 'FunctionDeclaration') this.#define(node.id, node);
        else if ('callee' in node) calls.push({ name: nameOfHolder(node.callee), given: node.arguments });
      });
    }
    for (const [name, ofName] of groupBy(calls, (call) => call.name)) {
      const called = this.constantOf(name);
      if (!called || !('params' in called)) continue;
      const callOf = (given: readonly AnyNode[]): Call =>
        new Map(called.params.map((parameter, index) => [nameOfHolder(parameter), given[index]]));
      this.#calls.set(
        called,
        ofName.slice(0, MOST_CALLS).map(({ given }) => callOf(given)),
      );
    }
  }

  constantOf(name: string): AnyNode | undefined {
    return this.#values.get(name);
  }

  /** The calls of the innermost of these nodes that is a function, and is called by its name. */
  callsAround(ancestors: readonly AnyNode[]): Call[] {
    const called = ancestors.findLast((node) => this.#calls.has(node));
    return (called && this.#calls.get(called)) ?? [];
  }

  #define(holder: AnyNode | null, value: AnyNode | null | undefined): void {
    const name = nameOfHolder(holder);
    if (name && value) this.#values.set(name, this.#values.has(name) ? undefined : value);
  }
}
