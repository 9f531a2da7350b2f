import { addTo, remember } from '../../../core/files/remember';
import { componentOf, type Component } from '../../../core/graph/components';
import { isDeclaredPure } from '../../../core/graph/declared';
import { effectOf, isEffectEdge } from '../../../core/graph/effects';
import type { Module } from '../../../core/graph/module';
import { describeEffect, type ShowPath } from '../../../core/messages/describe';
import { groupByReason } from '../../project/reasons';
import type { BarrelImport } from '../../survey/barrel-imports';
import type { Survey } from '../../survey/survey';
import type { Progress } from '../../terminal';
import { hasCost, type Costs } from '../costs';
import { shortestLoop, type AuditedImport, type Report } from '../report';
import { headline } from '../text';

/** An application that is one large cycle has every effect behind every barrel. */
const MOST_LISTED = 20;

export interface PageBarrel {
  file: string;
  modules: number;
  needless: number;
  /** The costliest first. `names` is absent where the barrel is used as a whole. */
  importers: { place: string; names?: string[]; needless: number; isFixable: boolean }[];
  effects: { count: number; listed: { file: string; why: string }[] };
  cycles: { count: number; listed: { modules: number; path: string[] }[] };
  blockers: { why: string; remedy?: string; imports: number }[];
}

/** All that the page shows. */
export interface PageData {
  headline: string;
  warnings: string[];
  barrels: PageBarrel[];
}

export function buildPageData(
  report: Report,
  { barrelImports }: Survey,
  costs: Costs,
  show: ShowPath,
  progress: Progress,
): PageData {
  const byBarrel = new Map<string, [BarrelImport, AuditedImport][]>();
  for (const [i, barrelImport] of barrelImports.entries()) {
    const audited = report.imports[i] as AuditedImport;
    if (hasCost(barrelImport)) addTo(byBarrel, audited.barrel, [barrelImport, audited]);
  }
  const loops = new Map<Component, string[]>();
  const describeCycle = (cycle: Component): PageBarrel['cycles']['listed'][number] => {
    const start = cycle.members.find(({ isBarrel }) => isBarrel) ?? (cycle.members[0] as Module);
    const path = remember(loops, cycle, () => shortestLoop(start).map((module) => show(module.path)));
    return { modules: cycle.members.length, path };
  };

  const barrels = report.barrels.map(({ file, modules, needlessModules }, i): PageBarrel => {
    progress.tick(`Describing barrel ${i + 1} of ${report.barrels.length}`);
    const imports = byBarrel.get(file) as [BarrelImport, AuditedImport][];
    const barrel = imports[0]?.[0].edge.target as Module;
    const behind = isDeclaredPure(barrel)
      ? []
      : [...costs.behind(barrel)].filter(({ packageFolder }) => packageFolder === barrel.packageFolder);
    const effects = new Set(behind.filter((module) => componentOf(module).hasEffects).flatMap(effectsAt));
    const cycles = [...new Set(behind.map(componentOf))].filter(({ isCycle }) => isCycle);
    return {
      file,
      modules,
      needless: needlessModules,
      importers: imports
        .map(([{ names }, one]) => ({
          place: `${one.file}:${one.line}`,
          names,
          needless: one.needlessModules,
          isFixable: !one.reason,
        }))
        .sort((a, b) => b.needless - a.needless),
      effects: {
        count: effects.size,
        listed: [...effects]
          .slice(0, MOST_LISTED)
          .map(({ path, project }) => ({ file: show(path), why: describeEffect(project, path) })),
      },
      cycles: { count: cycles.length, listed: cycles.slice(0, MOST_LISTED).map(describeCycle) },
      blockers: groupByReason(imports.map(([, one]) => one)).map(([{ why, remedy }, group]) => ({
        why,
        remedy,
        imports: group.length,
      })),
    };
  });
  return { headline: headline(report), warnings: report.warnings, barrels };
}

/** The modules that a module imports for an effect, and the module itself if it has one. */
const effectsAt = (module: Module): Module[] => [
  ...module.edges.filter(isEffectEdge).map(({ target }) => target),
  ...(effectOf(module) ? [module] : []),
];
