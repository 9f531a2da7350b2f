/** What `known` has under a key, which is worked out the first time. */
export function remember<K, V>(
  known: Pick<Map<K, V>, 'get' | 'has'> & { set(key: K, value: V): unknown },
  key: K,
  find: () => V,
): V {
  let value = known.get(key) as V;
  if (value === undefined && !known.has(key)) known.set(key, (value = find()));
  return value;
}

/** Adds to the list that `lists` has under a key. */
export function addTo<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}
