import { addTo } from '../../files/remember';
import type { Demand } from '../../plan/trim';
import type { Modules } from './metro-types';
import type { Report, Use } from './protocol';

/** What the modules of a bundle read from each barrel. A barrel of which they may read anything is left out. */
export function findDemands(
  entries: string[],
  modules: Modules,
  reportOf: (file: string) => Report | undefined,
): Map<string, Demand> {
  const importers = new Map<string | undefined, [importer: string, source: string][]>();
  for (const [file, { dependencies }] of modules) {
    for (const { absolutePath, data } of dependencies.values()) addTo(importers, absolutePath, [file, data.name]);
  }
  const useOf = (importer: string, source: string, name?: string): Use | undefined =>
    reportOf(importer)?.uses?.find((use) => use.source === source && use.name === name);

  const demandOf = (barrel: string): Demand | undefined => {
    const demand: Demand = { names: new Set(), methods: new Set() };
    const seen = new Set<Use>();
    /** The barrel's object is the module `file`, or its export `name`. Tells whether every use of it is known. */
    const collect = (file: string, name?: string): boolean =>
      !entries.includes(file) &&
      (importers.get(file) ?? []).every(([importer, source]) => {
        const whole = useOf(importer, source);
        if (!whole) return false;
        if (name !== undefined && whole.exportedAs.length + whole.methods.length > 0) return false;
        if (name !== undefined && !whole.names.includes(name)) return true;
        const use = useOf(importer, source, name);
        if (!use || seen.has(use)) return !!use;
        seen.add(use);
        for (const member of use.names) demand.names.add(member);
        for (const member of use.methods) demand.methods.add(member);
        return use.exportedAs.every((as) => collect(importer, as));
      });
    return collect(barrel) ? demand : undefined;
  };

  const demands = new Map<string, Demand>();
  for (const file of modules.keys()) {
    const demand = reportOf(file)?.isBarrel && demandOf(file);
    if (demand) demands.set(file, demand);
  }
  return demands;
}
