import { hash } from '../cache/disk';
import type { Facts, Request } from '../facts/facts';
import type { Edge, Module } from './module';
import type { Project } from './project';

/** What the host runs for a file. It throws where the file does not compile. */
export type Compiler = (file: string) => string;

/**
 * What source says may not be what runs: a compiler or its plugins may remove, inline, redirect or keep an import.
 * Compiling is what we are here to save, so the compiled code is asked only where the source leaves a doubt.
 */
export class CompiledFacts {
  /** From each file whose compiled code has corrected its source to a digest of its requests. */
  readonly consulted = new Map<string, string>();
  private readonly byFile = new Map<string, Facts | undefined>();
  /** From a package's folder to whether its compiler keeps imports that are used only as types. */
  private readonly keepsTypes = new Map<string | undefined, boolean>();

  constructor(
    private readonly project: Project,
    private readonly compile: Compiler,
  ) {}

  /** The facts of the code that runs for a file, or undefined where it does not compile. */
  of(file: string): Facts | undefined {
    if (!this.byFile.has(file)) {
      const { store, files } = this.project;
      let code: string;
      try {
        code = this.compile(file);
      } catch {
        return undefined; // The host reports that, if the file ever loads.
      }
      const facts = store.compiled(file, code, files);
      this.byFile.set(file, facts.problem ? undefined : facts);
    }
    return this.byFile.get(file);
  }

  /** Whether the compiled importer makes a request of its source as it loads. */
  confirms({ from, compiledSource }: Edge): boolean {
    if (from.isInstalled && !this.project.transformsFile(from.path)) return true;
    return this.of(from.path)?.requests.some(({ source }) => source === compiledSource) ?? true;
  }

  /** A module's facts, with the compiled code's in their place where a request cannot be judged from source. */
  correct(module: Module, facts: Facts): Facts {
    const types = facts.requests.filter(({ isTypeOnly }) => isTypeOnly);
    const isSettled =
      types.length === 0 && !this.consulted.has(module.path) && this.project.conclusions?.get('orderFree', module.path);
    if (facts.requests.length === 0 || isSettled) return facts;
    const keepsTypes = types.length > 0 && this.keepsTypeImports(module, facts, types);
    const isMissing = ({ source, isRequire, isTypeOnly, isConditional }: Request): boolean =>
      (keepsTypes || !isTypeOnly) &&
      !isConditional &&
      module.edgeTo(source, isRequire ? 'require' : 'import').target.kind === 'missing';
    const hasDoubt = facts.requests.some(isMissing) || (facts.hasDecorators && types.length > 0);
    const compiled = hasDoubt ? this.consult(module.path) : undefined;
    if (compiled) return merge(facts, compiled);
    if (!keepsTypes) return facts;
    return { ...facts, requests: facts.requests.map((request) => ({ ...request, isTypeOnly: undefined })) };
  }

  /** Takes on what an earlier process consulted, if the compiler still says the same, and tells whether it does. */
  adopt(consulted: [string, string][]): boolean {
    return consulted.every(([file, digest]) => (this.consult(file), this.consulted.get(file) === digest));
  }

  private keepsTypeImports(module: Module, { hasDecorators }: Facts, types: Request[]): boolean {
    const root = module.package?.root;
    if (!this.keepsTypes.has(root) && !hasDecorators) {
      const requests = this.consult(module.path)?.requests ?? [];
      // JSX may bring back a path that only types name in the source, so one kept import proves nothing.
      const isKept = (type: Request): boolean =>
        requests.some(({ source, isBare }) => source === type.source && isBare);
      const isUnused = (type: Request): boolean =>
        requests.some(({ source, names }) => source === type.source && !names);
      this.keepsTypes.set(
        root,
        types.some((type) => isKept(type) || (isUnused(type) && type.source.startsWith('.'))),
      );
    }
    return this.keepsTypes.get(root) ?? false;
  }

  private consult(file: string): Facts | undefined {
    const facts = this.of(file);
    this.consulted.set(file, hash(JSON.stringify(facts?.requests ?? null)));
    return facts;
  }
}

/** The source's facts, with the compiled code's requests. An export from a request that is gone is the module's own. */
function merge(source: Facts, compiled: Facts): Facts {
  const written = new Map(source.requests.map((request) => [request.source, request]));
  const requests = compiled.requests.map((request): Request => {
    const original = written.get(request.source);
    return original ? { ...original, isTypeOnly: undefined } : request;
  });
  const { reexports, stars, isOpen } = compiled;
  const passedOn = new Set(reexports.map(({ as }) => as));
  const locals = [...source.locals, ...source.reexports.map(({ as }) => as)].filter((name) => !passedOn.has(name));
  const hasAllStars = stars.length === source.stars.length;
  const mutates = undefined;
  return { ...source, requests, reexports, stars, locals, mutates, isOpen: isOpen || !hasAllStars || source.isOpen };
}
