/** Keeps what was worked out from an element and its contents, until something in them changes. */

/** With more changes than this, it is quicker to forget everything. */
const MOST_CHANGES = 200;

export class SubtreeMemo<T> {
  readonly #compute: (element: Element) => T;
  readonly #watch: MutationObserverInit;
  readonly #observer = new MutationObserver((records) => this.#forget(records));
  /** Only elements of the document's own tree are in it, since only their changes are seen. `undefined` while none are followed. */
  #values: WeakMap<Node, T> | undefined;
  #changes = 0;

  /** `compute` may read the nodes in an element, their text if `text` is set, and the `attributes` named. */
  constructor(compute: (element: Element) => T, { attributes, text }: { attributes: string[]; text: boolean }) {
    this.#compute = compute;
    this.#watch = { subtree: true, childList: true, characterData: text, attributeFilter: attributes };
  }

  /** Must be called before `get`, whenever the work has had a turn. */
  catchUp(): void {
    this.#forget(this.#observer.takeRecords());
    this.#changes = 0;
    if (this.#values) return;
    this.#values = new WeakMap();
    this.#observer.observe(document, this.#watch);
  }

  get(element: Element): T {
    const known = this.#values?.get(element);
    if (known !== undefined) return known;
    const value = this.#compute(element);
    if (element.getRootNode() === document) this.#values?.set(element, value);
    return value;
  }

  #forget(records: readonly MutationRecord[]): void {
    const values = this.#values;
    if ((this.#changes += records.length) > MOST_CHANGES) {
      this.#values = undefined;
      return this.#observer.disconnect();
    }
    for (const { target, removedNodes } of records) {
      for (let node: Node | null = target; node; node = node.parentNode) values?.delete(node);
      // What happens to them outside the document goes unseen.
      for (const node of removedNodes) {
        values?.delete(node);
        for (const inner of (node as Partial<Element>).querySelectorAll?.('*') ?? []) values?.delete(inner);
      }
    }
  }
}
