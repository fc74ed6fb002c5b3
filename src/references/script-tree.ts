import { parse, type AnyNode, type Program } from 'acorn';

/** `undefined` if it is no script, or newer than the parser. */
export function parseScript(text: string): Program | undefined {
  for (const sourceType of ['script', 'module'] as const) {
    try {
      // The text of an event handler is the body of a function.
      return parse(text, { ecmaVersion: 'latest', sourceType, allowReturnOutsideFunction: true });
    } catch {
      // It may be of the other kind.
    }
  }
  return undefined;
}

/** `base` for `base` and for `settings.base`. Empty for anything that is no name. */
export function nameOfHolder(node: AnyNode | null | undefined): string {
  const last = node?.type === 'MemberExpression' && !node.computed ? node.property : node;
  return last?.type === 'Identifier' ? last.name : '';
}

/** `undefined` unless the node is a string that is written out. */
export function textOfLiteral(node: AnyNode | undefined): string | undefined {
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}
