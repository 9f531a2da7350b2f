import { passedOnBy } from '../core/graph/export-map';
import { oncePerModule, type Module } from '../core/graph/module';
import { follow, readsOf } from '../core/graph/reads';
import { usesOf } from '../core/graph/running-code';

/** What one run of a test file depended on. All paths are absolute. */
export interface Dependencies {
  /** The project's files that ran. */
  ran: string[];
  /** The paths that it read without running them. One that ends with a separator is a folder that it listed. */
  read: string[];
  /** It started a worker or a process, or read a whole tree of files, so it may depend on any file. */
  isOpen?: true;
}

/**
 * The files that a module's source takes names from, and its compiled code does not, with those that they read in turn.
 * A compiler may have put their values in, so they bear on a test though they never run:
 *
 *     import { Level } from './level';  show(Level.Low);     →     show(1);
 */
export const inlinedInto = oncePerModule((module): string[] => {
  const origins = new Set<Module>();
  for (const edge of module.edges) {
    const { names } = edge.request;
    if (!names || !edge.target.isOwn || (module.facts.locals.length === 0 && passedOnBy(module).has(edge))) continue;
    const uses = usesOf(module).get(edge.compiledSource) ?? [];
    const kept = uses.flatMap((use) => [...use.names, ...(use.copied ?? [])]);
    for (const name of names) if (!kept.includes(name)) origins.add(follow(edge, name).origin);
  }
  for (const origin of origins) if (origin.isOwn) for (const read of readsOf(origin)) origins.add(read.origin);
  return [...origins].filter(({ isOwn }) => isOwn).map(({ path }) => path);
});
