import { isJudgedByCode } from '../../core/graph/declared';
import type { Edge } from '../../core/graph/module';
import { isVouchedImport } from '../../core/graph/pure-calls';
import { verdictOf } from '../../core/graph/verdict';
import type { ShowPath } from '../../core/messages/describe';
import type { LeftOut } from '../left-out';

/** Why it is safe that a module is not in the bundle, as the end of a sentence about it. */
export function whyLeftOut(one: LeftOut, all: Map<string, LeftOut>, isInlined: boolean, show: ShowPath): string {
  const verdict = verdictOf(one.module);
  if (verdict.kind === 'pure') return verdict.because;
  // The module is not pure by itself, so this goes up through its importers to one that is marked as pure.
  for (let link: LeftOut | undefined = one; link; link = all.get(link.importer.path)) {
    const { module, importer } = link;
    if (!isJudgedByCode(importer))
      return `is loaded through ${show(importer.path)}, which is marked as pure with its imports`;
    const isVouched = (edge: Edge): boolean => edge.target === module && isVouchedImport(edge);
    if (importer.edges.some(isVouched)) return `is loaded through ${show(module.path)}, whose calls are marked as pure`;
  }
  if (isInlined) return 'never runs: inline requires load it only for an export that is never used';
  return `is loaded only through ${show(one.importer.path)}`;
}
