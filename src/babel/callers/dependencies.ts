import path from 'node:path';
import { ancestors, isInside, isRelative } from '../../core/files/paths';
import { isDeclaredPure } from '../../core/graph/declared';
import { moduleAt, type Edge, type Module } from '../../core/graph/module';
import type { Planner } from '../../core/plan/planner';
import { answer, type PlanQuery } from '../../core/rewrite/answers';
import { EXTENSIONS } from './bundler';

const CONFIGURATIONS = ['package.json', 'tsconfig.json', 'jsconfig.json'];

/** The paths that decide what becomes of the imports of `file`. Some name no file yet: one there would change that. */
export function dependenciesOf(planner: Planner, file: string, queries: PlanQuery[]): Set<string> {
  const { project } = planner;
  const importer = moduleAt(project, file);
  const paths = new Set<string>();
  /** The modules on which a plan rests. */
  const modules = new Set<Module>();
  const follow = (edge: Edge): void => {
    for (const rival of rivalsOf(edge)) paths.add(rival);
    if (edge.target.kind === 'file') modules.add(edge.target);
  };
  for (const query of queries) {
    const plan = answer(planner, file, query);
    // Only an import of names can be rewritten. The other queries are about mocks, or about a module as a whole.
    if (!plan || Array.isArray(plan) || !('form' in query) || !query.names) continue;
    const edge = importer.edgeTo(query.source, query.form);
    if (plan.kind === 'direct') {
      follow(edge);
      const passed = [...plan.origins.flatMap(({ barrels }) => barrels), ...plan.loads.map((load) => load.file)];
      for (const one of passed) if (project.files.isFile(one)) modules.add(moduleAt(project, one));
    } else if (edge.target.isOwn) {
      // A kept import is right whatever changes. But an edit may make a barrel of its target, or lift the reason to
      // keep it.
      if (plan.reason.code === 'not-a-barrel') paths.add(edge.target.path);
      else follow(edge);
    }
  }

  const folders = new Set(modules.size > 0 ? [path.dirname(file)] : []);
  // `follow` adds to `modules`, so this goes through all that is behind the barrels. Of an installed package, only the
  // barrels are listed.
  for (const module of modules) {
    if (!module.isInstalled) folders.add(path.dirname(module.path));
    if (!module.isInstalled || module.isBarrel) paths.add(module.path);
    if (!module.isInstalled || (module.isBarrel && !isDeclaredPure(module))) module.edges.forEach(follow);
  }
  // A package.json or tsconfig in any folder up to the root, even one that is not there yet, can change a plan.
  for (const folder of folders) {
    for (const above of ancestors(folder)) if (isInside(project.settings.root, above + path.sep)) folders.add(above);
    for (const name of CONFIGURATIONS) paths.add(path.join(folder, name));
  }
  for (const [consulted, { kind }] of modules.size > 0 ? project.files.consulted() : []) {
    if (kind === 'file' && /(?:package|[jt]sconfig[^\\/]*)\.json$/.test(consulted)) paths.add(consulted);
  }
  paths.delete(file);
  return paths;
}

/** Where a file would take the place of an edge's target: lib.js for lib/index.js, or a.ts for a.js. */
function rivalsOf({ from, request: { source }, target }: Edge): string[] {
  if (from.isInstalled || target.isInstalled) return [];
  const withExtensions = (stem: string): string[] => EXTENSIONS.map((extension) => stem + extension);
  if (target.kind === 'file') {
    const { dir, name, base } = path.parse(target.path);
    if (path.posix.basename(source) === base) return [];
    return [path.join(dir, name), ...(name === 'index' ? [dir] : [])].flatMap(withExtensions);
  }
  if (!isRelative(source)) return [];
  const named = path.resolve(path.dirname(from.path), source);
  return path.extname(named)
    ? [named, ...withExtensions(named)]
    : [named, path.join(named, 'index')].flatMap(withExtensions);
}
