import { closureOf, loadEachOnce } from '../core/graph/closure';
import { conductOf } from '../core/graph/conduct';
import { moduleAt, oncePerModule, type Edge, type Module } from '../core/graph/module';
import { timingOf } from '../core/graph/timing';
import type { Earlier } from './earlier';
import type { ImportGraph } from './import-graph';
import { whyNotPure } from './purity';

/** A package of more files than this, with those of its dependencies, is not looked into. It may have a side effect. */
const MOST_FILES = 100;

/** What changed imports do to the side effects that a test file meets, and to their order. */
export class ImportOrder {
  /** The changed modules that now import other modules, or the same in another order. */
  readonly rewired: Module[];
  /** What they import and did not before. */
  readonly newImports: Module[] = [];
  /** One of those imports is of a kind that `closureOf` does not follow. */
  private isUnclear = false;

  constructor(
    private readonly graph: ImportGraph,
    private readonly earlier: Earlier,
    changed: Module[],
  ) {
    this.rewired = changed.filter((module) => {
      const [now, before] = [module.edges, earlier.versionOf(module).edges];
      const [keysNow, keysBefore] = [now.map(keyOf), before.map(keyOf)];
      if (keysNow.join() === keysBefore.join()) return false;
      const added = now.filter((edge) => !keysBefore.includes(keyOf(edge)));
      const removed = before.filter((edge) => !keysNow.includes(keyOf(edge)));
      this.newImports.push(...added.map(({ target }) => target));
      this.isUnclear ||= [...added, ...removed].some(isUnfollowed);
      return true;
    });
  }

  /**
   * Whether loading `starts` may now have other side effects, or the same in another order. `reached` are those of
   * `rewired` that they may load. If one loads only by `import()`, or behind a mock, its place in the order is not known.
   */
  differsFor(starts: Module[], mocked: Set<Module>, reached: Module[]): boolean {
    if (this.isUnclear) return true;
    const before = starts.map((start) => this.earlier.versionOf(start));
    // A mock may hide what its module imports, or may load that too.
    const hiding = mocked.size > 0 ? [new Set([...mocked].map(({ path }) => path)), undefined] : [undefined];
    return hiding.some((hidden) => {
      const now = orderOf(starts, hidden);
      const isPlaced = reached.every((module) => now.includes(module) && !hidden?.has(module.path));
      return !isPlaced || !this.isAlike(orderOf(before, hidden), now);
    });
  }

  /** Whether a pure module's values may depend on what has loaded before it. */
  private dependsOnPlace(module: Module): boolean {
    const isInCycle = !!this.graph.cycleOf(moduleAt(this.graph.project, module.path));
    return isInCycle || conductOf(module).globals.length > 0 || !!timingOf(module);
  }

  /** Whether two orders are the same but for modules whose place does not matter. Only those out of place are judged. */
  private isAlike(before: Module[], now: Module[]): boolean {
    const [inBefore, inNow] = [before, now].map((order) => new Set(order.map(({ path }) => path)));
    const mayPass = (module: Module | undefined): boolean => {
      if (!module || !hasNoEffect(module)) return false;
      const hasMoved = inBefore?.has(module.path) && inNow?.has(module.path);
      return !hasMoved || !module.isOwn || !this.dependsOnPlace(module);
    };
    for (let [i, j] = [0, 0]; i < before.length || j < now.length;) {
      if (before[i]?.path === now[j]?.path) [i, j] = [i + 1, j + 1];
      else if (!inNow?.has(before[i]?.path ?? '') && mayPass(before[i])) i++;
      else if (mayPass(now[j])) j++;
      else if (mayPass(before[i])) i++;
      else return false;
    }
    return true;
  }
}

const keyOf = ({ request, target }: Edge): string => `${request.isConditional ? 'maybe' : ''} ${target.path}`;

const isUnfollowed = ({ request, target }: Edge): boolean =>
  !target.isBuiltIn && (!!request.isConditional || target.kind !== 'file');

/** The modules that `starts` load, in the order in which they finish. A package counts as one module. */
function orderOf(starts: Module[], hidden?: Set<string>): Module[] {
  const seen = new Set<Module>();
  return starts.flatMap((start) => closureOf(start, ({ isOwn, path }) => isOwn && !hidden?.has(path), seen));
}

const isPure = (module: Module): boolean => !whyNotPure(module) && !module.edges.some(isUnfollowed);

/** Whether one of the project's modules is proved pure, or a package is with all that it loads. */
const hasNoEffect = oncePerModule((start): boolean => {
  if (start.isOwn) return isPure(start);
  const seen = new Set<Module>();
  const enter = ({ target }: Edge): Edge[] | undefined =>
    target.isBuiltIn || seen.size > MOST_FILES ? undefined : target.edges;
  for (const { target } of loadEachOnce([{ target: start } as Edge], enter, seen)) if (!isPure(target)) return false;
  return seen.size <= MOST_FILES;
});
