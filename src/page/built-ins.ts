/**
 * Libraries such as Prototype.js replace methods of the language's own types with others that behave differently. The
 * build gives each of our programs the browser's own `Array.from`, `Object.keys` and the like. This does the same for
 * `list.map` and `text.includes`, in calls during which none of the work's code runs.
 */
type Methods = Record<string, (...args: never[]) => unknown>;

interface Method {
  owner: object;
  name: string;
  value: unknown;
}

const NATIVES = [Array.prototype, String.prototype, Function.prototype].flatMap((owner: object): Method[] =>
  Object.getOwnPropertyNames(owner).flatMap((name) => {
    const value: unknown = Object.getOwnPropertyDescriptor(owner, name)?.value;
    return typeof value === 'function' ? { owner, name, value } : [];
  }),
);

function swap(list: Method[]): Method[] {
  const before: Method[] = [];
  for (const { owner, name, value } of list) {
    const present: unknown = Reflect.get(owner, name);
    if (present !== value && Reflect.set(owner, name, value)) before[before.length] = { owner, name, value: present };
  }
  return before;
}

export function withBuiltIns<T extends Methods>(methods: T): T {
  const guarded = Object.entries(methods).map(([name, method]) => [
    name,
    (...args: never[]) => {
      const ofWork = swap(NATIVES);
      try {
        return method(...args);
      } finally {
        swap(ofWork);
      }
    },
  ]);
  return Object.fromEntries(guarded) as T;
}
