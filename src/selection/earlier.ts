import { remember } from '../core/files/remember';
import { lastOf, nameTakenBy, passedOnBy, traceExport } from '../core/graph/export-map';
import { moduleAt, type Module } from '../core/graph/module';
import { compareTexts, type Extent } from './compare-texts';
import type { EarlierText } from './git';
import type { ImportGraph, Link } from './import-graph';
import { reopen } from './reopen';

/**
 * The project before the change, as far as it is known. What a change takes away does not show in the new source: once
 * `import './polyfill'` is deleted, a module looks pure, though any test that loads it may have needed the polyfill.
 */
export class Earlier {
  /** The graph as it was. Like any other, it is empty until files are added. */
  readonly graph: ImportGraph;
  readonly added = new Set<Module>();
  /** The changed modules whose earlier text is not known. */
  readonly unknown = new Set<Module>();
  private readonly texts = new Map<string, string>();
  private readonly extents = new Map<Module, Extent>();

  constructor(
    private readonly now: ImportGraph,
    changed: string[],
    earlierText: EarlierText,
  ) {
    for (const file of changed) {
      const text = earlierText(file);
      if (text === undefined) this.unknown.add(moduleAt(now.project, file));
      else if (text === null) this.added.add(moduleAt(now.project, file));
      else this.texts.set(file, text);
    }
    this.graph = this.texts.size > 0 ? now.over(reopen(now.project, this.texts)) : now;
  }

  /** A module as it was. One that is new, or whose earlier text is unknown, is taken as it is. */
  versionOf(module: Module): Module {
    return moduleAt(this.graph.project, module.path, module.kind);
  }

  extentOf(changed: Module): Extent {
    const { path, project } = changed;
    const before = this.texts.get(path);
    if (before === undefined) return 'top level';
    return remember(this.extents, changed, () => compareTexts(before, project.files.textOrEmpty(path), path));
  }

  /** The changed modules that may now export other names, or pass on other values, and the barrels above them. */
  withOtherExports(changed: Module[]): Set<Module> {
    const isKnown = (module: Module): boolean => this.texts.has(module.path);
    const differs = (module: Module): boolean => exportsOf(module) !== exportsOf(this.versionOf(module));
    const modules = new Set(changed.filter((module) => !isKnown(module) || differs(module)));
    for (const module of modules)
      for (const link of this.now.linksTo(module)) if (passesOn(link)) modules.add(link.from);
    return modules;
  }

  /** Whether one export of a module may now be another value. `others` is the result of `withOtherExports`. */
  leadsElsewhere(module: Module, name: string, others: Set<Module>): boolean {
    const [now, before] = [module, this.versionOf(module)].map((version) => placeOf(version, name));
    if (!now || !before || now.origin.path !== before.origin.path || now.name !== before.name) return true;
    // `export * as math from './math'` gives all of a module's names.
    return now.name === undefined && others.has(now.origin);
  }

  /** Whether a new file may have taken over an old import: `import './a'` led to a/index.js before there was an a.js. */
  hidesAnother(module: Module): boolean {
    const hadRequest = (importer: Module): boolean =>
      this.versionOf(importer).edges.some(({ target }) => target.path === module.path);
    const isOld = ({ from, edge }: Link): boolean => !this.added.has(from) && (!edge || hadRequest(from));
    return this.added.has(module) && this.now.linksTo(module).some(isOld);
  }
}

/** Whether a link is that of a re-export. */
export const passesOn = ({ from, edge }: Link): boolean => !!edge && passedOnBy(from).has(edge);

function exportsOf({ facts: { locals, isOpen, reexports, stars, requests } }: Module): string {
  const passedOn = [...reexports, ...stars].map((item) => ({ ...item, from: requests[item.from]?.source }));
  return JSON.stringify([locals, isOpen, passedOn]);
}

/** Where an export is declared, with its name there unless it is that whole module. Undefined where that is unclear. */
function placeOf(module: Module, name: string): { origin: Module; name?: string } | undefined {
  const trace = traceExport(module, name);
  if (trace.kind !== 'found') return trace.kind === 'local' ? { origin: module, name } : undefined;
  const last = lastOf(trace.hops);
  const [origin, taken] = [last.edge.target, nameTakenBy(last)];
  // A trace also ends at a barrel from which the way on is unclear.
  const isClear =
    taken === undefined || !origin.isOwn || !origin.isBarrel || traceExport(origin, taken).kind === 'local';
  return isClear ? { origin, name: taken } : undefined;
}
