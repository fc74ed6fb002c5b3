/** Ways to keep a result that is costly to work out. */

/** Has `compute` run once for each object. Its result is kept for as long as the object lives. */
export function oncePer<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as V;
  };
}

/** Keeps the results for the `size` keys that were last asked for. */
export function keepingRecent<K, V>(size: number): (key: K, compute: () => V) => V {
  const results = new Map<K, V>();
  return (key, compute) => {
    const result = results.has(key) ? (results.get(key) as V) : compute();
    // A map holds its keys in the order in which they were added.
    results.delete(key);
    results.set(key, result);
    for (const oldest of [...results.keys()].slice(0, -size)) results.delete(oldest);
    return result;
  };
}
