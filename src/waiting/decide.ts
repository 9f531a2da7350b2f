import type { Use } from '../facts/facts';
import { isCode } from '../files/paths';
import { componentOf, mayLoadEffect } from '../graph/components';
import { isDeclaredPure, isEffectEdge, ownEffectOf } from '../graph/effects';
import { hasModuleFlag } from '../graph/export-map';
import { isLikelyBarrel } from '../graph/likely-barrel';
import type { Edge, Module } from '../graph/module';
import { SAFETY } from '../settings/safety';
import { listNames } from './names';
import { heldSourcesOf, passesOn } from './running-code';

/** Why a `require` loads its module at once. explain.ts has the words for each. */
export type LoadReason =
  | 'not code'
  | 'mocked'
  | 'held'
  | 'no barrel'
  | 'installed'
  | 'used whole'
  | 'read at once'
  | 'needs this'
  | 'effect'
  | 'loaded'
  | 'unknown names';

export type Decision =
  /** `keys` are all of the module's names, where the importer lists them. */
  | { kind: 'wait'; use: Use; keys?: string[] }
  /** `use` is absent where the reason was found without it. */
  | { kind: 'load'; reason: LoadReason; use?: Use };

/** How things stand in a test file when a `require` is made. */
export interface State {
  isNative(module: Module): boolean;
  isMocked(module: Module): boolean;
  /** Whether all that the importer requires must load, as in a barrel that is imported for its effects. */
  isUrgent(edge: Edge): boolean;
  /** The module, once it has begun to run. */
  instanceOf(module: Module): { exports: unknown; loaded?: boolean } | undefined;
  /** Whether the module's top level is the code that is running now. */
  isAtTopLevel(module: Module): boolean;
  /** Whether a mock or a cycle may give a barrel's stars other names than its source says. */
  hasOtherNames(barrel: Module): boolean;
}

const load = (reason: LoadReason, use?: Use): Decision => ({ kind: 'load', reason, use });

/**
 * Whether the module of one `require` waits until it is read. It changes nothing. `findUse` tells what the importer does
 * with the module's object, or gives undefined where it may do anything. It is a function because it may parse.
 */
export function decide(edge: Edge, findUse: () => Use | undefined, state: State): Decision {
  const { from, target } = edge;
  const { settings } = from.project;
  if (target.kind !== 'file' || !isCode(target.path) || state.isNative(target)) return load('not code');
  if (state.isMocked(target)) return load('mocked');
  if (state.isUrgent(edge) || isHeldByUser(edge)) return load('held');
  if (settings.waits === 'barrels' && !isLikelyBarrel(target) && !passesOn(edge)) return load('no barrel');
  if (target.isInstalled && settings.choices.ignoreNodeModules) return load('installed');
  const use = findUse();
  if (!use) return load('used whole');

  const instance = state.instanceOf(target);
  if (instance) {
    // `exports.a = lib.a` would load a.js even though the barrel `lib` has run.
    const copiesWaitingNames = instance.loaded && target.isBarrel && !use.passes && copies(use);
    if (!copiesWaitingNames || !state.isAtTopLevel(from)) return load('loaded', use);
    return { kind: 'wait', use, keys: use.star && Object.keys(instance.exports as object) };
  }

  if (use.isInline && !isLikelyBarrel(target)) return load('read at once', use);
  // In `db.query()`, a method of CommonJS may need the real object as `this`.
  if (use.callsMethods && !use.interop && !hasModuleFlag(target)) return load('needs this', use);
  if (use.passes === 'module' && !state.isAtTopLevel(from)) return load('used whole', use);
  if (use.passes === 'namespace' && !hasModuleFlag(target)) return load('used whole', use);
  if (edge.isInner ? !isDeclaredPure(target) && runsInItsTurn(target) : isEffectEdge(edge)) return load('effect', use);
  if (!use.star && use.passes !== 'namespace') return { kind: 'wait', use };
  const keys = state.hasOtherNames(target) ? undefined : listNames(target, use.isTsc ? 'as-tsc' : 'sorted');
  return keys ? { kind: 'wait', use, keys } : load('unknown names', use);
}

/** Whether an importer copies values to its own exports: `exports.a = lib.a`. */
export const copies = (use: Use): boolean => use.star === 'copy' || !!use.copied;

/** Whether a module must run when plain Jest would run it, whatever the test file does. */
export function runsInItsTurn(module: Module): boolean {
  const { effects, hasEffects, hasMockCalls } = componentOf(module);
  if (!hasEffects || !SAFETY.keepsEffects) return false;
  // In `export * from './mock-api'; export * from './api'`, only running the barrel gives each line the mocks of its time.
  return hasMockCalls || (effects.has(module) && !!ownEffectOf(module)) || mayLoadEffect(module);
}

/** A bare import, a directive or an option asks for the module. */
function isHeldByUser({ from, request, compiledSource }: Edge): boolean {
  const held = heldSourcesOf(from);
  return held === 'all' || held.has(compiledSource) || from.project.isIgnored(request.source);
}
