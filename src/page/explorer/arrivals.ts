/** Finds the elements that have certain attributes, and after the first time searches only where the document has changed. */

/** With more changes than this, one search of everything is quicker. */
const MOST_CHANGES = 200;

export class Arrivals {
  readonly #attributes: string[];
  readonly #selector: string;
  readonly #observer = new MutationObserver((records) => this.#note(records));
  /** `undefined` while changes are not being followed. */
  #changed: Set<Node> | undefined;

  constructor(attributes: string[]) {
    this.#attributes = attributes;
    this.#selector = attributes.map((name) => `[${name}]`).join();
  }

  /** All that have come or got such an attribute since the last call, and perhaps some others that have one. */
  take(shadowRoots: Iterable<ShadowRoot>): Element[] {
    this.#note(this.#observer.takeRecords());
    // A node from another frame is no instance of this one's Element.
    const changed = [...(this.#changed ?? document.childNodes)].filter(
      (node): node is Element => node.nodeType === Node.ELEMENT_NODE && node.isConnected,
    );
    this.#changed = new Set();
    this.#observer.observe(document, { subtree: true, childList: true, attributeFilter: this.#attributes });
    return [
      ...changed.filter((element) => element.matches(this.#selector)),
      ...[...changed, ...shadowRoots].flatMap((root) => [...root.querySelectorAll(this.#selector)]),
    ];
  }

  #note(records: readonly MutationRecord[]): void {
    for (const { type, target, addedNodes } of records) {
      if (!this.#changed) return;
      for (const node of type === 'attributes' ? [target] : addedNodes) this.#changed.add(node);
      if (this.#changed.size <= MOST_CHANGES) continue;
      this.#changed = undefined;
      this.#observer.disconnect();
    }
  }
}
