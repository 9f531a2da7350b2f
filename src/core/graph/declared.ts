// What people have said of a module, in the options, in package.json or in a directive, without its code being read.
import type { Edge, Module } from './module';

/** Whether the `pureBarrels` option vouches for a module's package. */
export const isVouchedFor = ({ project, path, kind }: Module): boolean =>
  kind === 'file' && project.vouchersOf(path).length > 0;

/** What the options or the `sideEffects` field say of a module, or undefined where its code must tell. */
export function declaresEffect(module: Module): boolean | undefined {
  if (module.kind !== 'file') return undefined;
  if (module.project.isNamedEffect(module.path)) return true;
  return isVouchedFor(module) ? false : module.package?.declaresEffect(module.path);
}

/** Whether a glob of the `sideEffects` option can match in node_modules. `src/*.js` cannot, but `register.js` can. */
const mayNameInstalledFile = (glob: string): boolean => /node_modules|^(\.\/)?[*{]|^[^/]*$/.test(glob);

/** Whether no file of an installed package needs to be read to know that it has no effects. */
export function isDeclaredPure(module: Module): boolean {
  if (!module.isInstalled || !(isVouchedFor(module) || module.package?.declaresCodePure)) return false;
  return !module.project.settings.choices.sideEffects?.some(mayNameInstalledFile);
}

/**
 * Libraries declare `sideEffects: false` for what they publish, and keep test helpers beside it whose barrels do
 * set things up. So the field does not speak for a barrel of the project's own.
 */
export const isOwnBarrel = (module: Module): boolean => !module.isInstalled && module.isBarrel;

/** Whether a module's verdict comes from its code, because no declaration speaks for it. */
export function isJudgedByCode(module: Module): boolean {
  const declared = declaresEffect(module);
  return declared === undefined || (!declared && isOwnBarrel(module));
}

/** Whether a directive in the importer covers an edge, even one that `edgeTo` has made. */
export function hasNoBoost({ from: { facts }, request: { source } }: Edge): boolean {
  return !!facts.hasNoBoost || facts.requests.some((request) => request.hasNoBoost && request.source === source);
}
