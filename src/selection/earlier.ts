import { hash } from '../cache/disk';
import { Snapshot, type Entry } from '../files/snapshot';
import { closureOf } from '../graph/closure';
import { componentOf, leadsToEffect } from '../graph/components';
import { moduleAt, type Edge, type Module } from '../graph/module';
import { Project } from '../graph/project';
import type { EarlierText } from './git';
import type { ImportGraph } from './import-graph';
import { whyNotPure } from './on-time';

/** The disk, with some files' earlier texts. */
class EarlierFiles extends Snapshot {
  constructor(private readonly texts: Map<string, string>) {
    super();
  }

  override entry(file: string): Entry {
    const text = this.texts.get(file);
    if (text === undefined) return super.entry(file);
    return { kind: 'file', isLink: false, size: text.length, stamp: `earlier ${hash(text)}` };
  }

  override text(file: string): string {
    return this.texts.get(file) ?? super.text(file);
  }
}

/**
 * The project before the change, as far as it is known. What a change takes away does not show in the new source: once
 * `import './polyfill'` is deleted, a module looks pure, though any test that loads it may have needed the polyfill.
 */
export class Earlier {
  /** Whether the earlier text of every changed module is known. */
  readonly isComplete: boolean;
  private readonly project: Project;
  private readonly added = new Set<Module>();
  private readonly unknown = new Set<Module>();

  constructor(
    private readonly graph: ImportGraph,
    changed: Module[],
    earlierText: EarlierText,
  ) {
    const texts = new Map<string, string>();
    for (const module of changed) {
      const text = earlierText(module.path);
      if (text === undefined) this.unknown.add(module);
      else if (text === null) this.added.add(module);
      else texts.set(module.path, text);
    }
    this.isComplete = this.unknown.size === 0;
    const { settings, store, resolver } = graph.project;
    this.project = texts.size > 0 ? new Project(settings, new EarlierFiles(texts), store, resolver) : graph.project;
  }

  /** A module as it was. One that is new, or whose earlier text is unknown, is taken as it is. */
  versionOf(module: Module): Module {
    return moduleAt(this.project, module.path);
  }

  /** How a changed module may now differ for a test that reads none of its names, as the end of a sentence about it. */
  compare(module: Module): string | undefined {
    if (this.added.has(module)) return this.hidesAnother(module) ? 'is new, and may hide another file' : undefined;
    const before = this.versionOf(module);
    const isSameBarrel = !this.unknown.has(module) && reexportsOf(before) === reexportsOf(module);
    if ((module.isBarrel || before.isBarrel) && !isSameBarrel) return 'is a barrel that has changed';
    if (before.facts.isOpen && !module.facts.isOpen) return 'may no longer export all that it did';
    const names = new Set(module.facts.locals);
    const lost = before.facts.locals.find((name) => !names.has(name));
    if (lost !== undefined) return `no longer exports ${JSON.stringify(lost)}`;
    // This spares the search for effects and cycles below, in the usual case that no import has changed.
    if (describeEdges(before.edges) === describeEdges(module.edges)) return undefined;
    const orderedImportsOf = ({ edges }: Module): string => describeEdges(edges.filter(dependsOnOrder));
    if (orderedImportsOf(before) === orderedImportsOf(module)) return undefined;
    return 'has changed an import that leads to an effect or a cycle';
  }

  /** What a changed module loads and did not before, which may never have loaded in any test. */
  newImportsOf(module: Module): Module[] {
    const before = this.added.has(module) ? [] : this.versionOf(module).edges;
    const known = new Set(before.map(({ target }) => target.path));
    const targets = module.edges.map(({ target }) => target).filter(({ path }) => !known.has(path));
    return targets.flatMap((target) => closureOf(target, ({ isOwn }) => isOwn));
  }

  /** Whether a new file may have taken over an old import: `import './a'` led to a/index.js before there was an a.js. */
  private hidesAnother(added: Module): boolean {
    const hadRequest = (importer: Module): boolean =>
      this.versionOf(importer).edges.some(({ target }) => target.path === added.path);
    return this.graph.linksTo(added).some(({ from, edge }) => !this.added.has(from) && (!edge || hadRequest(from)));
  }
}

function reexportsOf({ facts: { reexports, stars, requests } }: Module): string {
  return JSON.stringify([...reexports, ...stars].map((item) => ({ ...item, from: requests[item.from]?.source })));
}

function describeEdges(edges: Edge[]): string {
  return JSON.stringify(
    edges.map(({ request: { source, isBare, isConditional, reads } }) => [source, isBare, isConditional, reads]),
  );
}

/** Whether it may matter if and when an import is made, as it leads to a cycle or to a module that is not proven pure. */
function dependsOnOrder(edge: Edge): boolean {
  const { target } = edge;
  if (leadsToEffect(edge)) return true;
  return (
    target.isOwn &&
    (componentOf(target).hasCycles || closureOf(target).some((below) => below.isOwn && whyNotPure(below)))
  );
}
