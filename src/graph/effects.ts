import { isStyleSheet } from '../files/paths';
import type { Edge, Module } from './module';

/** What the options or the `sideEffects` field say of a module, or undefined where its code must tell. */
function declaresEffect(module: Module): boolean | undefined {
  if (module.kind !== 'file') return undefined;
  if (module.project.isNamedEffect(module.path)) return true;
  return module.isVouchedFor ? false : module.package?.declaresEffect(module.path);
}

/** Whether no file of an installed package needs to be read to know that it has no effects. */
export function isDeclaredPure(module: Module): boolean {
  if (!module.isInstalled || !(module.isVouchedFor || module.package?.declaresCodePure)) return false;
  // A glob that does not mention node_modules is about the project's own files.
  return !module.project.settings.choices.sideEffects?.some((glob) => glob.includes('node_modules'));
}

/**
 * Libraries declare `sideEffects: false` for what they publish, and keep test helpers beside it whose barrels do
 * set things up. So the field does not speak for a barrel of the project's own.
 */
const isOwnBarrel = (module: Module): boolean => !module.isInstalled && module.isBarrel;

/** Why a module must load even if nothing uses its exports, as the end of a sentence about it. */
export function effectOf(module: Module): string | undefined {
  const { format, effect, problem } = module.facts;
  if (format === 'broken') return problem;
  if (isStyleSheet(module.path)) return undefined;
  const declared = declaresEffect(module);
  if (declared) return 'is listed under sideEffects';
  if (declared === false && module.isInstalled) return undefined;
  if (effect && (declared === undefined || isOwnBarrel(module))) {
    return `has ${effect.kind === 'call' || effect.kind === 'throw' ? 'a' : 'an'} ${effect.kind} on line ${effect.line}`;
  }
  const missing = module.edges.find(({ request, target }) => !request.isConditional && target.kind === 'missing');
  return missing && `imports ${JSON.stringify(missing.request.source)}, which cannot be found`;
}

/** Whether an edge alone makes its target load, whatever the target's code says. */
export function isEffectEdge(edge: Edge): boolean {
  const { from, request } = edge;
  if (isStyleSheet(request.source)) return !!request.isBare && from.isBarrel && from.facts.locals.length === 0;
  if (request.isBare) return declaresEffect(edge.target) !== false || isOwnBarrel(from);
  return !edge.isInner && declaresEffect(edge.target) === true;
}
