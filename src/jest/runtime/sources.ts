import { cached } from '../../core/cache/process';
import { isInstalled } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import { decidedRuntimes } from '../decided';
import { intercept } from './intercept';
import {
  configOf,
  readInternals,
  type Exports,
  type Internals,
  type JestRuntime,
  type LoadOptions,
  type Method,
} from './internals';
import { keepScripts } from './scripts';

/** The runtimes that share their sources, the ids of their projects, and the prototypes that `shareFromStart` has seen. */
const sharing = (): { runtimes: WeakSet<object>; projects: Set<unknown>; prototypes: WeakSet<object> } =>
  cached('sharing', '', () => ({ runtimes: new WeakSet(), projects: new Set(), prototypes: new WeakSet() }));

/** Spares Jest the work on a module's text that it would repeat for each test file. */
export function shareSources(runtime: JestRuntime, internals: Internals): void {
  const { runtimes, projects } = sharing();
  if (runtimes.has(runtime)) return;
  runtimes.add(runtime);
  skipReads(internals);
  keepScripts(internals);
  if (internals.config.barrelBoost) return;
  projects.add(internals.config.id);
  shareFromStart(Object.getPrototypeOf(runtime) as Exports);
}

/**
 * The transformer and the plugin attach when Jest has loaded its test framework, which is most of what a small test file
 * compiles. So once they have attached in a project, its later test files share from the first of Jest's own modules on.
 */
function shareFromStart(prototype: Exports): void {
  const { runtimes, projects, prototypes } = sharing();
  const original = prototype.requireInternalModule as Method | undefined;
  if (!original || prototypes.has(prototype)) return;
  prototypes.add(prototype);
  prototype.requireInternalModule = function (this: JestRuntime, ...args: unknown[]): unknown {
    const isNew = !runtimes.has(this) && !decidedRuntimes().has(this);
    if (isNew && projects.has(configOf(this)?.id)) shareSources(this, readInternals(this));
    return original.apply(this, args);
  };
}

/**
 * Jest reads each module for each test file and hands the text to its transformer, which ignores it while the file's
 * time is the same. Given no text, the transformer reads the file itself if it needs to. Jest's own modules do not pass
 * through the transformer, and cannot change while Jest runs.
 */
function skipReads({ readFile, transformFile }: Internals): void {
  const jestsOwn = cached('sources', '', () => new Map<string, unknown>());
  /** Whether `transformFile` is running for a module that is not Jest's. */
  let isForTransformer = false;
  intercept(...transformFile, (original, file: string, options?: LoadOptions) => {
    if (options?.isInternalModule && isInstalled(file)) return remember(jestsOwn, file, () => original(file, options));
    isForTransformer = !options?.isInternalModule;
    try {
      return original(file, options);
    } finally {
      isForTransformer = false;
    }
  });
  intercept(...readFile, (original, file: string) => (isForTransformer ? undefined : original(file)));
}
