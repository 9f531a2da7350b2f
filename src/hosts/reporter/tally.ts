import { closureOf } from '../../graph/closure';
import type { Edge, Module } from '../../graph/module';
import { isPinned } from '../../plan/full-plan';
import type { Reason } from '../../plan/plan';
import type { LoadOrder } from '../../runtime/load-order';
import type { Sandbox } from '../../runtime/sandbox';
import type { ImportSite, TestRecord } from './records';

const siteOf = ({ from, request }: Edge): ImportSite => [from.path, request.source];

/** Whether a module may do anything but hand on what others export. */
export const hasOwnCode = (module: Module): boolean => !module.isBarrel || module.facts.locals.length > 0;

/** Counts what one test file's imports did. */
export class Tally {
  private readonly bypassed = new Set<Edge>();
  private readonly kept = new Map<Edge, Reason>();
  /** One for each module registry that the test file has used. */
  private readonly orders = new Set<LoadOrder>();

  constructor(private readonly sandbox: Sandbox) {}

  note(edge: Edge, names: string[] | undefined, isBypassed: boolean): void {
    this.orders.add(this.sandbox.registry().order);
    if (isBypassed) return void this.bypassed.add(edge);
    if (!edge.target.isBarrel || this.sandbox.mocked.has(edge.target) || !isUse(edge)) return;
    const route = this.sandbox.planner.routes.find(edge, names);
    // An import that could have been rewritten found its barrel loaded already, and so cost nothing.
    if (route.kind === 'keep') this.kept.set(edge, isPinned(edge) ? { code: 'directive' } : route.reason);
  }

  toRecord(listsSkipped: boolean): TestRecord {
    const avoided = this.findAvoided();
    const unloaded = new Set([...avoided.values()].flat());
    const skipped = listsSkipped ? [...unloaded].filter(hasOwnCode) : undefined;
    return {
      root: this.sandbox.planner.project.settings.root,
      rewritten: [...this.bypassed].map(siteOf),
      avoided: [...avoided].map(([barrel, modules]) => [barrel.path, modules.length]),
      skipped: skipped?.map(({ path }) => path),
      kept: [...this.kept].map(([edge, reason]) => ({
        site: siteOf(edge),
        reason,
        modules: closureOf(edge.target).filter((module) => !unloaded.has(module)).length,
      })),
    };
  }

  /** From each bypassed barrel to the modules that it would have been the first to load, and that nothing loaded. */
  private findAvoided(): Map<Module, Module[]> {
    const { mocked, planner } = this.sandbox;
    const barrels = new Set([...this.bypassed].map(({ target }) => target));
    const territories = new Set([...barrels].map(({ territory }) => territory));
    const enters = (module: Module): boolean => territories.has(module.territory) && !mocked.hasFactory(module);
    const seen = new Set<Module>();
    const behind = [...barrels].map((barrel): [Module, Module[]] => [barrel, closureOf(barrel, enters, seen)]);

    const orders = [...this.orders];
    const entered = [...seen].filter((module) => orders.some((order) => order.hasEntered(module)));
    // A module that we do not transform tells nothing of its requests, and makes them all.
    const isSilent = (module: Module): boolean => enters(module) && !planner.project.transformsFile(module.path);
    const loaded = new Set<Module>();
    for (const module of entered) closureOf(module, isSilent, loaded);
    const isAvoided = (module: Module): boolean => !loaded.has(module) && !mocked.has(module);
    return new Map(behind.map(([barrel, modules]) => [barrel, modules.filter(isAvoided)]));
  }
}

/** A barrel's `export *` runs only because another import has loaded that barrel, and a bare import wants it all. */
function isUse({ from: { facts }, request: { source } }: Edge): boolean {
  const isStar = facts.stars.some(({ from }) => facts.requests[from]?.source === source);
  return !isStar && !facts.requests.some((request) => request.isBare && request.source === source);
}
