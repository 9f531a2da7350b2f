import { remember } from '../../core/files/remember';
import { closureOf } from '../../core/graph/closure';
import { originOf } from '../../core/graph/export-map';
import { moduleAt, type Module } from '../../core/graph/module';
import { addNeeds } from '../../core/plan/needs';
import type { Planner } from '../../core/plan/planner';
import { isPastLimit, type BarrelImport } from '../survey/barrel-imports';

/** Whether the modules behind an import are counted. An import of types loads none. */
export const hasCost = (barrelImport: BarrelImport): boolean => barrelImport.loadsBarrel && !isPastLimit(barrelImport);

/** Counts modules. Beyond a barrel's own package, each package counts as one. */
export class Costs {
  private readonly closures = new Map<Module, Set<Module>>();
  private readonly needed = new Map<Module, Set<Module>>();

  /** What loading a barrel loads now. */
  behind(barrel: Module): Set<Module> {
    return remember(this.closures, barrel, () => new Set(closureOf(barrel)));
  }

  /** What loading a module loads once imports are direct. */
  needs(module: Module, { routes }: Planner): Set<Module> {
    return remember(this.needed, module, () =>
      module.isInstalled ? this.behind(module) : addNeeds(new Set(), [module], routes),
    );
  }

  /** The modules that an import loads and does not need. Zero where its names cannot be traced. */
  needless(barrelImport: BarrelImport): number {
    if (!hasCost(barrelImport)) return 0;
    const { edge, plan, planner, names } = barrelImport;
    const wanted =
      plan.kind === 'direct'
        ? plan.loads.map(({ file }) => moduleAt(planner.project, file))
        : originsOf(edge.target, names);
    if (!wanted) return 0;
    const behind = this.behind(edge.target);
    const needs = new Set([edge.from]);
    for (const module of wanted) {
      if (module.packageFolder !== edge.target.packageFolder) needs.add(module);
      else for (const needed of this.needs(module, planner)) needs.add(needed);
    }
    return behind.size - [...needs].filter((module) => behind.has(module)).length;
  }
}

/** For an import that stays: where its names are declared, whatever stands in the way. */
function originsOf(barrel: Module, names: string[] | undefined): Module[] | undefined {
  const origins = names?.map((name) => originOf(barrel, name));
  return origins?.length && origins.every((origin) => !!origin) ? origins : undefined;
}
