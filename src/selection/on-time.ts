// Modules that can bear on a test that reads none of their names. Each answer is the end of a sentence about the module.
import { effectOf, isEffectEdge } from '../graph/effects';
import type { Module } from '../graph/module';
import { describeFinding, verdictOf } from '../graph/verdict';
import { isManualMock, type ImportGraph } from './import-graph';
import { touchedBy } from './mocks';

/** Why a module does not wait in a run. */
export function whyItRuns(graph: ImportGraph, module: Module): string | undefined {
  return effectOf(module) ?? whyItIsAskedFor(graph, module);
}

/** Why a module loads even if its code is pure: an importer asks for its effect, as with `import './register'`. */
export function whyItIsAskedFor(graph: ImportGraph, module: Module): string | undefined {
  const isAskedFor = graph.linksTo(module).some(({ edge }) => edge && isEffectEdge(edge));
  return isAskedFor ? 'is imported for its effect' : undefined;
}

/**
 * Why loading a module may change what others see. A run lets an unknown module wait, as a wrong guess fails the test
 * and is put right by the second run. Nothing would put right a test file that is left out, so here unknown counts.
 */
export function whyNotPure(module: Module): string | undefined {
  const verdict = verdictOf(module);
  if (verdict.kind === 'effect') return describeFinding(verdict);
  if (verdict.kind === 'unknown') return `may have an effect: it ${describeFinding(verdict)}`;
  if (module.facts.hasNoBoost) return 'has a no-boost directive';
  return [...touchedBy(module)].some(isManualMock) ? 'uses a manual mock as it loads' : undefined;
}
