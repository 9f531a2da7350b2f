// What a module that is running asks for is read from the code that runs, whatever compiled it.
import { accessedName, type Facts, type Use } from '../facts/facts';
import { isCode } from '../files/paths';
import { addTo } from '../files/remember';
import { isEffectEdge } from './effects';
import { passedOnBy } from './export-map';
import { oncePerModule, type Edge, type Module } from './module';

/** The facts of a module as it is compiled, or of its source if nothing compiles it. */
function runningFactsOf({ project, path }: Module): Facts | undefined {
  return project.transformsFile(path) ? project.compiled?.of(path) : project.store.getChecked(path, project.files);
}

/** What a test file or a helper of tests changes and mocks. */
export const testCodeOf = (module: Module): Facts['testCode'] =>
  module.isOwn && isCode(module.path) && module.facts.isTestCode ? runningFactsOf(module)?.testCode : undefined;

/** By path: what each `require` does with its module. A path is absent where some code gets the module as a whole. */
export const usesOf = oncePerModule(
  (module) => new Map(runningFactsOf(module)?.uses?.map(([path, ...uses]) => [path, uses])),
);

/** The paths that a module imports bare or under a directive. They are read from its source: compilers keep no trace of either. */
export const forcedSourcesOf = oncePerModule((module) => {
  const { hasNoBoost, requests } = module.facts;
  if (hasNoBoost) return 'all';
  const edges = requests.flatMap((request, i) => (request.isBare || request.hasNoBoost ? [module.edgeAt(i)] : []));
  return new Set(edges.filter(isEffectEdge).map(({ compiledSource }) => compiledSource));
});

const passedSourcesOf = oncePerModule((barrel) => new Set([...passedOnBy(barrel)].map((edge) => edge.compiledSource)));

/** Whether a barrel exports anything of what it requests. */
export const passesOn = ({ from, request }: Edge): boolean =>
  from.isBarrel && passedSourcesOf(from).has(request.source);

/** By path: the names that a barrel takes from there in order to export them. */
const passedNamesOf = oncePerModule((barrel) => {
  const names = new Map<string, (string | undefined)[]>();
  for (const { from, access } of barrel.facts.reexports)
    addTo(names, barrel.edgeAt(from).compiledSource, accessedName(access));
  return names;
});

/**
 * The names that an importer reads for its own code. Those that a barrel passes on are not among them:
 *
 * export * from './dom';
 * import { query } from './dom';       // `query`
 */
export function namesForOwnCode(edge: Edge, { names }: Use): string[] {
  const passed = passesOn(edge) ? passedNamesOf(edge.from).get(edge.request.source) : undefined;
  return passed ? names.filter((name) => !passed.includes(name)) : names;
}
