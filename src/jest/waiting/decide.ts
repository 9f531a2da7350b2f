import type { Use } from '../../core/facts/facts';
import { isCode } from '../../core/files/paths';
import { componentOf, mayLoadEffect } from '../../core/graph/components';
import { isDeclaredPure } from '../../core/graph/declared';
import { isEffectEdge, ownEffectOf } from '../../core/graph/effects';
import { hasModuleFlag } from '../../core/graph/export-map';
import { isLikelyBarrel } from '../../core/graph/likely-barrel';
import type { Edge, Module } from '../../core/graph/module';
import { listNames } from './names';
import { forcedSourcesOf, passesOn } from '../../core/graph/running-code';

/** Why a `require` loads its module at once. explain.ts has the words for each. */
export type LoadReason =
  | 'not code'
  | 'mocked'
  | 'forced'
  | 'no barrel'
  | 'installed'
  | 'used whole'
  | 'counted helper'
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
export interface Situation {
  isNative(module: Module): boolean;
  isMocked(module: Module): boolean;
  /** Whether coverage counts the helpers that the compiler has put in a module. */
  countsHelpers(module: Module): boolean;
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
export function decide(edge: Edge, findUse: () => Use | undefined, situation: Situation): Decision {
  const { from, target } = edge;
  const { settings, policy } = from.project;
  if (target.kind !== 'file' || !isCode(target.path) || situation.isNative(target)) return load('not code');
  if (situation.isMocked(target)) return load('mocked');
  if (situation.isUrgent(edge) || isForcedByUser(edge)) return load('forced');
  if (policy.waits === 'barrels' && !isLikelyBarrel(target) && !passesOn(edge)) return load('no barrel');
  if (target.isInstalled && settings.choices.ignoreNodeModules) return load('installed');
  const use = findUse();
  if (!use) return load('used whole');
  // A view takes other branches of `__importDefault` or `__exportStar` than the module would.
  if ((use.interop || use.star) && situation.countsHelpers(from)) return load('counted helper', use);

  const instance = situation.instanceOf(target);
  if (instance) {
    // `exports.a = lib.a` would load a.js even though the barrel `lib` has run.
    const copiesWaitingNames = instance.loaded && target.isBarrel && !use.passes && copiesValues(use);
    if (!copiesWaitingNames || !situation.isAtTopLevel(from)) return load('loaded', use);
    return { kind: 'wait', use, keys: use.star && Object.keys(instance.exports as object) };
  }

  // `require('./math').add` reads at once, so a view would gain nothing. Of a barrel it still spares the siblings.
  if (use.isInline && !isLikelyBarrel(target)) return load('read at once', use);
  // In `db.query()`, a method of CommonJS may need the real object as `this`.
  if (use.callsMethods && !use.interop && !hasModuleFlag(target)) return load('needs this', use);
  // `exports.math = require('./math')` gets a PendingCopy, and only the end of a top level replaces one.
  if (use.passes === 'module' && !situation.isAtTopLevel(from)) return load('used whole', use);
  // For `export * as math` of CommonJS, the compiler's helper makes a new object from all of the module.
  if (use.passes === 'namespace' && !hasModuleFlag(target)) return load('used whole', use);
  // Within the project or a package, each module is judged for itself. Another package counts as one.
  const hasEffect = edge.isInner ? !isDeclaredPure(target) && runsInItsTurn(target) : isEffectEdge(edge);
  if (hasEffect) return load('effect', use);
  if (!use.star && use.passes !== 'namespace') return { kind: 'wait', use };
  // `export *` and `export * as` list the module's names, so its view must have them all.
  const keys = situation.hasOtherNames(target) ? undefined : listNames(target, use.isTsc ? 'as-tsc' : 'sorted');
  return keys ? { kind: 'wait', use, keys } : load('unknown names', use);
}

/** Whether an importer copies values to its own exports: `exports.a = lib.a`. */
export const copiesValues = (use: Use): boolean => use.star === 'copy' || !!use.copied;

/** Whether a module must run when plain Jest would run it, whatever the test file does. */
export function runsInItsTurn(module: Module): boolean {
  const { effects, hasEffects, hasMockCalls } = componentOf(module);
  if (!hasEffects) return false;
  // In `export * from './mock-api'; export * from './api'`, only running the barrel gives each line the mocks of its time.
  return hasMockCalls || (effects.has(module) && !!ownEffectOf(module)) || mayLoadEffect(module);
}

/** A bare import, a directive or an option asks for the module. */
function isForcedByUser({ from, request, compiledSource }: Edge): boolean {
  const forced = forcedSourcesOf(from);
  return forced === 'all' || forced.has(compiledSource) || from.project.isIgnored(request.source);
}
