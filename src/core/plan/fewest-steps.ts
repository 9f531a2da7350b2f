// `findSteps` lists every module whose loading can be noticed. A person would not write a line for one that loads anyway,
// at the same point. So this file rehearses the loading, and compares which noticeable modules run, and in which order.
import { loadEachOnce } from '../graph/closure';
import { componentOf, mustLoad } from '../graph/components';
import { isDeclaredPure } from '../graph/declared';
import { isEffectEdge } from '../graph/effects';
import type { Edge, Module } from '../graph/module';
import { sensesEffects } from '../graph/sensing';
import type { Step, StepContext } from './steps';

/** The importer's other imports: those that surely load before the one that is planned, and those after it. */
export interface Neighbours {
  earlier: Edge[];
  later: Edge[];
}

/** `sources` has the earlier imports of a file that is being compiled, which need not be as it is on disk. */
export function neighboursOf({ from, request }: Edge, sources?: string[]): Neighbours {
  if (sources) return { earlier: sources.map((source) => from.edgeTo(source, 'import')), later: [] };
  const position = from.edges.findIndex((edge) => edge.request.source === request.source);
  const isSure = (edge: Edge): boolean => !edge.request.isConditional && !edge.request.isTypeOnly;
  if (position < 0) return { earlier: [], later: [] };
  return { earlier: from.edges.slice(0, position).filter(isSure), later: from.edges.slice(position + 1) };
}

/**
 * The steps that a person would write in place of `start`. An origin always stays. Another step goes in three cases:
 *
 *     import './app';        import './lib/setup';            an earlier import, './app', has loaded it
 *     import './lib/setup';  import { a } from './lib/a';     a later step begins by loading it
 *     import './lib/setup';  import './app';                  no origin follows, and the next import begins by loading it
 */
export function fewestSteps(start: Edge, steps: Step[], { earlier, later }: Neighbours, context: StepContext): Step[] {
  if (steps[0]?.edge === start || steps.every(isOrigin)) return steps;
  const rehearsal = new Rehearsal(start, steps, earlier, context);
  const runByStep = rehearsal.preview(steps);
  const kept: Step[] = [];
  // Each round settles the steps from `first` to `last`, and keeps at most the last of them.
  for (let first = 0; first < steps.length;) {
    const runUpTo = (last: number): Module[] => runByStep.slice(first, last + 1).flat();
    const nextOrigin = steps.findIndex((step, i) => i >= first && isOrigin(step));
    let last = nextOrigin < 0 ? steps.length - 1 : nextOrigin;
    if (nextOrigin < 0 && rehearsal.beginWith(later, runUpTo(last))) break;

    // Find the farthest step that runs, by itself, what all the steps up to it would.
    while (last > first && !rehearsal.runsExactly(steps[last] as Step, runUpTo(last))) last--;
    const step = steps[last] as Step;
    if (isOrigin(step) || runUpTo(last).length > 0) {
      kept.push(step);
      rehearsal.load(step.edge);
    }
    first = last + 1;
  }
  return kept;
}

const isOrigin = ({ role }: Step): boolean => role === 'origin';

/** Whether nobody could notice if `steps` were loaded in the order of `reordered`. */
export function isSameOrder(start: Edge, steps: Step[], reordered: Step[], context: StepContext): boolean {
  const rehearsal = new Rehearsal(start, steps, neighboursOf(start).earlier, context);
  const expected = rehearsal.preview(steps).flat();
  const actual = rehearsal.preview(reordered).flat();
  return actual.every((module, i) => module === expected[i]);
}

/**
 * The importer, part of the way through its imports. It answers which modules a further import would run. Those lists
 * have only the modules whose loading can be noticed, in the order in which they finish.
 */
class Rehearsal {
  private readonly loaded: Set<Module>;
  private readonly noticeableSteps: Set<Module>;

  /** It begins just before `start`, with the `earlier` imports loaded. */
  constructor(
    private readonly start: Edge,
    steps: Step[],
    earlier: Edge[],
    private readonly context: StepContext,
  ) {
    const isNoticeable = ({ role, edge }: Step): boolean =>
      role === 'effect' || role === 'cycle' || sensesEffects(edge.target);
    this.noticeableSteps = new Set(steps.filter(isNoticeable).map(({ edge }) => edge.target));
    this.loaded = new Set([start.from]);
    for (const edge of earlier) this.load(edge);
  }

  /** Moves on past one import. The other methods only look ahead. */
  load(edge: Edge): void {
    Array.from(this.modulesRunBy(edge, this.loaded));
  }

  /** For each of the steps, what it would run after those before it. */
  preview(steps: Step[]): Module[][] {
    const entered = new Set<Module>();
    return steps.map(({ edge }) => [...this.modulesRunBy(edge, entered)]);
  }

  runsExactly({ edge }: Step, expected: Module[]): boolean {
    let count = 0;
    for (const module of this.modulesRunBy(edge, new Set())) if (module !== expected[count++]) return false;
    return count === expected.length;
  }

  /** Whether the first modules that `imports` would run are the `expected` ones. */
  beginWith(imports: Edge[], expected: Module[]): boolean {
    const entered = new Set<Module>();
    let count = 0;
    for (const edge of imports.filter(({ request }) => !request.isTypeOnly)) {
      // The importer's own code may run before a `require` does.
      if (edge.request.isRequire) break;
      // An import of a barrel may be rewritten too, so nothing can be counted on to load through it.
      const { isBarrel } = edge.target;
      for (const module of this.modulesRunBy(edge, isBarrel ? new Set(entered) : entered)) {
        if (isBarrel || module !== expected[count++]) return false;
        if (count === expected.length) return true;
      }
    }
    return expected.length === 0;
  }

  /** It passes over the modules that are loaded or in `entered`, and adds to `entered`. */
  private *modulesRunBy(first: Edge, entered: Set<Module>): Generator<Module> {
    const enter = (edge: Edge): Edge[] | undefined => {
      const { target } = edge;
      if (this.loaded.has(target) || (edge !== first && !isSurelyKept(edge))) return undefined;
      return this.surelyRunsImports(target) ? target.edges : [];
    };
    for (const edge of loadEachOnce([first], enter, entered)) if (this.isNoticeable(edge)) yield edge.target;
  }

  /** The project's modules and those of the barrel's package are followed. Any other package counts as one module. */
  private isFollowed(module: Module): boolean {
    return (module.isOwn || module.packageFolder === this.start.target.packageFolder) && !isDeclaredPure(module);
  }

  private surelyRunsImports(module: Module): boolean {
    if (!this.isFollowed(module)) return false;
    const { from: importer } = this.start;
    // In the importer's own cycle, a module may be running already. CommonJS may act before it requires.
    if (componentOf(module) === componentOf(importer) || (module.facts.format !== 'module' && mustLoad(module)))
      return false;
    return !this.context.mocks.whoMocks({ module, importer });
  }

  private isNoticeable(edge: Edge): boolean {
    const { target } = edge;
    if (this.noticeableSteps.has(target) || (edge !== this.start && isEffectEdge(edge))) return true;
    if (!this.isFollowed(target)) return false;
    if (mustLoad(target) || this.context.cycles.isRigid(target)) return true;
    // A module whose imports are not followed stands for the side effects behind it.
    return !this.surelyRunsImports(target) && componentOf(target).hasEffects;
  }
}

/** An import of types loads its module only if the settings leave no doubt. */
const isSurelyKept = ({ from, request }: Edge): boolean =>
  !request.isTypeOnly || from.project.keptImports(from.path) === 'all';
