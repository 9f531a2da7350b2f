import { remember } from '../../core/files/remember';
import { componentOf, isInCycle } from '../../core/graph/components';
import { starEdgesOf, starIndexOf, traceExport } from '../../core/graph/export-map';
import { moduleAt, type Module } from '../../core/graph/module';
import { describeEffect, type ShowPath } from '../../core/messages/describe';
import type { WordedReason } from '../project/reasons';
import type { BarrelImport } from '../survey/barrel-imports';
import { whyKept } from '../survey/kept-imports';
import type { Survey } from '../survey/survey';
import { findUnknownCalls, type UnknownCall } from '../survey/unknown-calls';
import type { Progress } from '../terminal';
import { hasCost, type Costs } from './costs';

export interface AuditedImport {
  file: string;
  line: number;
  source: string;
  barrel: string;
  text: string;
  needlessModules: number;
  /** The barrel is in an installed package. */
  installed?: true;
  /** One of these two is there. */
  replacement?: string;
  reason?: WordedReason;
}

/** The result of `audit`. It is the JSON that the command prints, so a change here is a change of a released format. */
export interface Report {
  summary: { files: number; imports: number; fixable: number; needlessModules: number };
  /** The project's own first, as those are the ones that it can remove. */
  barrels: { file: string; modules: number; imports: number; needlessModules: number; installed?: true }[];
  imports: AuditedImport[];
  ambiguous: { barrel: string; name: string; sources: string[] }[];
  cycles: { modules: number; path: string[] }[];
  effects: { file: string; why: string; imports: number; modules: number }[];
  unknownCalls: UnknownCall[];
  unread: { file: string; why: string }[];
  warnings: string[];
}

export function buildReport(
  { modules, barrelImports, unread, warnings }: Survey,
  costs: Costs,
  show: ShowPath,
  progress: Progress,
): Report {
  const barrels = new Map<string, Report['barrels'][number]>();
  const imports = barrelImports.map((barrelImport, i): AuditedImport => {
    progress.tick(`Counting the modules behind import ${i + 1} of ${barrelImports.length}`);
    const { edge, line, text, plan, edits } = barrelImport;
    const [barrel, needlessModules] = [show(edge.target.path), costs.needless(barrelImport)];
    const installed = edge.target.isInstalled || undefined;
    if (hasCost(barrelImport)) {
      const { size } = costs.behind(edge.target);
      const row = remember(barrels, barrel, () => ({
        file: barrel,
        modules: size,
        imports: 0,
        needlessModules: 0,
        installed,
      }));
      row.imports++;
      row.needlessModules += needlessModules;
    }
    const one = {
      file: show(edge.from.path),
      line,
      source: edge.request.source,
      barrel,
      text,
      needlessModules,
      installed,
    };
    if (plan.kind === 'keep') return { ...one, reason: whyKept(barrelImport, plan.reason, show) };
    return { ...one, replacement: edits.flatMap((edit) => edit.text || []).join('\n') };
  });
  const imported = barrelImports.map(({ edge }) => edge.target).filter((barrel) => !barrel.isInstalled);
  const own = modules.filter((module) => module.isBarrel);
  return {
    summary: {
      files: modules.length,
      imports: imports.length,
      fixable: imports.filter(({ reason }) => !reason).length,
      needlessModules: needlessIn(imports),
    },
    barrels: [...barrels.values()].sort(ownThenCostliest),
    imports,
    ambiguous: findAmbiguous([...new Set([...imported, ...outermost(own)])], show),
    cycles: findCycles([...imported, ...own], show),
    effects: rankEffects(barrelImports, costs, show),
    unknownCalls: findUnknownCalls(barrelImports, show),
    unread: unread.map(({ file, why }) => ({ file: show(file), why })),
    warnings,
  };
}

export const needlessIn = (imports: AuditedImport[]): number =>
  imports.reduce((sum, one) => sum + one.needlessModules, 0);

type Ranked = Pick<AuditedImport, 'installed' | 'needlessModules'>;

export const ownThenCostliest = (a: Ranked, b: Ranked): number =>
  Number(!!a.installed) - Number(!!b.installed) || b.needlessModules - a.needlessModules;

/** A clash inside a barrel shows in each barrel that stars it, so only the outer ones need to be asked. */
function outermost(barrels: Module[]): Module[] {
  const starred = new Set(barrels.flatMap(starEdgesOf).map(({ target }) => target));
  return barrels.filter((barrel) => !starred.has(barrel));
}

function findAmbiguous(barrels: Module[], show: ShowPath): Report['ambiguous'] {
  const found = new Map<string, Report['ambiguous'][number]>();
  const smallestFirst = barrels.toSorted((a, b) => starIndexOf(a).reachedBy.size - starIndexOf(b).reachedBy.size);
  for (const barrel of smallestFirst) {
    for (const [name, declarers] of starIndexOf(barrel).declarers) {
      const trace = declarers.length > 1 ? traceExport(barrel, name) : undefined;
      if (trace?.kind !== 'ambiguous') continue;
      const sources = trace.sources.map(({ path }) => show(path));
      const key = JSON.stringify([name, sources.toSorted()]);
      if (!found.has(key)) found.set(key, { barrel: show(barrel.path), name, sources });
    }
  }
  return [...found.values()];
}

/** For each set of modules that load each other, with a barrel among them, the shortest way round from that barrel. */
function findCycles(barrels: Module[], show: ShowPath): Report['cycles'] {
  const entries = new Map(barrels.toReversed().map((barrel) => [componentOf(barrel), barrel]));
  const cycles = [...entries].filter(([{ isCycle }]) => isCycle);
  return cycles
    .map(([{ members }, barrel]) => ({
      modules: members.length,
      path: shortestLoop(barrel).map(({ path }) => show(path)),
    }))
    .sort((a, b) => b.modules - a.modules || (a.path.join() < b.path.join() ? -1 : 1));
}

/** The shortest way from a module in a cycle back to it, with that module at both ends. */
export function shortestLoop(start: Module): Module[] {
  const reachedFrom = new Map<Module, Module>();
  const reached = new Set([start]);
  for (const module of reached) {
    for (const { target } of module.edges.filter(isInCycle)) {
      if (!reachedFrom.has(target)) reachedFrom.set(target, module);
      reached.add(target);
    }
  }
  const loop = [start];
  do loop.push(reachedFrom.get(loop.at(-1) as Module) ?? start);
  while (loop.at(-1) !== start);
  return loop.reverse();
}

/** The modules that direct imports must still load, by how much that loads in all. */
function rankEffects(barrelImports: BarrelImport[], costs: Costs, show: ShowPath): Report['effects'] {
  const effects = new Map<string, Report['effects'][number]>();
  for (const { plan, planner } of barrelImports) {
    for (const { file, role } of plan.kind === 'direct' ? plan.loads : []) {
      if (role !== 'effect') continue;
      const module = moduleAt(planner.project, file);
      const row = effects.get(module.path) ?? {
        file: show(module.path),
        why: describeEffect(planner.project, module.path),
        imports: 0,
        modules: costs.needs(module, planner).size,
      };
      effects.set(module.path, { ...row, imports: row.imports + 1 });
    }
  }
  return [...effects.values()].sort((a, b) => b.imports * b.modules - a.imports * a.modules);
}
