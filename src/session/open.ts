import { cached } from '../cache/process';
import { FactsStore } from '../facts/store';
import { remember } from '../files/remember';
import type { Settings } from '../settings/settings';
import { Workspace, type CreateResolver } from './workspace';

/** `resolution` is whatever tells this host's resolver from another one. */
export function openWorkspace(settings: Settings, resolution: unknown, createResolver: CreateResolver): Workspace {
  return cached('workspace', JSON.stringify([settings, resolution]), () => {
    return new Workspace(settings, createResolver, openStore(settings));
  });
}

/** Facts do not depend on settings, so all workspaces of a project share them. */
export function openStore(
  { root, cacheDirectory }: Pick<Settings, 'root' | 'cacheDirectory'>,
  Store = FactsStore,
): FactsStore {
  const stores = cached('stores', '', () => {
    const all = new Map<string, FactsStore>();
    process.once('exit', () => all.forEach((store) => store.save(true)));
    return all;
  });
  const key = `${root}\0${cacheDirectory}\0${Store.name}`;
  const store = remember(stores, key, () => new Store(root, cacheDirectory));
  return store;
}
