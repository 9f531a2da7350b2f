import { oncePerModule, type Module } from '../../core/graph/module';
import { importedBy } from '../component-files';

/**
 * All that loading a barrel as written leads to. Another package counts as one module. The barrel itself is among them
 * only if one of them imports it.
 */
export const modulesBehind = oncePerModule((barrel): ReadonlySet<Module> => {
  const behind = new Set(importedBy(barrel));
  for (const module of behind) {
    if (module.packageFolder === barrel.packageFolder) for (const target of importedBy(module)) behind.add(target);
  }
  return behind;
});

export const ownFilesBehind = (barrel: Module): string[] =>
  barrel.isOwn ? [...modulesBehind(barrel)].filter(({ isOwn }) => isOwn).map(({ path }) => path) : [];
