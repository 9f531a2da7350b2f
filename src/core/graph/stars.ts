import { addTo } from '../files/remember';
import type { Edge, Module } from './module';

/** Which exports count: those that exist at run time, or those that a type checker sees. */
export interface ExportKind {
  /** The `export *` statements of a module, in order. */
  starsOf(module: Module): Edge[];
  /** What a module exports by name, not through a star. */
  namedIn(module: Module): ReadonlyMap<string, unknown>;
}

/** Whether all the names that a module exports by name are known. */
export const isListable = ({ facts }: Module): boolean =>
  facts.format !== 'opaque' && facts.format !== 'broken' && !facts.isOpen;

/** Everything that a barrel's `export *` statements reach. */
export class StarIndex {
  /** From a module to the star that first reaches it, depth first. */
  readonly reachedBy: Map<Module, Edge>;
  /** From a name to the modules that export it by name. No star passes `default` on. */
  readonly declarers = new Map<string, Module[]>();
  /** The modules whose names cannot be listed. */
  readonly unknown: Module[];

  constructor(
    private readonly barrel: Module,
    private readonly kind: ExportKind,
  ) {
    this.reachedBy = this.reach([]);
    this.unknown = [...this.reachedBy.keys()].filter((module) => !isListable(module));
    for (const module of this.reachedBy.keys())
      for (const name of kind.namedIn(module).keys()) if (name !== 'default') addTo(this.declarers, name, module);
  }

  /**
   * For each module from which the barrel gets a name, the stars that lead there. A module that exports the name by name
   * hides what its own stars have under it:
   *
   *     index.js:  export * from './mid';
   *     mid.js:    export * from './deep';  export const a = 1;     the `a` of deep.js does not reach index.js
   */
  waysTo(name: string): Edge[][] {
    const declarers = this.declarers.get(name) ?? [];
    const reachedBy = declarers.length > 1 ? this.reach(declarers) : this.reachedBy;
    const wayTo = (module: Module): Edge[] => {
      const way: Edge[] = [];
      for (let star = reachedBy.get(module); star; star = reachedBy.get(star.from)) way.push(star);
      return way.reverse();
    };
    return declarers.filter((module) => reachedBy.has(module)).map(wayTo);
  }

  private reach(stops: Module[]): Map<Module, Edge> {
    const reachedBy = new Map<Module, Edge>();
    const stack = this.kind.starsOf(this.barrel).toReversed();
    for (let star = stack.pop(); star; star = stack.pop()) {
      const { target } = star;
      if (target === this.barrel || reachedBy.has(target)) continue;
      reachedBy.set(target, star);
      if (!stops.includes(target)) for (const inner of this.kind.starsOf(target).toReversed()) stack.push(inner);
    }
    return reachedBy;
  }
}
