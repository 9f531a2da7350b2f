import { hash } from '../cache/disk';
import { fs, path } from '../files/builtins';
import { isInside, toSlashes } from '../files/paths';
import { remember } from '../files/remember';
import type { Module } from '../graph/module';
import { findStrongComponents } from '../graph/strong-components';
import type { ImportGraph } from './import-graph';

/** Hashes that are the same on another machine, and in another folder. */
export class Digests {
  private readonly contents = new Map<string, string>();
  private readonly structures = new Map<Module, string>();

  constructor(private readonly graph: ImportGraph) {}

  /** A file's path from the project's root, with slashes. */
  relative(file: string): string {
    const { root } = this.graph.project.settings;
    return toSlashes(isInside(root, file) ? file.slice(root.length + 1) : path.relative(root, file));
  }

  /** The hash of a file's bytes, or `none` if it cannot be read. */
  contentOf(file: string): string {
    return remember(this.contents, file, () => {
      try {
        return hash(fs.readFileSync(file, 'latin1'));
      } catch {
        return 'none';
      }
    });
  }

  /**
   * A hash of what a test can notice of a module that only waits, and of all that it may load: where imports lead, which
   * names are exported, and whether code runs on loading. An edit inside a function leaves it as it is. The members of a
   * cycle share one hash.
   */
  structureOf(start: Module): string {
    const { structures } = this;
    const below = (module: Module): Module[] => this.graph.linksFrom(module).map(({ target }) => target);
    const unfinished = (module: Module): Module[] =>
      below(module).filter((next) => next.isOwn && !structures.has(next));
    const finish = (members: Module[]): void => {
      const lines = members.map((member) => this.describe(member) + below(member).map((next) => structures.get(next)));
      const digest = hash(lines.sort().join('\n'));
      for (const member of members) structures.set(member, digest);
    };
    if (!structures.has(start)) findStrongComponents(start, unfinished, finish);
    return structures.get(start) as string;
  }

  private describe(module: Module): string {
    const { format, locals, reexports, stars, isOpen, effect, runsCode } = module.facts;
    const links = this.graph.linksFrom(module).map(({ target, isSure, edge }) => {
      const name = path.isAbsolute(target.path) ? this.relative(target.path) : target.path;
      return [name, isSure, edge?.request.isBare, edge?.request.reads];
    });
    const name = this.relative(module.path);
    return JSON.stringify([name, format, links, locals, reexports, stars, isOpen, effect?.kind, runsCode]);
  }
}
