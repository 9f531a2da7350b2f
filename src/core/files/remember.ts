/** What `known` has under a key, which is worked out the first time. */
export function remember<K, V>(
  known: Pick<Map<K, V>, 'get' | 'has'> & { set(key: K, value: V): unknown },
  key: K,
  find: () => V,
): V {
  const stored = known.get(key) as V;
  if (stored !== undefined || known.has(key)) return stored;
  const value = find();
  known.set(key, value);
  return value;
}

/** Adds to the list that `lists` has under a key. */
export function addTo<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
