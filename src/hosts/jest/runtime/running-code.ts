// What a module that is running asks for is read from the code that runs, whatever compiled it.
import type { Facts, Use } from '../../../facts/facts';
import { remember } from '../../../files/remember';
import { isEffectEdge } from '../../../graph/effects';
import type { Edge, Module } from '../../../graph/module';

interface Known {
  uses?: Map<string, Use[]>;
  held?: Set<string> | 'all';
  passedOn?: Set<string>;
}

const known = new WeakMap<Module, Known>();

function knownOf(module: Module): Known {
  return remember(known, module, () => ({}));
}

export function runningFactsOf({ project, path }: Module): Facts | undefined {
  return project.transformsFile(path) ? project.compiled?.of(path) : project.store.getChecked(path, project.files);
}

/** What each `require` of a path does with its module, or undefined where some code gets the module as a whole. */
export function usesOf(module: Module, source: string): Use[] | undefined {
  const entries = (): [string, Use[]][] => (runningFactsOf(module)?.uses ?? []).map(([path, ...uses]) => [path, uses]);
  return (knownOf(module).uses ??= new Map(entries())).get(source);
}

/** The paths that a module imports bare or under a directive. Compilers keep no trace of either. */
export function heldSourcesOf(module: Module): Set<string> | 'all' {
  const find = (): Set<string> | 'all' => {
    const { hasNoBoost, requests } = module.facts;
    if (hasNoBoost) return 'all';
    const edges = requests.flatMap((request, i) => (request.isBare || request.hasNoBoost ? [module.edgeAt(i)] : []));
    return new Set(edges.filter(isEffectEdge).map(({ compiledSource }) => compiledSource));
  };
  return (knownOf(module).held ??= find());
}

/** Whether a barrel exports anything of what it requests. */
export function passesOn({ from, request }: Edge): boolean {
  const find = (): Set<string> => {
    const { reexports, stars } = from.facts;
    return new Set([...reexports, ...stars].map((passed) => from.edgeAt(passed.from).compiledSource));
  };
  return from.isBarrel && (knownOf(from).passedOn ??= find()).has(request.source);
}

/** Whether the compiled importer makes a request of its source as it loads. */
export function isRequested({ from: { project, path, isInstalled }, compiledSource }: Edge): boolean {
  if (isInstalled && !project.transformsFile(path)) return true;
  return project.compiled?.of(path)?.requests.some(({ source }) => source === compiledSource) ?? true;
}
