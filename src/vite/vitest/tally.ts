import { remember } from '../../core/files/remember';
import type { Module } from '../../core/graph/module';
import type { Project } from '../../core/graph/project';
import type { Reason } from '../../core/plan/plan';
import { modulesBehind } from './behind';

/** A barrel that loaded whole for one reason. */
export interface KeptBarrel {
  barrel: Module;
  reason: Reason;
  /** The first file whose import stayed. */
  importer: Module;
  tests: Set<string>;
}

/** From an importer, and then from a barrel, to the modules that loaded in that barrel's place. */
type LoadsByImporter = Map<Module, Map<Module, Module[]>>;

/** What became of the imports of barrels in one run of Vitest. */
export class Tally {
  private readonly byTest = new Map<string, LoadsByImporter>();
  private readonly kept = new Map<string, KeptBarrel>();

  /** For each of Vite's environments, what its modules import. */
  readonly importsByProject = new Map<Project, (module: Module) => Module[]>();

  /** `loads` are the modules that load in the barrel's place. */
  noteBypassed(test: string, importer: Module, barrel: Module, loads: Module[]): void {
    const byImporter = remember(this.byTest, test, (): LoadsByImporter => new Map());
    remember(byImporter, importer, () => new Map<Module, Module[]>()).set(barrel, loads);
  }

  noteKept(test: string, importer: Module, barrel: Module, reason: Reason): void {
    const create = (): KeptBarrel => ({ barrel, reason, importer, tests: new Set() });
    remember(this.kept, `${barrel.path}\0${reason.code}`, create).tests.add(test);
  }

  /**
   * The loads of the project's modules in all test files, as written and as they ran. Only what the importers of barrels
   * lead to is counted, and mocks are not.
   */
  countLoads(): { written: number; ran: number; packages: Set<string> } {
    const counts = { written: 0, ran: 0, packages: new Set<string>() };
    const imports = new Map<Module, Module[]>();
    for (const bypasses of this.byTest.values()) {
      const sizeWith = (loadsOf: (importer: Module, target: Module) => Module[] | undefined): number => {
        const loaded = new Set(bypasses.keys());
        for (const module of loaded)
          for (const target of remember(
            imports,
            module,
            () => this.importsByProject.get(module.project)?.(module) ?? [],
          ))
            for (const one of loadsOf(module, target) ?? [target]) if (one.isOwn) loaded.add(one);
        return loaded.size;
      };
      const barrels = [...bypasses.values()].flatMap((own) => [...own.keys()]);
      for (const barrel of barrels)
        if (barrel.isInstalled) counts.packages.add(barrel.package?.manifest.name ?? barrel.path);
      if (!barrels.some(({ isOwn }) => isOwn)) continue;
      counts.written += sizeWith(() => undefined);
      counts.ran += sizeWith((importer, target) => bypasses.get(importer)?.get(target));
    }
    return counts;
  }

  /** The project's barrels that loaded whole, each with the module loads behind it, the costliest first. */
  keptBarrels(): [loads: number, KeptBarrel][] {
    const loadsBehind = ({ barrel, tests }: KeptBarrel): number => modulesBehind(barrel).size * tests.size;
    const own = [...this.kept.values()].filter(({ barrel }) => barrel.isOwn);
    return own.map((one): [number, KeptBarrel] => [loadsBehind(one), one]).sort(([a], [b]) => b - a);
  }
}
