// Modules that can bear on a test that reads none of their names. Each answer is the end of a sentence about the module.
import { conductOf } from '../core/graph/conduct';
import { isEffectEdge } from '../core/graph/effects';
import type { Module } from '../core/graph/module';
import { describeFinding, verdictOf } from '../core/graph/verdict';
import { isManualMock, type ImportGraph } from './import-graph';
import { touchedBy } from './mocks';

/** Why a module loads even if its code is pure: an importer asks for its side effect, as with `import './register'`. */
export function whyItIsAskedFor(graph: ImportGraph, module: Module): string | undefined {
  const isAskedFor = graph.linksTo(module).some(({ edge }) => edge && isEffectEdge(edge));
  return isAskedFor ? 'is imported for its side effect' : undefined;
}

/**
 * Why loading a module may change what others see. A run lets an unknown module wait, as a wrong guess fails the test
 * and is put right by the second run. Nothing would put right a test file that is left out, so here unknown counts.
 */
export function whyNotPure(module: Module): string | undefined {
  const verdict = verdictOf(module);
  if (verdict.kind === 'effect') return describeFinding(verdict);
  if (verdict.kind === 'unknown') return `may have a side effect: it ${describeFinding(verdict)}`;
  if (module.facts.hasNoBoost) return 'has a no-boost directive';
  if ([module.path, ...conductOf(module).runs].some((file) => hasPureMark(module, file)))
    return 'may have a side effect in a call that is marked as pure';
  return [...touchedBy(module)].some(isManualMock) ? 'uses a manual mock as it loads' : undefined;
}

/** Whether a file has a `@__PURE__` comment or the like. Verdicts believe those, and selection does not. */
export const hasPureMark = ({ project: { store, files } }: Module, file: string): boolean =>
  store.search(file, 'pure marks', files, (text) => /[#@]__(?:PURE|NO_SIDE_EFFECTS)__/.test(text));
