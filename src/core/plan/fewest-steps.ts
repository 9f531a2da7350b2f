import { inLoadOrder } from '../graph/closure';
import { componentOf, mustLoad } from '../graph/components';
import { isDeclaredPure } from '../graph/declared';
import { isEffectEdge } from '../graph/effects';
import type { Edge, Module } from '../graph/module';
import { sensesEffects } from '../graph/sensing';
import type { Step, StepContext } from './steps';

/** The importer's other imports that surely load, before and after the one that is planned. */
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
 * The steps that a person would write. The others are loaded anyway, and in the same order:
 *
 *     import './lib/setup';  import { a } from './lib/a';     where a.js begins with `import './setup'`
 */
export function fewestSteps(start: Edge, steps: Step[], { earlier, later }: Neighbours, context: StepContext): Step[] {
  if (steps[0]?.edge === start || steps.every(({ role }) => role === 'origin')) return steps;
  const rehearsal = new Rehearsal(start, steps, context);
  for (const edge of earlier) rehearsal.run(edge);
  const ahead = rehearsal.copy();
  const events = steps.map(({ edge }) => ahead.run(edge));

  const kept: Step[] = [];
  for (let first = 0; first < steps.length;) {
    const origin = steps.findIndex(({ role }, i) => i >= first && role === 'origin');
    if (origin < 0 && rehearsal.comeNext(events.slice(first).flat(), later)) break;
    // The farthest step that does, by itself, what all up to it did.
    let last = origin < 0 ? steps.length - 1 : origin;
    while (last > first && !rehearsal.wouldGive((steps[last] as Step).edge, events.slice(first, last + 1).flat()))
      last--;
    const step = steps[last] as Step;
    if (step.role === 'origin' || events.slice(first, last + 1).some(({ length }) => length > 0)) {
      kept.push(step);
      rehearsal.run(step.edge);
    }
    first = last + 1;
  }
  return kept;
}

/** Whether nobody could notice if `steps` were loaded in the order of `reordered`. */
export function isSameOrder(start: Edge, steps: Step[], reordered: Step[], context: StepContext): boolean {
  const rehearsal = new Rehearsal(start, steps, context);
  for (const edge of neighboursOf(start).earlier) rehearsal.run(edge);
  const ahead = rehearsal.copy();
  const events = steps.flatMap(({ edge }) => ahead.run(edge));
  return reordered.flatMap(({ edge }) => rehearsal.run(edge)).every((event, i) => event === events[i]);
}

/** Goes through modules as loading them would, and lists those whose loading can be noticed. */
class Rehearsal {
  private readonly noticed: Set<Module>;

  constructor(
    private readonly start: Edge,
    private readonly steps: Step[],
    private readonly context: StepContext,
    private readonly seen = new Set([start.from]),
  ) {
    const isNoticed = ({ role, edge }: Step): boolean => /effect|cycle/.test(role) || sensesEffects(edge.target);
    this.noticed = new Set(steps.filter(isNoticed).map(({ edge }) => edge.target));
  }

  copy(): Rehearsal {
    return new Rehearsal(this.start, this.steps, this.context, new Set(this.seen));
  }

  run(edge: Edge): Module[] {
    return [...this.eventsOf(edge, this.seen)];
  }

  wouldGive(edge: Edge, expected: Module[]): boolean {
    let count = 0;
    for (const event of this.eventsOf(edge, new Set())) if (event !== expected[count++]) return false;
    return count === expected.length;
  }

  /** Whether the importer's later imports begin with these events. One through a barrel may be rewritten, and lose them. */
  comeNext(expected: Module[], later: Edge[]): boolean {
    const entered = new Set<Module>();
    let count = 0;
    for (const edge of later.filter(({ request }) => !request.isTypeOnly)) {
      if (edge.request.isRequire) break;
      for (const event of this.eventsOf(edge, edge.target.isBarrel ? new Set(entered) : entered)) {
        if (edge.target.isBarrel || event !== expected[count++]) return false;
        if (count === expected.length) return true;
      }
    }
    return expected.length === 0;
  }

  private *eventsOf(first: Edge, entered: Set<Module>): Generator<Module> {
    const enter = (edge: Edge): Edge[] | undefined => {
      const { target } = edge;
      if (this.seen.has(target) || entered.has(target) || (edge !== first && !this.isSure(edge))) return undefined;
      entered.add(target);
      return this.surelyRunsImports(target) ? target.edges : [];
    };
    for (const edge of inLoadOrder(first, enter)) if (this.isNoticed(edge)) yield edge.target;
  }

  /** An import of types loads its module only if the settings leave no doubt. */
  private isSure({ from, request }: Edge): boolean {
    return !request.isTypeOnly || from.project.keptImports(from.path) === 'all';
  }

  private isOwn(module: Module): boolean {
    return (module.isOwn || module.packageFolder === this.start.target.packageFolder) && !isDeclaredPure(module);
  }

  private surelyRunsImports(module: Module): boolean {
    if (!this.isOwn(module)) return false;
    const { from: importer } = this.start;
    // In the importer's own cycle, a module may be running already. CommonJS may act before it requires.
    if (componentOf(module) === componentOf(importer) || (module.facts.format !== 'module' && mustLoad(module)))
      return false;
    return !this.context.mocks.whoMocks({ module, importer });
  }

  private isNoticed(edge: Edge): boolean {
    const { target } = edge;
    if (this.noticed.has(target) || (edge !== this.start && isEffectEdge(edge))) return true;
    if (!this.isOwn(target)) return false;
    return (
      mustLoad(target) ||
      this.context.cycles.isRigid(target) ||
      (!this.surelyRunsImports(target) && componentOf(target).hasEffects)
    );
  }
}
