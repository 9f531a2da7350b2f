import { remember } from '../files/remember';
import { loadEachOnce } from '../graph/closure';
import { mustLoad } from '../graph/components';
import { changesOf, isEffectEdge, mutatedBy } from '../graph/effects';
import type { Edge, Module } from '../graph/module';
import { sensesEffects } from '../graph/sensing';

/** The imports that a module has once it is rewritten, or undefined where one of them cannot be written. */
export type ImportsOf = (module: Module) => Edge[] | undefined;

/**
 * Compares what loads as the project is written with what loads once a cycle's imports are rewritten. Here the barrel
 * runs the side effects of a.js and then of b.js. With a.js rewritten, b.js would come first:
 *
 *     index.js:  export * from './a';  export * from './b';
 *     a.js:      import { b } from '.';  start();     →   import { b } from './b';  start();
 */
export class Replay {
  /** The modules whose loading can be noticed. */
  private readonly noticed = new Set<Module>();
  /** In a test, the modules whose objects those are seen to change. In code that ships they may change any. */
  private readonly changed?: Set<string>;
  private readonly sensing = new Map<Module, boolean>();

  /** `start` is an import that leads to all the modules of interest. */
  constructor(start: Edge, isRigid: (module: Module) => boolean) {
    for (const { target, isInner } of load([start], ({ edges }) => edges)) {
      if (!isInner) continue;
      if (mustLoad(target) || isRigid(target)) this.noticed.add(target);
      for (const edge of target.edges) if (isEffectEdge(edge)) this.noticed.add(edge.target);
    }
    const changedBy = (module: Module): string[] =>
      module.isOwn ? [...Object.keys(changesOf(module)), ...mutatedBy(module).map(({ path }) => path)] : [];
    if (!start.from.project.policy.ships) this.changed = new Set([...this.noticed].flatMap(changedBy));
  }

  /**
   * Whether loading `after` in the rewritten project is as loading `before` in the one that is written: the same side
   * effects in the same order, and each module that could notice them between the same two. `needs` has the modules
   * that will load, where not all do.
   */
  isSame(before: Edge, after: Edge[], importsOf: ImportsOf, needs?: Set<Module>): boolean {
    /** From a module to the number of side effects that came before it. */
    const expected = new Map<Module, number>();
    let total = 0;
    for (const { target } of load([before], ({ edges }) => edges)) {
      expected.set(target, total);
      if (this.noticed.has(target)) total++;
    }
    let count = 0;
    let isWritable = true;
    const edgesOf = (module: Module): Edge[] => {
      const edges = isWritable ? importsOf(module) : undefined;
      isWritable = !!edges;
      return edges ?? [];
    };
    for (const { target } of load(after, edgesOf)) {
      const isNoticed = this.noticed.has(target);
      const senses = (): boolean =>
        needs?.has(target) !== false && remember(this.sensing, target, () => sensesEffects(target, this.changed));
      if (expected.get(target) !== count && (isNoticed || senses())) return false;
      if (isNoticed) count++;
    }
    return isWritable && count === total;
  }
}

/** Gives each edge as its target finishes loading. Another package counts as one module. */
const load = (imports: Edge[], edgesOf: (module: Module) => Edge[]): Iterable<Edge> =>
  loadEachOnce(imports, ({ target, isInner }) => (isInner ? edgesOf(target) : []));
