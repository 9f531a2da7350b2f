// A module may load in one test file and fail in another. Test files that load it in the same way need only one witness.
import { moduleAt, type Module } from '../core/graph/module';
import { readsOf } from '../core/graph/reads';
import type { Change } from './change';
import type { ImportGraph } from './import-graph';
import type { LoadingChanges } from './loading';
import { globalNamesOf, touchedBy } from './mocks';

/** Names the way in which a test file loads the altered modules: under which mocks, after what, and by which end of a cycle. */
export function describeWays(change: Change, loading: LoadingChanges): (test: Module) => string {
  const { graph, mocks, order, setups } = change;
  const { altered, recomputed, withLostEffects } = loading;
  const below = graph.loadedBy(altered);
  const isBelow = (mock: Module): boolean =>
    mock.isOwn
      ? below.has(mock)
      : order.newImports.length > 0 || graph.linksTo(mock).some(({ from }) => below.has(from));
  const used = new Set(recomputed.filter(({ isBarrel, facts }) => !isBarrel || facts.runsCode).map(({ path }) => path));
  for (const file of used) {
    const module = moduleAt(graph.project, file);
    if (graph.has(module)) for (const other of touchedBy(module)) used.add(other);
  }
  const readers = recomputed.filter((module) => readsOf(module).length > 0);
  const cycles = new Set(readers.map((module) => graph.cycleOf(module)).filter((cycle) => cycle !== undefined));
  // Any code that runs on loading may set up a global that is now read, or may have needed a side effect that is gone.
  const restsOnOthers = withLostEffects.length > 0 || recomputed.some((module) => globalNamesOf(module).length > 0);

  return (test) => {
    const mocked = [...mocks.of(test)];
    // Two mocks of one module give different values, so a test with one that is used on loading stands only for itself.
    const isOwnAndUsed = ({ path }: Module): boolean =>
      used.has(path) && !setups.some((setup) => mocks.isMadeBy(setup, path));
    if (mocked.some(isOwnAndUsed)) return test.path;
    const mocksBelow = mocked.filter(isBelow).map(({ path }) => path);
    const entries = [...cycles].map((cycle) => firstLoaded([...setups, test], cycle, mocks.of(test)));
    return JSON.stringify([mocksBelow.sort(), entries, restsOnOthers && codeLoadedBy(graph, test)]);
  };
}

/** The paths of the packages that a test file may load, and of the modules that run code as they load. */
function codeLoadedBy(graph: ImportGraph, test: Module): string[] {
  const links = [...graph.loadedBy([test])].flatMap((module) => graph.linksFrom(module));
  const withCode = links.filter(({ target }) => target.isInstalled || (target.isOwn && target.facts.runsCode));
  return [...new Set(withCode.map(({ target }) => target.path))].sort();
}

/** The path of the member of a cycle that `starts` come to first. */
function firstLoaded(starts: Module[], cycle: Set<Module>, mocked: Set<Module>): string | undefined {
  const pending = starts.toReversed();
  const seen = new Set(mocked);
  for (let module = pending.pop(); module; module = pending.pop()) {
    if (seen.has(module) || !module.isOwn) continue;
    if (cycle.has(module)) return module.path;
    seen.add(module);
    for (const { target } of module.edges.toReversed()) pending.push(target);
  }
  return undefined;
}
