import path from 'node:path';
import type { Tsconfigs } from '../core/resolve/tsconfig';
import { installPlacesOf, isInside, isInstalled, isRelative, packageNameOf, toSlashes } from '../core/files/paths';
import type { Snapshot } from '../core/files/snapshot';
import type { Edge } from '../core/graph/module';
import type { Naming } from '../core/plan/spell';
import { NODES, NodeResolver } from '../core/resolve/node';
import { asBuiltin, MISSING, type RequestForm, type Resolution, type Resolver } from '../core/resolve/resolver';
import { Search } from '../core/resolve/search';
import { isUnderVitest } from './environments';
import { fileOf } from './ids';
import type { Environment, PluginInfo, Resolve, ResolvedId } from './vite-types';

/**
 * From a folder and a request to what Vite said. An answer is valid until a file appears or goes, or a package.json or
 * tsconfig changes.
 */
export type ViteAnswers = Map<string, ResolvedId | null>;

const keyOf = (request: string, importer: string): string => `${path.dirname(importer)}\0${request}`;

/**
 * Vite's resolver is asynchronous, and the planner is not. So each import of the project's own files is put to Vite
 * beforehand, by `ask`. `require` calls and the insides of installed packages follow Node's rules, since Node runs them.
 */
export class ViteResolver implements Resolver {
  readonly id: string;
  private readonly node: NodeResolver;
  /** For plain relative paths, which are most requests, and which cost twenty times as much when Vite is asked. */
  private readonly search?: Search;

  constructor(
    private readonly environment: Environment,
    private readonly files: Snapshot,
    tsconfigs: Tsconfigs,
    private readonly answers: ViteAnswers,
  ) {
    const { root, resolve } = environment.config;
    // Vitest starts Node with some of Vite's conditions. So a request is resolved with and without them, and is
    // followed only where both lead to one file.
    const added = resolve.conditions.flatMap((name) => name.split('|')).filter((name) => !BUNDLERS_ONLY.has(name));
    const environments = [...NODES, ...NODES.map((one) => ({ ...one, conditions: [...one.conditions, ...added] }))];
    this.node = new NodeResolver(files, { root, environments, toCommonJs: false }, tsconfigs);
    this.id = this.node.id;
    if (!resolve.preserveSymlinks && !environment.plugins.some(resolvesBeforeVite)) {
      const { extensions, conditions, mainFields } = resolve;
      this.search = new Search(files, { extensions, conditions, mainFields, modules: [] });
    }
  }

  /** Makes the answer to an import ready. It returns a promise only where Vite has to be asked. */
  ask(request: string, importer: string, resolve: Resolve): Promise<void> | undefined {
    const key = keyOf(request, importer);
    if (this.answers.has(key)) return undefined;
    const found = this.findPlainPath(request, importer);
    if (found) {
      this.answers.set(key, { id: toSlashes(found) });
      return undefined;
    }
    return resolve(request, toSlashes(importer))
      .catch(() => null)
      .then(
        (resolved) =>
          void this.answers.set(key, this.isLeftToNode(request, resolved) ? { id: request, external: true } : resolved),
      );
  }

  /**
   * Whether `ssr.external` names a linked package. Vite resolves it to its files, but has Node load them. So a path to one of
   * them would load a second copy. Under Vitest that option is Vitest's own, which asks for each file.
   */
  private isLeftToNode(request: string, resolved: ResolvedId | null): boolean {
    const { external = [] } = this.environment.config.resolve;
    if (!resolved || isInstalled(resolved.id) || isRelative(request) || isUnderVitest(this.environment)) return false;
    const name = packageNameOf(request);
    if (external !== true) return external.includes(request) || external.includes(name);
    return installPlacesOf(name, this.environment.config.root).some((place) => this.files.isDirectory(place));
  }

