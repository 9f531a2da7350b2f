import { isBuiltin } from 'node:module';
import { pathToFileURL } from 'node:url';
import MagicString from 'magic-string';
import { isRelative, toSlashes } from '../../core/files/paths';
import type { ViteGraph } from '../graph';
import { readImports, type CompiledImport } from '../read-imports';
import { NameFinder } from '../used-names';
import type { DevEnvironment, Resolve, Transformed } from '../vite-types';
import type { BarrelImport, SpreadMock } from './protocol';
import { findSpreadMocks, mayHaveSpreadMocks, type SpreadMockSite } from './spread-mocks';

const quote = JSON.stringify;

const WORKER_ENTRY = pathToFileURL(require.resolve('./worker/barrel-passer')).href;

/** A path that a barrel with code of its own only passes on, and whether it does so by `export *`. */
type Reexport = [url: string, isStar: boolean];

/** The test's own `expect` and `vi` have to be the ones that Vitest has loaded. */
const VITEST_ITSELF = /[\\/]node_modules[\\/](?:vitest|@vitest)[\\/](?!.*node_modules)/;

/**
 * Makes a compiled file ask, as it runs, what to load for each barrel. The result says nothing of what is behind a
 * barrel, so no cache can have an outdated plan, and one result serves test files that mock differently. Undefined
 * leaves the file as it is.
 */
export async function markImports(
  graph: ViteGraph,
  environment: DevEnvironment,
  code: string,
  file: string,
): Promise<Transformed | undefined> {
  const all = await readImports(code);
  // By now Vite has made a URL of each path that it could resolve. One that is still relative would go through our
  // `import()`, which looks for it elsewhere than the import statement does.
  if (all.some(({ source }) => isRelative(source))) return undefined;
  const resolve: Resolve = (source, importer) => environment.pluginContainer.resolveId(source, importer);
  const finder = new NameFinder(code);
  const marked = new Map<CompiledImport, BarrelImport>();
  for (const imported of all) {
    const { source: url, isWhole } = imported;
    const id = isWhole ? undefined : await idOf(url, file, environment);
    const barrel = id ? graph.resolver.plainFileOf(id) : undefined;
    const used = barrel && !VITEST_ITSELF.test(barrel) && graph.isBarrel(barrel) && finder.namesIn(imported);
    if (used && (await graph.isWorthAsking(file, barrel, used.names, resolve)))
      marked.set(imported, { url, barrel, names: used.names, methods: used.methods });
  }
  const spreads = mayHaveSpreadMocks(code) ? await findSpreadBarrels(graph, environment, finder, file) : [];
  const reexports = all.flatMap(({ source, passesOn }): Reexport[] =>
    passesOn ? [[source, passesOn === 'star']] : [],
  );
  const { locals, runsCode } = reexports.length > 0 ? graph.moduleAt(file).facts : { locals: [], runsCode: false };
  const deferrable = locals.length > 0 || runsCode ? reexports : [];
  const isMarked = marked.size + deferrable.length > 0;
  if (!isMarked && spreads.length === 0) return undefined;

  const text = new MagicString(code);
  for (const { hoisted } of marked.keys())
    for (const { start, end } of hoisted) text.overwrite(start, end, '__barrel_boost_import__');
  // Each spread mock is wrapped, so that the worker can run its factory without the real barrel:
  //
  //     vi.mock('./lib', __barrel_boost_mock__({ … }, (__barrel_boost_original__) => async (importOriginal) => ({
  //       ...(await __barrel_boost_original__(() => importOriginal())),
  //     })));
  for (const { site, mock } of spreads) {
    wrap(text, site.original, '__barrel_boost_original__(() => ');
    wrap(text, site.factory, `__barrel_boost_mock__(${quote(mock)}, (__barrel_boost_original__) => `);
  }
  if (isMarked) text.append(writeFunctions(file, [...marked.values()], deferrable));
  if (spreads.length > 0) text.append(MOCK_FUNCTION);
  return { code: text.toString(), map: text.generateMap({ source: file, hires: 'boundary' }) };
}

