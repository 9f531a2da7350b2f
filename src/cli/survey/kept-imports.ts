import { moduleAt, type Edge, type Module } from '../../core/graph/module';
import { verdictOf } from '../../core/graph/verdict';
import type { Explanation, ShowPath } from '../../core/messages/describe';
import type { Reason } from '../../core/plan/plan';
import { wordsFor, type WordedReason } from '../project/reasons';
import type { BarrelImport } from './barrel-imports';
import { SourceMocks } from './mocks/source-mocks';
import { STYLE_ORDER } from './objections';
import { isExample } from './spelling';

/** The remedy for an import that stays for a mock which can move, though not exactly. */
export const MOVE_MOCKS = 'pass --move-mocks, and run the test files that it lists';

export interface KeptImport {
  file: string;
  line: number;
  source: string;
  /** The barrel is in an installed package, and not the project's to remove. */
  installed: boolean;
  reason: WordedReason;
}

export function listKeptImports(barrelImports: BarrelImport[], show: ShowPath): KeptImport[] {
  return barrelImports.flatMap((barrelImport) => {
    const { edge, line, plan } = barrelImport;
    if (plan.kind !== 'keep') return [];
    const reason = whyKept(barrelImport, plan.reason, show);
    return {
      file: show(edge.from.path),
      line,
      source: edge.request.source,
      installed: edge.target.isInstalled,
      reason,
    };
  });
}

/** The words that every command has for a reason, but with what a user of `fix` can do about it. */
export function whyKept(
  { edge, planner: { mocks, project, routes } }: BarrelImport,
  reason: Reason,
  show: ShowPath,
): WordedReason {
  const worded = wordsFor(reason, edge, show, routes.naming);
  if (reason.code === 'mocked' && mocks instanceof SourceMocks) {
    const canMove = mocks.hasInexactMove(moduleAt(project, reason.by), moduleAt(project, reason.file));
    return canMove ? { ...worded, remedy: MOVE_MOCKS } : worded;
  }
  if (reason.code === 'lint' && reason.detail.endsWith(STYLE_ORDER))
    return { ...worded, remedy: 'if their order does not matter, pass --ignore-style-order' };
  if (reason.code === 'effect' && edge.target.isOwn) {
    const module = moduleAt(project, reason.file);
    const isVouchable =
      module.isInstalled || (project.files.isFile(module.path) && verdictOf(module).kind === 'unknown');
    const remedy = 'if that can be skipped, mark it as pure with --pure-calls, or with "sideEffects" in package.json';
    return isVouchable ? { ...worded, remedy } : worded;
  }
  return reason.code === 'private'
    ? { code: reason.code, ...whyNoPublicPath(edge, moduleAt(project, reason.file), show) }
    : worded;
}

/** Why `target` cannot be named in place of the barrel. What to do depends on whose package it is in. */
function whyNoPublicPath(edge: Edge, target: Module, show: ShowPath): Explanation {
  const name = target.package?.manifest.name ?? 'its package';
  const why = `a direct import of ${show(target.path)}, or of what it re-exports, would need a private path into ${name}`;
  if (target.isInstalled)
    return { why, remedy: 'keep the import. Under Jest, Vitest and Metro the plugin needs no public path' };
  if (target.package !== edge.from.package)
    return { why, remedy: `keep the import, or add a path for that file to the "exports" of ${name}` };
  // What is left is a package that imports itself by name: `import { a } from 'kit'` in a file of kit.
  if (isExample(edge.from)) return { why: `an example imports ${name} as its users do` };
  return {
    why: `${name} imports its own build, ${show(edge.target.path)}`,
    remedy: 'lead its name to the source, by "paths" or "customConditions" in tsconfig.json',
  };
}
