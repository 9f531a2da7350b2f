// The words for what decide.ts decides.
import { mayLoadEffect } from '../../core/graph/components';
import { entryEffectOf, ownEffectOf } from '../../core/graph/effects';
import type { Edge } from '../../core/graph/module';
import { hasNoBoost } from '../../core/graph/declared';
import { decide, type LoadReason, type Situation } from './decide';

/** A test file that has loaded and mocked nothing. */
const AT_START: Situation = {
  isNative: () => false,
  isMocked: () => false,
  countsHelpers: () => false,
  isUrgent: () => false,
  instanceOf: () => undefined,
  isAtTopLevel: () => true,
  hasOtherNames: () => false,
};

/**
 * Why an import's module does not wait until it is read, whatever the test file does, as the end of a sentence about
 * it. `names` are the exports that the importer uses, or undefined where it uses the module as a whole.
 */
export function whyOnTime(edge: Edge, names: readonly string[] | undefined): string | undefined {
  // An effect is the better thing to report, as no other way of importing would help. So it is asked about first.
  const byNames = decide(edge, () => ({ names: [...(names ?? [])] }), AT_START);
  const decision = byNames.kind === 'wait' && !names ? decide(edge, () => undefined, AT_START) : byNames;
  return decision.kind === 'load' ? describeLoad(decision, edge) : undefined;
}

/** Why a module loads at once, as the end of a sentence about it. */
export function describeLoad({ reason }: { reason: LoadReason }, edge: Edge): string {
  const { target } = edge;
  switch (reason) {
    case 'not code':
      if (target.kind === 'missing') return 'cannot be found';
      return target.kind === 'external' ? 'is built into Node, or is a manual mock' : 'is not JavaScript or TypeScript';
    case 'mocked':
      return 'is mocked';
    case 'forced':
      return describeForced(edge) ?? 'is imported by a module whose imports must all load';
    case 'no barrel':
      return 'is not a barrel, and only modules behind a barrel are loaded lazily';
    case 'installed':
      return 'is installed, and ignoreNodeModules is on';
    case 'used whole':
      return describeForced(edge) ?? 'is used as a whole, not by the names of its exports';
    case 'counted helper':
      return "is passed to a compiler's helper, which counts for coverage since the importer has no source map";
    case 'read at once':
      return 'is used as soon as it is required';
    case 'needs this':
      return 'is CommonJS whose methods are called, and may need it as `this`';
    case 'effect':
      return describeEffect(edge);
    case 'loaded':
      return 'has loaded already, or is in a cycle or uses a mock that needs it now';
    case 'unknown names':
      return 'is re-exported with export *, and its names are known only once it has run';
  }
}

/** Undefined unless the user has asked for the module: by a directive, an option or a bare import. */
function describeForced(edge: Edge): string | undefined {
  const { from, request } = edge;
  if (hasNoBoost(edge)) return 'is imported under a no-boost directive';
  if (from.project.isIgnored(request.source)) return 'is imported by a path that importIgnorePatterns matches';
  const isBare = from.facts.requests.some(({ source, isBare }) => isBare && source === request.source);
  return isBare ? 'is imported for its side effects' : undefined;
}

function describeEffect({ target, isInner }: Edge): string {
  const effect = isInner ? ownEffectOf(target) : entryEffectOf(target);
  if (effect) return effect;
  if (!isInner) return 'is imported for its side effects';
  return mayLoadEffect(target) ? 'conditionally requires a module with a side effect' : 'leads to a call of jest.mock';
}
