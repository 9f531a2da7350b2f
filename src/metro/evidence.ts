// All that a planner has read, as JSON: the stamps of files, and where each request led. A module's plans follow from
// that module and from what its requests reach, so an edit outdates only the plans of the modules that lead to it.
import { isCode } from '../core/files/paths';
import { addTo, remember } from '../core/files/remember';
import type { Fingerprint, Snapshot } from '../core/files/snapshot';
import type { RecordedResolver } from './recorded-resolver';
import type { RequestForm, Resolution } from '../core/resolve/resolver';

/** All that a planner learns from: the files, and the resolver. */
export interface Sources {
  files: Snapshot;
  resolver: RecordedResolver;
}

/** `target` is an index into `paths`. */
type StoredLookup = [request: string, form: RequestForm, target: number];

export interface Evidence {
  /** The files that make requests, and what the requests lead to, as `nameOf` writes it. */
  paths: string[];
  /** For each of `paths`, its stamp, or null if it is no module that was read. */
  stamps: (string | null)[];
  /** For each of `paths`, the requests that it makes. */
  lookups: StoredLookup[][];
  /** What was read beside the modules, such as package.json and tsconfig.json. Any plan may depend on it. */
  others: Fingerprint;
}

/** What has changed since the evidence was taken. */
export interface Changes {
  /** The modules whose text has changed. */
  edited: string[];
  /**
   * The modules whose plans may have changed: the edited ones, those with a request that now resolves differently, and
   * all that lead to either.
   */
  outdated: Set<string>;
}

const nameOf = (found: Resolution): string =>
  found.kind === 'file' ? found.path : `${found.kind} ${found.kind === 'external' ? found.id : ''}`;

/**
 * `planned` has the files that were planned for. Undefined where a file was edited so recently that a further edit
 * could leave its stamp the same.
 */
export function takeEvidence({ files, resolver }: Sources, planned: string[]): Evidence | undefined {
  const fingerprint = files.fingerprint();
  if (!fingerprint) return undefined;
  const indexes = new Map<string, number>();
  const indexOf = (path: string): number => remember(indexes, path, () => indexes.size);
  const lookups: StoredLookup[][] = [];
  for (const importer of new Set([...planned, ...resolver.lookups.keys()])) {
    const made = [...(resolver.lookups.get(importer)?.values() ?? [])];
    lookups[indexOf(importer)] = made.map(({ request, form, found }) => [request, form, indexOf(nameOf(found))]);
  }
  const paths = [...indexes.keys()];
  // A module that is no code, such as package.json, may have been read as a setting too.
  const isModule = (path: string): boolean => indexes.has(path) && isCode(path);
  const otherStamps = Object.entries(fingerprint.stamps).filter(([path]) => !isModule(path));
  return {
    paths,
    stamps: paths.map((path) => (isModule(path) ? (fingerprint.stamps[path] ?? null) : null)),
    lookups: paths.map((_, i) => lookups[i] ?? []),
    others: { stamps: Object.fromEntries(otherStamps), listings: fingerprint.listings },
  };
}

/**
 * Reads all of the evidence again, through `sources`, so that it is part of the next evidence too. Undefined where any
 * plan may have changed.
 */
export function findChanges({ paths, stamps, lookups, others }: Evidence, sources: Sources): Changes | undefined {
  if (!sources.files.matches(others)) return undefined;
  const edited = paths.filter((path, i) => stamps[i] !== null && sources.files.entry(path).stamp !== stamps[i]);
  const outdated = new Set(edited);
  for (const [i, importer] of paths.entries()) {
    for (const [request, form, target] of lookups[i] ?? []) {
      if (nameOf(sources.resolver.resolve(request, importer, form)) !== paths[target]) outdated.add(importer);
    }
  }
  if (outdated.size === 0) return { edited, outdated };

  const importers = new Map<string | undefined, string[]>();
  for (const [i, importer] of paths.entries()) {
    for (const [, , target] of lookups[i] ?? []) addTo(importers, paths[target], importer);
  }
  for (const file of outdated) for (const importer of importers.get(file) ?? []) outdated.add(importer);
  return { edited, outdated };
}
