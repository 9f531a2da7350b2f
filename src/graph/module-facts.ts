import { emptyFacts, type Facts, type Request } from '../facts/facts';
import { path } from '../files/builtins';
import { isInstalled, isRelative, packageNameOf, relativeRequest } from '../files/paths';
import type { RequestForm } from '../resolve/resolver';
import type { CompiledFacts } from './compiled';
import type { Project } from './project';

/** A file's facts as the graph takes them: with what the options and the host's compiler have to say. */
export function readModuleFacts(project: Project, file: string): Facts {
  const { settings, store, files, compiled } = project;
  if (isInstalled(file) && settings.choices.ignoreNodeModules) return emptyFacts('opaque');
  const facts = asVouchedEntry(project, file) ?? store.get(file, files);
  return compiled && !isInstalled(file) ? correct(project, compiled, file, facts) : facts;
}

/** An entry for which `pureBarrels` names a barrel counts as nothing but another name for that barrel. */
function asVouchedEntry(project: Project, file: string): Facts | undefined {
  const leadsHere = (request: string, form: RequestForm): boolean => {
    const found = project.resolve(request, file, form);
    return found.kind === 'file' && found.path === file;
  };
  for (const [request, barrel] of project.vouchersOf(file)) {
    if (barrel === true || !(leadsHere(request, 'import') || leadsHere(request, 'require'))) continue;
    const name = packageNameOf(request);
    const inPackage = !isRelative(barrel) && barrel.startsWith(`${name}/`) ? barrel.slice(name.length + 1) : barrel;
    const root = project.packages.owning(file)?.root ?? '';
    const source = relativeRequest(path.dirname(file), path.resolve(root, inPackage)) ?? barrel;
    if (leadsHere(source, 'import')) continue;
    return { ...emptyFacts('commonjs'), requests: [{ source }], stars: [{ from: 0, isAlias: true }] };
  }
  return undefined;
}

/** A compiler or its plugins may remove, inline, redirect or keep an import. It is asked where the source leaves a doubt. */
function correct(project: Project, compiled: CompiledFacts, file: string, facts: Facts): Facts {
  const types = facts.requests.filter(({ isTypeOnly }) => isTypeOnly);
  const isSettled = types.length === 0 && !compiled.consulted.has(file) && project.conclusions?.get('orderFree', file);
  if (facts.requests.length === 0 || isSettled) return facts;
  const root = types.length > 0 ? project.packages.owning(file)?.root : undefined;
  if (types.length > 0 && !compiled.keepsTypes.has(root) && !facts.hasDecorators)
    compiled.keepsTypes.set(root, keepsAny(types, compiled.consult(file)?.requests ?? []));
  const keepsTypes = types.length > 0 && compiled.keepsTypes.get(root);
  const isMissing = ({ source, isRequire, isTypeOnly, isConditional }: Request): boolean =>
    (keepsTypes || !isTypeOnly) &&
    !isConditional &&
    project.resolve(source, file, isRequire ? 'require' : 'import').kind === 'missing';
  const hasDoubt = facts.requests.some(isMissing) || (facts.hasDecorators && types.length > 0);
  const running = hasDoubt ? compiled.consult(file) : undefined;
  if (running) return merge(facts, running);
  if (!keepsTypes) return facts;
  return { ...facts, requests: facts.requests.map((request) => ({ ...request, isTypeOnly: undefined })) };
}

/** JSX may bring back a path that only types name in the source, so a kept import proves nothing if it is used. */
const keepsAny = (types: Request[], compiled: Request[]): boolean =>
  compiled.some(
    ({ source, isBare, names }) =>
      (isBare || (!names && source.startsWith('.'))) && types.some((type) => type.source === source),
  );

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
