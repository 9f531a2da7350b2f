// What plain Babel and `fix` write is moved, published, installed by another tool and bundled under other conditions.
// So it is not enough that a path resolves here. It must be one that a careful person would write.
import { path } from '../files/builtins';
import { targetOf } from '../files/exports-field';
import type { Package } from '../files/packages';
import { isRelative, packageNameOf, toSlashes } from '../files/paths';
import {
  choicesFor,
  fieldOf,
  hasPlatformVariants,
  lookupOf,
  targetUnder,
  type BuildChoice,
  type Lookup,
} from '../graph/builds';
import { componentOf } from '../graph/components';
import { isDeclaredPure } from '../graph/declared';
import { isEffectEdge } from '../graph/effects';
import { lastOf, nameTakenBy, traceExport, type Hop } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import type { Reason } from './plan';

/**
 * Why `written`, which leads to the target of `edge` here, may not do so elsewhere. It takes the place of `start`, the
 * import of the barrel. If a name is taken from it, `hops` are that name's re-exports, of which `edge` is the last.
 */
export function whyNotPortable(written: Edge, start: Edge, edge: Edge, hops?: Hop[]): Reason | undefined {
  const way = [start, ...(hops?.map((hop) => hop.edge) ?? [edge])];
  const lookup = lookupOf(written);
  const isPrivate = isRelative(written.request.source)
    ? !movesWithImporter(way, start, edge)
    : !!lookup && !isOffered(lookup, written, way);
  if (isPrivate) return { code: 'private', file: edge.target.path };
  if (lookup && !mayDependOn(lookup.owner, written, way))
    return { code: 'undeclared', file: start.from.path, source: packageNameOf(written.request.source) };

  const leadsAlike = (choice: BuildChoice): boolean =>
    hops ? givesSameValue(written, start, hops, choice) : givesSameModule(written, edge, choice);
  const fork = choicesFor([...way, written]).every(leadsAlike)
    ? way.slice(0, hops ? -1 : 0).find(({ target }) => hasPlatformVariants(target))
    : (way.find(lookupOf) ?? written);
  return fork && { code: 'builds', file: fork.from.path, source: fork.request.source };
}

/**
 * Whether a relative path still leads to the target once the importer is compiled to another folder. The files that a
 * project reaches by relative paths move with it. Another package does not, nor does what `#lib` names outside the
 * importer's top folder: that may be `dist`.
 */
function movesWithImporter(way: Edge[], start: Edge, edge: Edge): boolean {
  const importer = start.from;
  const reached = isRelative(edge.request.source) ? edge.from : edge.target;
  const packages = [importer.package, ...(isRelative(start.request.source) ? [start.target.package] : [])];
  if (!packages.includes(reached.package)) return false;
  const topFolderOf = ({ path: file }: Module): string | undefined =>
    /^[^/]+(?=\/)/.exec(toSlashes(path.relative(importer.package?.root ?? file, file)))?.[0];
  const isBuilt = /^(dist|build|out)$/.test(topFolderOf(reached) ?? '');
  const own = topFolderOf(importer);
  return !way.some(lookupOf) || own === topFolderOf(reached) || (own === undefined && !isBuilt);
}

/** `dist` for `kit/dist/button`. */
const buildFolderIn = (key: string): string | undefined =>
  /^\.\/(dist|build|out|lib|src|cjs|esm?)\//.exec(`${key}/`)?.[1];

