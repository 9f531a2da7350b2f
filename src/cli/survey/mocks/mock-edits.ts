import type { Edge, Module } from '../../../core/graph/module';
import { splitByteOrderMark } from '../../project/source-text';
import type { BarrelImport } from '../barrel-imports';
import type { SourceProject } from '../source-project';
import { spell } from '../../../core/plan/spell';
import type { Edit } from '../../project/text-edits';
import { editForMove } from './move-text';
import type { Move } from './moves';
import type { SourceMocks } from './source-mocks';

/** A mock call that moves from a barrel to its origins. */
export interface MockEdit {
  file: string;
  edit: Edit;
  barrel: string;
  /** Nothing changes that the test can see. */
  isExact: boolean;
  /** False for a helper or a setup file, whose mock any test may have. */
  isInTestFile: boolean;
}

/** Undefined where the mock must stay after all: the imports that it serves stay, or no path can be written. */
export function mockEditFor(
  move: Move,
  barrelImports: BarrelImport[],
  mocks: SourceMocks,
  project: SourceProject,
): MockEdit | undefined {
  const { file, target: barrel } = move.site;
  const direct = barrelImports.filter(({ plan }) => plan.kind === 'direct');
  const passesBarrel = ({ edge, plan }: BarrelImport): boolean =>
    plan.kind === 'direct' &&
    mocks.canLoad(move.site, edge.from) &&
    plan.origins.some(({ barrels }) => barrels.includes(barrel.path));
  const isRewritten = ({ from }: Edge): boolean =>
    direct.some(({ edge }) => edge.from === from && edge.target === barrel);
  // A partial mock, one with `...actual`, is worth moving once any import is direct: those that stay get the origin's
  // mock through the barrel. A whole mock keeps the real barrel from loading, so there every import must be direct.
  const isPartial = !!move.site.replacedNames;
  const suitsImports = isPartial ? direct.some(passesBarrel) : move.readers.every(isRewritten);
  if (!suitsImports && !project.scope.movesInexactMocks) return undefined;

  const start = file.edgeTo(move.call.source, 'import');
  const paths = new Map<Module, string>();
  for (const { edge } of move.hops.values()) {
    const spelt = spell(project.naming, start, edge);
    if (typeof spelt !== 'string') return undefined;
    paths.set(edge.target, spelt);
  }
  return {
    file: file.path,
    edit: editForMove(move, paths, splitByteOrderMark(project.drafts.exactText(file.path))[1]),
    barrel: barrel.path,
    isExact: move.isExact && (suitsImports || isPartial),
    isInTestFile: mocks.isTestFile(file),
  };
}
