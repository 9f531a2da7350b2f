import type { Module } from '../../core/graph/module';
import { addObjections } from '../survey/objections';
import type { Survey, Surveyor } from '../survey/survey';
import type { Progress } from '../terminal';
import { ProjectChecks } from './format/format';
import { mergeNewImports } from './merge-imports';
import { planPruning, type Pruning } from './prune/prune';
import { rewriteUntilSettled, surveyDrafts, type Rewrite } from './rewrite';

interface Drafted extends Rewrite {
  pruning: Pruning;
  warnings: string[];
}

/** Works out every change in memory, and leaves out those that the project's linter or formatter would not accept. */
export async function draftChanges(surveyor: Surveyor, prunes: boolean, progress: Progress): Promise<Drafted> {
  const { files, show } = surveyor;
  const checks = new ProjectChecks(files, show, progress);
  for (;;) {
    const rewrite = rewriteUntilSettled(surveyor);
    const settledDrafts = new Map(files.drafts);
    progress.tick('Looking for what still names a barrel');
    const imported = new Set(rewrite.first.barrelImports.map(({ edge }) => edge.target.path));
    const frozen = new Set([...surveyor.objections].flatMap(([file, { sources }]) => (sources ? [] : file)));
    const pruning: Pruning = prunes
      ? planPruning(rewrite.last.modules, imported, frozen, show)
      : { unused: [], flattened: new Map(), kept: new Map() };
    for (const [file, text] of pruning.flattened) files.edit(file, () => text);

    const unused = new Set(pruning.unused);
    const changedModules = (): Module[] =>
      surveyor.modules().filter(({ path }) => files.drafts.has(path) && !unused.has(path));
    for (const module of changedModules())
      files.edit(module.path, (text) => mergeNewImports(module, files.originalOf(module.path), text));
    if (addObjections(surveyor.objections, await checks.apply(changedModules()))) {
      files.discard();
      continue;
    }
    // The imports that stay are reported by line, and those lines may have moved.
    const hasMoved = [...files.drafts].some(([file, { after }]) => after !== settledDrafts.get(file)?.after);
    const last: Survey = hasMoved ? surveyDrafts(surveyor) : rewrite.last;
    return { ...rewrite, last, pruning, warnings: [...rewrite.first.warnings, ...checks.warnings] };
  }
}
