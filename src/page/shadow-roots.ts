import { prototypeOf, wrapMethod } from './patch.js';

/** Tells `notice` of each shadow root that a script makes, closed ones too. */
export function watchShadowRoots(notice: (root: ShadowRoot) => void, realm: object = globalThis): void {
  wrapMethod(prototypeOf('Element', realm), 'attachShadow', (call, args: unknown[]) => {
    const root = call(...args) as ShadowRoot;
    notice(root);
    return root;
  });
}
