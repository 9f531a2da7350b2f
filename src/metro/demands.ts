import { addTo } from '../core/files/remember';
import type { Demand } from './trim';
import type { Modules } from './metro-types';
import type { Reply, NameRead } from './protocol';

/**
 * What the modules of a bundle read from each barrel, by the barrel's path. A barrel of which they may read anything is
 * not listed.
 */
export function findDemands(
  entries: string[],
  modules: Modules,
  replyOf: (file: string) => Reply | undefined,
): Map<string, Demand> {
  const importers = new Map<string | undefined, [importer: string, source: string][]>();
  for (const [file, { dependencies }] of modules) {
    for (const { absolutePath, data } of dependencies.values()) addTo(importers, absolutePath, [file, data.name]);
  }
  const useOf = (importer: string, source: string, name?: string): NameRead | undefined =>
    replyOf(importer)?.uses?.find((use) => use.source === source && use.name === name);

  const demandOf = (barrel: string): Demand | undefined => {
    const demand: Demand = { names: new Set(), methods: new Set() };
    const seen = new Set<NameRead>();
    /**
     * Adds to `demand` what the importers of `file` read from the barrel's object, and tells whether all their uses are
     * known. That object is at first the module `file` itself. Where a module passes it on, it is that module's export
     * `name`:
     *
     *     // file.js
     *     export * as name from './barrel';
     */
    const collect = (file: string, name?: string): boolean =>
      !entries.includes(file) &&
      (importers.get(file) ?? []).every(([importer, source]) => {
        const moduleUse = useOf(importer, source);
        if (!moduleUse) return false;
        if (name !== undefined) {
          // A module that is passed on once more, or is `this` in `file.method()`, may have `name` read unseen.
          if (moduleUse.exportedAs.length + moduleUse.methods.length > 0) return false;
          if (!moduleUse.names.includes(name)) return true;
        }
        const use = useOf(importer, source, name);
        if (!use) return false;
        if (seen.has(use)) return true;
        seen.add(use);
        for (const member of use.names) demand.names.add(member);
        for (const member of use.methods) demand.methods.add(member);
        return use.exportedAs.every((as) => collect(importer, as));
      });
    return collect(barrel) ? demand : undefined;
  };

  const demands = new Map<string, Demand>();
  for (const file of modules.keys()) {
    const demand = replyOf(file)?.isBarrel && demandOf(file);
    if (demand) demands.set(file, demand);
  }
  return demands;
}