  resolve(request: string, importer: string, form: RequestForm): Resolution {
    const answer = this.answerTo(request, importer, form);
    if (answer !== undefined) return this.toResolution(answer, request);
    // Under Vitest a query names its barrel by the file that Vite has resolved it to.
    if (path.isAbsolute(request) && this.files.isFile(request)) return { kind: 'file', path: request };
    return this.node.resolve(request, importer, form);
  }

  /** Vite's id for the target of an edge, or undefined where it has none that can be loaded. */
  idOf({ from, request, form, target }: Edge): string | undefined {
    if (target.kind === 'external' && target.path.startsWith('node:')) return target.path;
    const answer = this.answerTo(request.source, from.path, form);
    if (answer) return answer.id;
    return target.kind === 'file' ? toSlashes(target.path) : undefined;
  }

  /** Whether an id is that of a dependency that Vite has bundled beforehand. */
  isPrebundled(id: string): boolean {
    return isInside(path.resolve(this.environment.config.cacheDir), fileOf(id) ?? '');
  }

  /** The file of an id, unless the module is something else than that file's text. */
  plainFileOf(id: string): string | undefined {
    // Vite adds `?v=` to an installed file for the browser's cache. Any other query makes another module of a file.
    const hasQuery = id.replace(/\?v=\w+$/, '').includes('?');
    const file = hasQuery || this.isPrebundled(id) ? undefined : fileOf(id);
    return file && this.files.isFile(file) ? file : undefined;
  }

  /** What Vite said of a request: null if it found nothing, and undefined if it was not asked or has no say. */
  private answerTo(request: string, importer: string, form: RequestForm): ResolvedId | null | undefined {
    return form === 'import' && !isInstalled(importer) ? this.answers.get(keyOf(request, importer)) : undefined;
  }

  private toResolution(answer: ResolvedId | null, request: string): Resolution {
    if (!answer) return asBuiltin(request) ?? MISSING;
    const { id, external } = answer;
    const builtin = asBuiltin(id.startsWith('__vite-browser-external') ? request : id);
    if (builtin) return builtin;
    const file = external ? undefined : this.plainFileOf(id);
    return file ? { kind: 'file', path: file } : { kind: 'external', id };
  }

  /**
   * The project's file that a relative request names, or undefined where Vite must be asked: a plugin, a query, an
   * alias or a `browser` field may redirect the request, or it leads to no file of the project's own.
   */
  private findPlainPath(request: string, importer: string): string | undefined {
    const { alias, mainFields } = this.environment.config.resolve;
    if (!this.search || !isRelative(request) || /[?#]/.test(request)) return undefined;
    if (alias.some(({ find }) => (typeof find === 'string' ? request.startsWith(find) : request.search(find) >= 0)))
      return undefined;
    const directory = path.dirname(importer);
    if (mainFields.includes('browser') && this.hasBrowserField(directory)) return undefined;
    const found = this.search.find(request, directory);
    return found && !isInstalled(found) ? found : undefined;
  }

  /** `"browser": { "./a.js": "./a.browser.js" }` in the nearest package.json redirects relative paths. */
  private hasBrowserField(directory: string): boolean {
    const manifest = this.files.json(directory + path.sep + 'package.json') as { browser?: unknown } | undefined;
    if (manifest) return typeof manifest.browser === 'object';
    const parent = path.dirname(directory);
    return parent !== directory && this.hasBrowserField(parent);
  }
}

/** The conditions that are meant for bundlers, and not for Node. */
const BUNDLERS_ONLY = new Set(['module', 'browser']);

/** Whether a plugin from outside Vite may take a relative path for itself. */
function resolvesBeforeVite({ name, enforce, resolveId }: PluginInfo): boolean {
  const isFirst = !!resolveId && (enforce === 'pre' || resolveId.order === 'pre');
  return isFirst && !/^(?:vite|vitest|builtin|barrel-boost)(?::|$)/.test(name);
}

/** Under Vitest each load is named by Vite's id for it. */
export const BY_VITE_ID: Naming = {
  candidates: (_start, edge) => [(edge.from.project.resolver as ViteResolver).idOf(edge) ?? []].flat(),
  leadsThere: () => true,
};