function wrap(text: MagicString, { start, end }: SpreadMockSite['factory'], opening: string): void {
  text.appendLeft(start ?? 0, opening).appendLeft(end ?? 0, ')');
}

async function findSpreadBarrels(
  graph: ViteGraph,
  { pluginContainer }: DevEnvironment,
  { syntax }: NameFinder,
  file: string,
): Promise<{ site: SpreadMockSite; mock: SpreadMock }[]> {
  const found = [];
  for (const site of syntax ? findSpreadMocks(syntax.program, syntax.references) : []) {
    const { request, keys, reads } = site;
    const resolved = await pluginContainer.resolveId(request, toSlashes(file));
    const barrel = resolved && graph.resolver.plainFileOf(resolved.id);
    if (barrel && graph.isBarrel(barrel))
      found.push({ site, mock: { test: toSlashes(file), request, barrel, keys, reads } });
  }
  return found;
}

/** Vite's id for what a compiled file imports. */
async function idOf(url: string, importer: string, environment: DevEnvironment): Promise<string | null | undefined> {
  if (url.startsWith('/')) return (await environment.moduleGraph.getModuleByUrl(url))?.id;
  // Under Vitest 3, Vite leaves the name of an installed package as it is.
  return isBuiltin(url) ? undefined : (await environment.pluginContainer.resolveId(url, toSlashes(importer)))?.id;
}

/**
 * The code that goes at the end of an importer. Vite goes on to turn each import statement into a call of
 * `__vite_ssr_import__`, a parameter of the function around the module. A declaration of that name takes its place, and
 * hands each import of a barrel to worker/barrel-passer.ts. The `import()` calls after the `return` never run. They
 * keep each barrel among the file's dependencies, where `vitest related` looks.
 *
 * This text names `attach`, `barrelPasser`, its methods and the fields of `BarrelRequest` in that file, which no type check sees.
 */
const writeFunctions = (file: string, imports: BarrelImport[], reexports: Reexport[]): string => `
;function __vite_ssr_import__(url) { return __barrel_boost_import__(url); }
function __barrel_boost_import__(url) {
  const load = (id) => import(id);
  const imports = ${quote(imports)};
  if (typeof __vitest_mocker__ !== 'object') return load(url);
  const mocker = __vitest_mocker__, request = { url, load, imports, importer: ${quote(file)} };
  const reexport = ${quote(reexports)}.find((one) => one[0] === url);
  const standIn = reexport && mocker.barrelPasser?.defer(request, reexport[1]);
  if (standIn) return standIn;
  if (!imports.some((one) => one.url === url)) return load(url);
  if (mocker.barrelPasser) return mocker.barrelPasser.import(request);
  const entry = ${quote(WORKER_ENTRY)};
  const loading = mocker.moduleRunner?.evaluator?.runExternalModule?.(entry) ?? mocker.executor?.interopedImport?.(entry);
  return loading ? loading.then((worker) => worker.attach(mocker).import(request)) : load(url);
  ${imports.map(({ url }) => `import(${quote(url)});`).join(' ')}
}
`;

/**
 * The code that leaves a mock on the mocker for worker/spread-mock.ts, and returns the factory that Vitest is to call.
 * It names `spreadMocks` and the fields of `RunningSpreadMock`, which no type check sees.
 */
const MOCK_FUNCTION = `
;function __barrel_boost_mock__(description, createFactory) {
  const mock = { ...description, createFactory };
  if (typeof __vitest_mocker__ === 'object') (__vitest_mocker__.spreadMocks ??= []).push(mock);
  return (importOriginal) => {
    mock.isWanted = true;
    return mock.complete ? mock.complete(importOriginal) : createFactory((load) => load())(importOriginal);
  };
}
`;
