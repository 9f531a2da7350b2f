import { originOf } from '../../core/graph/export-map';
import { moduleAt, type Edge, type Module } from '../../core/graph/module';
import { verdictOf } from '../../core/graph/verdict';
import { culpritFor, describeChain, describeVerdict, type ShowPath } from '../../core/messages/verdicts';
import type { Plan } from '../../core/plan/plan';

/**
 * The modules whose verdicts bear on one import, in this order: the imported module, those that declare its names, and
 * those that its plan loads or is kept for.
 */
export function modulesBehind({ target }: Edge, names: string[] | undefined, plan: Plan): Module[] {
  const origins = target.isBarrel ? (names ?? []).flatMap((name) => originOf(target, name) ?? []) : [];
  const kept = plan.kind === 'keep' && plan.reason.code === 'effect' ? [plan.reason.file] : [];
  const files = plan.kind === 'direct' ? plan.loads.map(({ file }) => file) : kept;
  const blamed = files
    .filter((file) => target.project.files.isFile(file))
    .map((file) => culpritFor(moduleAt(target.project, file)));
  return [target, ...origins, ...blamed].filter(({ kind }) => kind === 'file');
}

/** A module's verdict, with the calls behind it below. */
export const verdictToLines = (module: Module, show: ShowPath): string[] => [
  describeVerdict(module, show),
  ...describeChain(verdictOf(module), show).map((line) => `  ${line}`),
];
