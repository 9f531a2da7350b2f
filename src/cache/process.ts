/** The package's only state that outlives a call: what is worth working out once per process, by kind and key. */
import { remember } from '../files/remember';
const processCache = new Map<string, unknown>();

export function cached<T>(kind: string, key: string, create: () => T): T {
  const id = `${kind}\0${key}`;
  return remember(processCache, id, () => create()) as T;
}
