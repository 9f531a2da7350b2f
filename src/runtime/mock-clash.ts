import { starIndexOf, traceExport, type Hop } from '../graph/export-map';
import type { Module } from '../graph/module';
import { isObject } from './jest-types';
import type { Mocked } from './mocked';

/**
 * Where a clash between stars does not throw, a mock behind another star may be the one that gives the name.
 * A mock for which `exportsOf` has nothing is taken to have the names of the real module.
 */
export function mockMayClash(hops: Hop[], mocked: Mocked, exportsOf?: (mock: Module) => unknown): boolean {
  return hops.some(({ edge: { from: barrel }, name, isCopy }) => {
    if (barrel.namedExports.has(name) || (!isCopy && barrel.facts.format === 'module')) return false;
    return [...mocked.all()].some((module) => {
      if (module.territory !== barrel.territory || !starIndexOf(barrel).reachedBy.has(module)) return false;
      if (hops.some(({ edge }) => edge.target === module)) return starsGiving(barrel, name) > 1;
      const exports = exportsOf?.(module);
      return isObject(exports) ? name in exports : traceExport(module, name).kind !== 'missing';
    });
  });
}

function starsGiving(barrel: Module, name: string): number {
  const targets = new Set(barrel.facts.stars.map(({ from }) => barrel.edgeAt(from).target));
  return [...targets].filter((target) => traceExport(target, name).kind !== 'missing').length;
}
