import { accessedName } from '../core/facts/facts';
import { isLikelyBarrel } from '../core/graph/likely-barrel';
import { findApparentRequests } from '../core/graph/may-cycle';
import type { Edge, Module } from '../core/graph/module';
import type { Query } from '../core/plan/plan';
import type { Trim } from './trim';

/** Whether a module's text names a barrel. If not, no query of its own can have an answer, and it need not be parsed. */
function mayImportBarrel(module: Module): boolean {
  const { store, files } = module.project;
  const sources = store.search(module.path, 'all requests', files, findApparentRequests);
  return sources.some(
    (source) => /^[\w@.#~][\w@./~-]*$/.test(source) && isLikelyBarrel(module.edgeTo(source, 'import').target),
  );
}

/** The queries that compiling a module will probably make. A wrong guess costs one more transform. */
export function predictQueries(module: Module, isInlined: boolean, trim: Trim | undefined): Query[] {
  if (module.isInstalled && !mayImportBarrel(module)) return [];
  const dropped = new Set(trim?.names);
  const listedStars = new Map(trim?.stars);
  /** By the index of a request, the names of its module whose re-exports the trim keeps, and those whose it drops. */
  const passedOn = new Map<number, { kept: Set<string | undefined>; dropped: Set<string | undefined> }>();
  for (const { as, from, access } of module.facts.reexports) {
    const names = passedOn.get(from) ?? { kept: new Set(), dropped: new Set() };
    (dropped.has(as) ? names.dropped : names.kept).add(accessedName(access));
    passedOn.set(from, names);
  }

  const queryOf = ({ request, form, index, compiledSource: source }: Edge): Query => {
    if (form === 'require') return { source, form, names: request.names };
    const passed = passedOn.get(index);
    const starNames = listedStars.get(source);
    const names = starNames ?? request.names?.filter((name) => !passed?.dropped.has(name) || passed.kept.has(name));
    const isEager = (isInlined && names?.includes('default')) || undefined;
    return { source, form, names, isEager, isReexport: !!starNames || !!passed?.kept.size || undefined };
  };
  return module.edges.map(queryOf).filter(({ names }) => names?.length);
}
