import { namedExportsOf } from '../../core/graph/export-map';
import type { Edge, Module } from '../../core/graph/module';
import { keep, type Reason } from '../../core/plan/plan';
import type { Planner } from '../../core/plan/planner';
import { readImports, textOf, type ParsedSource, type SourceImport } from '../project/source-imports';
import type { Augmentations } from './augmentations';
import type { Objection } from './objections';
import type { SourcePlan, SourcePlanner, PathToWrite } from './source-planner';
import type { SourceProject } from './source-project';
import type { Edit } from '../project/text-edits';
import { editsFor } from './statements';

/** One import through a barrel. */
export interface BarrelImport {
  edge: Edge;
  line: number;
  /** The import as it is written. */
  text: string;
  /** False for an import of types, which the compiler removes. */
  loadsBarrel: boolean;
  /** The values that it uses, where they can be told. */
  names?: string[];
  plan: SourcePlan;
  /** Empty for an import that stays. */
  edits: Edit[];
  planner: Planner;
}

/** Whether an import passes so many barrels that it was not planned. Counting its modules would take as long. */
export const isPastLimit = ({ plan }: BarrelImport): boolean => plan.kind === 'keep' && plan.reason.code === 'depth';

/** Finds what the facts' requests leave out: `import type { A } from './lib'`, and a `require` inside a function. */
const MAY_HIDE_IMPORTS = /\b(?:import|export)\b[^;=(]*?\btype(?:of)?\b[^;=]*?\bfrom\b|\brequire\s*\(/;

/** A file's imports. Undefined where the file does not parse, or its facts show that no import passes a barrel. */
export function parseIfNeeded(module: Module, project: SourceProject): ParsedSource | undefined {
  const { problem, requests, stars } = module.facts;
  if (problem) return undefined;
  const text = project.drafts.sourceOf(module.path);
  const starred = new Set(stars.map(({ from }) => from));
  const mayPassBarrel = requests.some(({ isTypeOnly, names }, i) => {
    if (starred.has(i)) return false;
    const { target } = module.edgeAt(i);
    // A module may be a barrel for types alone: `export type { Props } from './props'`.
    return target.isBarrel || (!!isTypeOnly && !!names && !!target.facts.types);
  });
  return mayPassBarrel || MAY_HIDE_IMPORTS.test(text) ? readImports(module, text) : undefined;
}

/** What is known of the project's type check, and by file, of its linter and formatter. */
interface Checks {
  augmentations: Augmentations;
  objections: Map<string, Objection>;
}

export function barrelImportsIn(
  module: Module,
  source: ParsedSource,
  sourcePlanner: SourcePlanner,
  checks: Checks,
): BarrelImport[] {
  const starred = new Set(module.facts.stars.map(({ from }) => module.facts.requests[from]?.source));
  return source.imports.flatMap((written): BarrelImport | [] => {
    // `export * from './lib'` is what makes a barrel, rather than a use of one.
    if (written.loads && starred.has(written.query.source)) return [];
    const edge = module.edgeTo(written.query.source, written.query.form);
    let plan = sourcePlanner.plan(edge, written);
    if (!plan || (plan.kind === 'keep' && takesOwnNames(edge, written.query.names))) return [];
    const reason = plan.kind === 'direct' && objectTo(edge, written, plan.targets, checks);
    if (reason) {
      plan = keep(reason);
      sourcePlanner.excludeForKept(edge, written, plan);
    }
    return {
      edge,
      line: written.line,
      text: written.statements.map((statement) => textOf(source, statement)).join('\n'),
      loadsBarrel: written.loads,
      names: written.query.names,
      plan,
      edits: plan.kind === 'direct' ? editsFor(source, written, plan.targets) : [],
      planner: sourcePlanner.planner,
    };
  });
}

/** Why the project's checks would fail after a rewrite that loads the right modules. */
function objectTo(
  edge: Edge,
  written: SourceImport,
  targets: PathToWrite[],
  { augmentations, objections }: Checks,
): Reason | undefined {
  const file = edge.from.path;
  const sources = targets.map(({ source }) => source);
  const objection = objections.get(file);
  if (objection && (objection.sources?.some((source) => sources.includes(source)) ?? true))
    return { code: 'lint', file, detail: objection.why };
  const isReexport = written.statements.some(({ type }) => type === 'ExportNamedDeclaration');
  return augmentations.objectTo(edge, sources, isReexport);
}

/** `import { Button } from './Button'` passes no barrel where Button.js declares it, whatever else that re-exports. */
function takesOwnNames({ target }: Edge, names: string[] = []): boolean {
  return names.length > 0 && names.every((name) => namedExportsOf(target).get(name) === 'local');
}
