import { hash } from '../core/cache/disk';
import { fs, path } from '../core/files/builtins';
import { isInside, toSlashes } from '../core/files/paths';
import { remember } from '../core/files/remember';
import type { Module } from '../core/graph/module';
import { judgeComponents } from '../core/graph/strong-components';
import { withUnixLines } from './git';
import type { ImportGraph } from './import-graph';

/** Hashes that are the same on another machine, and in another folder. */
export class Digests {
  private readonly contents = new Map<string, string>();
  private readonly texts = new Map<string, string>();
  private readonly structures = new Map<Module, string>();

  constructor(private readonly graph: ImportGraph) {}

  /** A path from the project's root, with slashes. That of a listed folder still ends with one. */
  relative(file: string): string {
    const { root } = this.graph.project.settings;
    if (file.endsWith(path.sep)) return `${this.relative(file.slice(0, -1)) || '.'}/`;
    return toSlashes(isInside(root, file) ? file.slice(root.length + 1) : path.relative(root, file));
  }

  /** The hash of a file's bytes on the disk, or of the names in a folder whose path ends with a separator. */
  contentOf(file: string): string {
    return remember(this.contents, file, () => {
      try {
        return hash(file.endsWith(path.sep) ? fs.readdirSync(file).sort().join('/') : fs.readFileSync(file, 'latin1'));
      } catch (error) {
        return String((error as NodeJS.ErrnoException).code);
      }
    });
  }

  /** One hash of the texts of some modules, as the graph has them. */
  textsOf(files: string[]): string {
    const textOf = (file: string): string => hash(withUnixLines(this.graph.project.files.textOrEmpty(file)));
    return hash(files.map((file) => remember(this.texts, file, () => textOf(file))).join());
  }

  /** One hash of the structure of some modules. Getting it adds them to the graph. */
  structuresOf(files: string[]): string {
    return hash(files.map((file) => this.structureOf(this.graph.add(file))).join());
  }

  /**
   * A hash of what a test can notice of a module that only waits, and of all that it may load: where imports lead, which
   * names are exported, and whether code runs on loading. An edit inside a function leaves it as it is. The members of a
   * cycle share one hash.
   */
  private structureOf(start: Module): string {
    const { structures } = this;
    const below = (module: Module): Module[] => this.graph.linksFrom(module).map(({ target }) => target);
    const ownBelow = (module: Module): Module[] => below(module).filter(({ isOwn }) => isOwn);
    return judgeComponents(start, structures, ownBelow, (members) => {
      const lines = members.map((member) => this.describe(member) + below(member).map((next) => structures.get(next)));
      return hash(lines.sort().join('\n'));
    });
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
