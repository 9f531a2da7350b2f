import path from 'node:path';
import type { Access } from '../../core/facts/facts';
import { isRelative, relativeRequest } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import type { Edge } from '../../core/graph/module';
import { debugImport } from '../../core/messages/debug';
import type { Load, Query } from '../../core/plan/plan';
import { Planner } from '../../core/plan/planner';
import type { Naming } from '../../core/plan/spell';
import { planOf } from '../../core/rewrite/answers';
import { disturbsComponentCycle } from '../component-files';
import type { ViteGraph } from '../graph';
import { findKeptImports } from '../kept-imports';
import { fileOf } from '../ids';
import type { CompiledImport } from '../read-imports';
import { StopAt } from '../stop-at';
import type { NameFinder, UsedNames } from '../used-names';
import type { Resolve } from '../vite-types';

/** A compiled file. */
export interface Importer {
  file: string;
  imports: CompiledImport[];
  names: NameFinder;
}

/** What to write in place of the imports of one barrel. */
export interface Rewrite {
  imported: CompiledImport;
  used: UsedNames;
  loads: Pick<Load, 'source' | 'attributes'>[];
  origins: { name: string; load: number; access: Access }[];
}

const planners = new WeakMap<ViteGraph, Planner>();

/** Installed packages are left to Vite, which bundles them beforehand in development and shakes them in a build. */
function plannerOf(graph: ViteGraph): Planner {
  const { project } = graph;
  const naming: Naming = {
    candidates: (start, edge) => pathsFor(graph, start, edge),
    // Only Vite can tell, and it answers later: see `planImports`.
    leadsThere: () => true,
    explain: (usual, _start, { from, form }) => (form === 'require' ? { code: 'commonjs', file: from.path } : usual),
  };
  const create = (): Planner => new Planner(project, new StopAt(project, (one) => one.isInstalled, 'Vite'), naming);
  return remember(planners, graph, create);
}

/** The rewrites for a file's imports of the project's own barrels. An import that is not listed stays. */
export async function planImports(graph: ViteGraph, importer: Importer, resolve: Resolve): Promise<Rewrite[]> {
  const { file, imports, names } = importer;
  const named = imports.filter(({ isWhole }) => !isWhole);
  const targets = await Promise.all(named.map(({ source }) => graph.targetOf(source, file, resolve)));
  const barrels = named.flatMap((imported, i) => {
    const barrel = targets[i];
    return barrel?.isOwn && graph.isBarrel(barrel.path) ? { imported, barrel } : [];
  });
  if (barrels.length === 0) return [];

  const isKept = await findKeptImports(graph, file, resolve);
  await graph.prepare([file, ...barrels.map(({ barrel }) => barrel.path)], resolve);
  const rewrites: Rewrite[] = [];
  for (const { imported, barrel } of barrels) {
    const used = isKept(barrel) ? undefined : names.namesIn(imported);
    if (!used) continue;
    const query: Query = { source: imported.source, form: 'import', names: used.names, methods: used.methods };
    const plan = planOf(plannerOf(graph), file, query);
    debugImport(plannerOf(graph), file, query, plan);
    if (plan.kind === 'keep') continue;
    // Vite must resolve each new path to the file that the plan means. An alias or a plugin could take it elsewhere.
    const reached = await Promise.all(plan.loads.map(({ source }) => graph.targetOf(source, file, resolve)));
    if (reached.some((module, i) => module.path !== plan.loads[i]?.file)) continue;
    if (disturbsComponentCycle(graph.moduleAt(file), reached)) continue;
    const loads = plan.loads.map(({ source, attributes }) => ({ source, attributes }));
    const origins = plan.origins.map(({ name, load, access }) => ({ name, load, access }));
    rewrites.push({ imported, used, loads, origins });
  }
  return rewrites;
}

/** A package or a virtual module keeps the name that the barrel has for it. A file of the project gets its path. */
function pathsFor(graph: ViteGraph, start: Edge, edge: Edge): string[] {
  const { request, target, form } = edge;
  if (form === 'require') return [];
  if (!target.isOwn && !isRelative(request.source)) return [request.source];
  const id = graph.resolver.idOf(edge) ?? '';
  const file = fileOf(id);
  const relative = file && relativeRequest(path.dirname(start.from.path), file);
  // A query makes another module of a file, so it is kept: `export { default as icon } from './icon.svg?raw'`.
  const query = target.kind === 'file' ? '' : id.replace(/^[^?]*/, '');
  return relative ? [relative + query] : [];
}
