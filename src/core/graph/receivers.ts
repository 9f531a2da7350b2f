import { findNearest, targetsOf } from './closure';
import { isStar, lastOf, traceExport } from './export-map';
import type { Module } from './module';

/**
 * Whether a function that is called as `barrel.first()` may read `this`. Imported directly, it would get its own module
 * as `this` in place of the barrel:
 *
 *     first.js:  export function first() { return this.second(); }     `second` is another file's
 */
export function mayReadThis(barrel: Module, name: string): boolean {
  const trace = traceExport(barrel, name);
  if (trace.kind !== 'found' && trace.kind !== 'local') return true;
  const origin = trace.kind === 'found' ? lastOf(trace.hops).edge.target : barrel;
  if (mayUseThis(origin)) return true;
  if (!barrel.project.policy.ships) return false;
  // In code that ships, all that the origin loads is searched too, since the function may be written in another module:
  // `export const first = makeMethod()`, or `export * from './unreadable'`.
  const sources = origin.edges.filter((edge) => edge.request.isEager || (origin !== barrel && isStar(edge)));
  return !!findNearest(targetsOf(sources), ({ edges }) => targetsOf(edges), mayUseThis);
}

function mayUseThis({ facts, path, isBuiltIn }: Module): boolean {
  const isUnread = facts.format === 'broken' || (facts.format === 'opaque' && !isBuiltIn && !path.endsWith('.json'));
  return isUnread || !!facts.usesThis;
}
