import type { AnyNode, Program } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import { groupBy } from '../lists.js';
import { nameOfHolder, parseScript } from './script-tree.js';

/** One way in which a function comes to run. */
export interface Call {
  /** By the name of each parameter, its argument. */
  given: ReadonlyMap<string, AnyNode | undefined>;
  /** A call of the function in which this call stands, and so what its arguments' own names stand for. */
  outer?: Call;
}

interface CallSite {
  name: string;
  arguments: readonly AnyNode[];
  /** The functions that it stands in, the outermost first. */
  within: AnyNode[];
}

const MOST_CALLS = 100;
const DEEPEST = 3;

/** Scripts that share their names, as those of one page do. Scopes are not told apart. */
export class PageScripts {
  readonly trees: readonly Program[];
  /** What each name is set to. `undefined` if it is set more than once. */
  readonly constants = new Map<string, AnyNode | undefined>();
  /** By the function that is called. */
  readonly #sites = new Map<AnyNode, CallSite[]>();

  constructor(texts: readonly string[]) {
    this.trees = texts.flatMap((text) => parseScript(text) ?? []);
    const sites: CallSite[] = [];
    for (const tree of this.trees) {
      fullAncestor(tree, (node, _state, ancestors) => {
        if (node.type === 'VariableDeclarator') this.#define(node.id, node.init);
        else if (node.type === 'AssignmentExpression') this.#define(node.left, node.right);
        else if (node.type === 'Property' || node.type === 'MethodDefinition') this.#define(node.key, node.value);
        else if (node.type === 'FunctionDeclaration') this.#define(node.id, node);
        else if ('callee' in node) {
          const within = ancestors.filter((each) => 'params' in each);
          sites.push({ name: nameOfHolder(node.callee), arguments: node.arguments, within });
        }
      });
    }
    for (const [name, ofName] of groupBy(sites, (site) => site.name)) {
      const called = this.constants.get(name);
      if (called) this.#sites.set(called, ofName);
    }
  }

  /** The calls of the innermost of these nodes that is a function, and is called by its name. */
  callsAround(nodes: readonly AnyNode[], depth = 1): Call[] {
    const called = nodes.findLast((node) => this.#sites.has(node));
    if (!called || !('params' in called) || depth > DEEPEST) return [];
    const calls: Call[] = [];
    for (const site of this.#sites.get(called) ?? []) {
      if (calls.length >= MOST_CALLS) break;
      const given = new Map(called.params.map((parameter, index) => [nameOfHolder(parameter), site.arguments[index]]));
      calls.push({ given }, ...this.callsAround(site.within, depth + 1).map((outer) => ({ given, outer })));
    }
    return calls;
  }

  #define(holder: AnyNode | null, value: AnyNode | null | undefined): void {
    const name = nameOfHolder(holder);
    if (name && value) this.constants.set(name, this.constants.has(name) ? undefined : value);
  }
}
