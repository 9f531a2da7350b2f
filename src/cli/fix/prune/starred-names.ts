import { addTo } from '../../../core/files/remember';
import { starsOf } from '../../../core/graph/declarations';
import type { Module } from '../../../core/graph/module';

/** Which of the modules behind a file's stars give it each name, be it a value's or a type's. */
export class StarredNames {
  /** Some star leads to a module whose exports cannot be listed. */
  readonly hasUnlistedNames: boolean;
  /** From a name to every module that exports it by name, the file itself included. */
  private readonly exporters = new Map<string, Module[]>();

  constructor(private readonly file: Module) {
    const reached = this.reach([]);
    for (const module of reached) {
      const { locals, reexports, types } = module.facts;
      const passed = [...reexports, ...(types?.reexports ?? [])].map(({ as }) => as);
      for (const name of new Set([...locals, ...(types?.locals ?? []), ...passed])) addTo(this.exporters, name, module);
    }
    this.hasUnlistedNames = [...reached].some(({ facts }) => !!facts.isOpen || /opaque|broken/.test(facts.format));
  }

  /** A module that exports a name by name hides what its own stars have under that name. */
  providersOf(name: string): Module[] {
    const exporters = this.exporters.get(name) ?? [];
    if (exporters.length < 2) return exporters;
    const reached = this.reach(exporters);
    return exporters.filter((module) => reached.has(module));
  }

  private reach(stops: Module[]): Set<Module> {
    const reached = new Set([this.file]);
    for (const module of reached) {
      if (!stops.includes(module)) for (const { target } of starsOf(module)) reached.add(target);
    }
    return reached;
  }
}
