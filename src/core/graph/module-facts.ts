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
  return compiled && !isInstalled(file) ? correctByCompiler(project, compiled, file, facts) : facts;
}

/**
 * With `pureBarrels: { kit: 'esm/index.js' }`, the entry of `kit` may be a bundle that cannot be traced. It gets the
 * facts of `module.exports = require('./esm/index.js')`. Undefined for any other file.
 */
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

/**
 * The source's facts, corrected where the compiler or its plugins remove, redirect or keep an import. Compiling is what
 * we are here to save, so a file is compiled only if its source gives a reason:
 *
 *     import logo from 'inline!./logo.svg';                  it does not resolve, so a plugin may deal with it
 *     @Injectable() class A { constructor(db: Db) {} }       metadata may keep the import of `Db`
 *
 * Besides, one file of each package is compiled, to learn whether imports that only name types are kept.
 */
function correctByCompiler(project: Project, compiled: CompiledFacts, file: string, facts: Facts): Facts {
  const types = facts.requests.filter(({ isTypeOnly }) => isTypeOnly);
  // An earlier run followed all requests of this barrel without the compiler, so they need not be resolved again.
  const wasRightBefore =
    types.length === 0 && !compiled.consulted.has(file) && project.conclusions?.get('orderFree', file);
  if (facts.requests.length === 0 || wasRightBefore) return facts;

  const root = types.length > 0 ? project.packages.owning(file)?.root : undefined;
  if (types.length > 0 && !compiled.keepsTypes.has(root) && !facts.hasDecorators)
    compiled.keepsTypes.set(root, keepsTypeImport(types, compiled.consult(file)?.requests ?? []));
  const keepsTypes = types.length > 0 && compiled.keepsTypes.get(root);

  const isMissing = ({ source, isRequire, isTypeOnly, isConditional }: Request): boolean =>
    (keepsTypes || !isTypeOnly) &&
    !isConditional &&
    project.resolve(source, file, isRequire ? 'require' : 'import').kind === 'missing';
  const mustCompile = facts.requests.some(isMissing) || (facts.hasDecorators && types.length > 0);
  const compiledFacts = mustCompile ? compiled.consult(file) : undefined;
  if (compiledFacts) return merge(facts, compiledFacts);
  if (!keepsTypes) return facts;
  return { ...facts, requests: facts.requests.map((request) => ({ ...request, isTypeOnly: undefined })) };
}

/**
 * Whether the compiled code still requires a path that the source imports only for types. A `require` whose result is
 * used does not count, as the compiler may have added it for a reason of its own:
 *
 *     import { Theme } from '@emotion/react';  <p css={…} />     →     require('@emotion/react').jsx('p', …)
 */
const keepsTypeImport = (types: Request[], compiled: Request[]): boolean =>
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
  // `mutates` has indexes into the source's requests, which have just been replaced.
  const mutates = undefined;
  return { ...source, requests, reexports, stars, locals, mutates, isOpen: isOpen || !hasAllStars || source.isOpen };
}
