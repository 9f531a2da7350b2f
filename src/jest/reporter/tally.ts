import { milliseconds } from '../../core/files/builtins';
import { closureOf } from '../../core/graph/closure';
import type { Edge, Module } from '../../core/graph/module';
import type { Reason } from '../../core/plan/plan';
import type { Planner } from '../../core/plan/planner';
import { hasNoBoost } from '../../core/graph/declared';
import { whyOnTime } from '../waiting/explain';
import { passesOn } from '../../core/graph/running-code';
import type { Sandbox } from '../waiting/sandbox';
import type { ImportSite, ImportsRecord } from './records';

const siteOf = ({ from, request }: Edge): ImportSite => [from.path, request.source];

/** Whether a module may do anything but hand on what others export. */
export const hasOwnCode = (module: Module): boolean => !module.isBarrel || module.facts.locals.length > 0;

/** Counts what one test file's imports did. */
export class Tally {
  private readonly waiting = new Set<Edge>();
  private readonly onTime = new Map<Edge, Reason>();
  private readonly loaded = new Set<Module>();

  constructor(
    private readonly sandbox: Sandbox,
    private readonly planner: Planner,
  ) {}

  noteLoad(module: Module): void {
    this.loaded.add(module);
  }

  noteRequire(edge: Edge, names: string[] | undefined, waits: boolean): void {
    if (waits) {
      this.waiting.add(edge);
      return;
    }
    if (edge.from.isInstalled || !isWorthReporting(edge)) return;
    if (this.isEverything) {
      const why = whyOnTime(edge, names);
      if (why) this.onTime.set(edge, { code: 'host', detail: `it ${why}` });
    } else if (edge.target.isBarrel) {
      const route = this.planner.routes.find(edge, names);
      // An import that could have waited found its barrel loaded already, and so cost nothing.
      if (route.kind === 'keep') this.onTime.set(edge, hasNoBoost(edge) ? { code: 'directive' } : route.reason);
    }
  }

  toRecord(testPath: string, listsSkipped: boolean): ImportsRecord {
    const start = milliseconds();
    const avoided = this.findAvoided();
    const skipped = listsSkipped ? [...avoided.values()].flat().filter(hasOwnCode) : undefined;
    const hasLoaded = (module: Module): boolean => this.loaded.has(module);
    // Where only barrels wait, a barrel's own re-exports are not counted as imports that waited.
    const isCounted = (edge: Edge): boolean => !edge.from.isInstalled && (this.isEverything || !passesOn(edge));
    return {
      testPath,
      root: this.sandbox.project.settings.root,
      isEverything: this.isEverything,
      waited: [...this.waiting].filter(isCounted).map(siteOf),
      avoided: [...avoided].map(([module, modules]) => [module.path, modules.length]),
      skipped: skipped?.map(({ path }) => path),
      onTime: [...this.onTime].map(([edge, reason]) => ({
        site: siteOf(edge),
        reason,
        modules: closureOf(edge.target, hasLoaded).filter(hasLoaded).length,
      })),
      seconds: (milliseconds() - start) / 1000,
    };
  }

  /** Whether every module may wait, and not only those behind a barrel. */
  private get isEverything(): boolean {
    return this.sandbox.project.policy.waits === 'all';
  }

  /** From each module that waited to the modules that it would have been the first to load, and that nothing loaded. */
  private findAvoided(): Map<Module, Module[]> {
    const { mocks } = this.sandbox;
    const starts = new Set([...this.waiting].map(({ target }) => target));
    // Reading every package below would take longer than the tests.
    const packageFolders = new Set([...starts].map(({ packageFolder }) => packageFolder));
    const enters = (module: Module): boolean =>
      packageFolders.has(module.packageFolder) && !mocks.of(module)?.isWritten;
    const isAvoided = (module: Module): boolean => !this.loaded.has(module) && !mocks.of(module);
    const seen = new Set<Module>();
    return new Map([...starts].map((start) => [start, closureOf(start, enters, seen).filter(isAvoided)]));
  }
}

/**
 * Whether the user could do anything about an import that loads on time. Not about these:
 *
 * export * from './math';      // runs only because another import has loaded this barrel
 * import './setup';            // is meant to load
 */
function isWorthReporting({ from: { facts }, request: { source } }: Edge): boolean {
  const isStar = facts.stars.some(({ from }) => facts.requests[from]?.source === source);
  return !isStar && !facts.requests.some((request) => request.isBare && request.source === source);
}