/** Whether a package's makers have promised a path, in the package as they publish it. */
function isOffered(lookup: Lookup, written: Edge, way: Edge[]): boolean {
  const { owner, key } = lookup;
  if (key === '.' || way.some(({ request }) => request.source === written.request.source)) return true;
  if (written.target.isInstalled && /\/(internals?|private)\//.test(key)) return false;
  // pnpm and Yarn put the fields of `publishConfig` in place of the others as they pack a package of the workspace.
  const { exports, main, directory } = (written.target.isOwn && owner.manifest.publishConfig) || {};
  if (exports) return targetOf(exports, key, ['import', 'require']) !== undefined;
  if (fieldOf(lookup)) return true;
  if (main || directory) return false;
  // Without `exports` any file can be named, but the next version may lay out its build otherwise.
  const folder = written.target.isInstalled ? buildFolderIn(key) : undefined;
  const isEntered = (edge: Edge): boolean => {
    const known = lookupOf(edge);
    return known?.owner === owner && buildFolderIn(known.key) === folder;
  };
  return folder === undefined || way.some(isEntered);
}

/**
 * Whether the importer will find the package that `written` names, and the same copy of it as the barrel does. npm
 * happens to put a dependency's dependencies where all can see them, and pnpm does not.
 */
function mayDependOn(owner: Package, written: Edge, way: Edge[]): boolean {
  const own = written.from.package;
  const entering = way.find((edge) => lookupOf(edge)?.owner === owner);
  if (owner === own || (entering && entering.from.package === own)) return true;
  const name = packageNameOf(written.request.source);
  // What only a tool for development leads to may itself be installed only then.
  const first = way.find(lookupOf);
  const isForDevelopment = !!first && own?.rangeOf(packageNameOf(first.request.source)) === undefined;
  const range = own?.rangeOf(name) ?? (isForDevelopment ? own?.manifest.devDependencies?.[name] : undefined);
  // Where two packages ask for other versions of a third, each may get a copy of its own.
  const theirs = written.target.isInstalled ? entering?.from.package?.manifest.dependencies?.[name] : undefined;
  return range !== undefined && (theirs ?? range) === range;
}

function givesSameModule(written: Edge, edge: Edge, choice: BuildChoice): boolean {
  const before = targetUnder(edge, choice);
  return before.kind === 'missing' || before === targetUnder(written, choice);
}

/** Follows a name through the build that a choice takes, and tells whether it passes the target of `written` there. */
function givesSameValue(written: Edge, start: Edge, hops: Hop[], choice: BuildChoice): boolean {
  const wanted = targetUnder(written, choice);
  const wantedName = nameTakenBy(lastOf(hops));
  let edge = start;
  let name = hops[0]?.name;
  /** This choice has left the build that the graph follows. */
  let hasParted = false;
  /** The hops of the graph's own build that are still to come. */
  const ahead = hops.values();
  const seen = new Set<Module>();
  for (;;) {
    const reached = targetUnder(edge, choice);
    const lookup = lookupOf(edge);
    // A tool to which `exports` offers nothing could not run the import as it was.
    if (reached.kind === 'missing') return !!lookup && !!fieldOf(lookup);
    if (reached === wanted && name === wantedName) return true;
    // The package is not built yet. It offers both paths, so it is taken to build each from the source that it names.
    if (reached.kind === 'external') return wanted.kind === 'external' && lookupOf(written)?.owner === lookup?.owner;

    hasParted ||= reached !== edge.target;
    const usual: Hop | undefined = ahead.next().value;
    const hop: Hop | undefined = hasParted ? firstHop(reached, name) : usual;
    if (!hop || (hasParted && seen.has(reached))) return false;
    // A plan keeps the side effects of one build. So past a fork, neither may have any.
    if (hasParted && !(isFreeOfEffects(reached) && isFreeOfEffects(usual?.edge.from ?? reached))) return false;
    seen.add(reached);
    edge = hop.edge;
    name = nameTakenBy(hop);
  }
}

function firstHop(barrel: Module, name: string | undefined): Hop | undefined {
  const trace = name === undefined ? undefined : traceExport(barrel, name);
  return trace?.kind === 'found' ? trace.hops[0] : undefined;
}

function isFreeOfEffects(barrel: Module): boolean {
  if (!isDeclaredPure(barrel)) return !componentOf(barrel).hasEffects;
  return !barrel.facts.requests.some(({ isBare }, i) => isBare && isEffectEdge(barrel.edgeAt(i)));
}
