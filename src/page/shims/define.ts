/** Adds a member that the browser lacks, as the browser would have: writable, and hidden from loops. */
export function define(owner: object | undefined, name: string, value: unknown): void {
  if (owner && !(name in owner)) Object.defineProperty(owner, name, { value, writable: true, configurable: true });
}
