import { isCode, isStyleSheet } from '../files/paths';
import type { Conduct } from './conclusions';
import { conductOf } from './conduct';
import { namedExportsOf } from './export-map';
import { oncePerModule, type Edge, type Module } from './module';
import { addsTestHooks, timingOf } from './timing';

/** Whether the `pureBarrels` option vouches for a module's package. */
export const isVouchedFor = ({ project, path, kind }: Module): boolean =>
  kind === 'file' && project.vouchersOf(path).length > 0;

/**
 * A library may declare itself free of effects although its default export adds methods to objects that single
 * exports use: `wrapper.prototype.map = map`. This is the edge to that export's module.
 */
export function assemblerOf(barrel: Module): Edge | undefined {
  const main = isVouchedFor(barrel) ? undefined : namedExportsOf(barrel).get('default');
  return typeof main === 'object' ? barrel.edgeAt(main.from) : undefined;
}

/** The modules into whose exports a module assigns. */
export const mutatedBy = (module: Module): Module[] =>
  module.facts.mutates?.map((index) => module.edgeAt(index).target) ?? [];

/** What the options or the `sideEffects` field say of a module, or undefined where its code must tell. */
function declaresEffect(module: Module): boolean | undefined {
  if (module.kind !== 'file') return undefined;
  if (module.project.isNamedEffect(module.path)) return true;
  return isVouchedFor(module) ? false : module.package?.declaresEffect(module.path);
}

/** Whether no file of an installed package needs to be read to know that it has no effects. */
export function isDeclaredPure(module: Module): boolean {
  if (!module.isInstalled || !(isVouchedFor(module) || module.package?.declaresCodePure)) return false;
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
  const [line] = Object.values(changesOf(module));
  return ownEffectOf(module) ?? (line === undefined ? undefined : `changes another module's object on line ${line}`);
}

/** The other modules whose objects it changes as it loads, with the line. That matters only if they load. */
export function changesOf(module: Module): Conduct['changes'] {
  return isJudgedByCode(module) ? conductOf(module).changes : {};
}

function isJudgedByCode(module: Module): boolean {
  const declared = declaresEffect(module);
  return declared === undefined || (!declared && isOwnBarrel(module));
}

/** As `effectOf`, but for what matters whatever else loads. */
export function ownEffectOf(module: Module): string | undefined {
  const { format, problem } = module.facts;
  if (format === 'broken') return problem;
  if (isStyleSheet(module.path)) return undefined;
  const declared = declaresEffect(module);
  if (declared) return 'is listed under sideEffects';
  if (declared === false && module.isInstalled) return undefined;
  const effect = isJudgedByCode(module) ? effectInCode(module) : undefined;
  if (effect) return effect;
  const missing = module.edges.find(({ request, target }) => !request.isConditional && target.kind === 'missing');
  if (missing) return `imports ${JSON.stringify(missing.request.source)}, which cannot be found`;
  return module.project.settings.waits && timingOf(module);
}

function effectInCode(module: Module): string | undefined {
  const { effect } = module.facts;
  if (effect) return `has ${/^[aeiou]/.test(effect.kind) ? 'an' : 'a'} ${effect.kind} on line ${effect.line}`;
  const line = conductOf(module).effect;
  return line === undefined ? undefined : `has an effect through what it runs on line ${line}`;
}

/** Whether an edge alone makes its target load, whatever else the target's code says. */
export function isEffectEdge(edge: Edge): boolean {
  const { from, request } = edge;
  if (isStyleSheet(request.source)) return !!request.isBare && from.isBarrel && from.facts.locals.length === 0;
  if (request.isBare) return declaresEffect(edge.target) !== false || isOwnBarrel(from);
  if (from.project.settings.waits && isHeld(edge)) return true;
  return !edge.isInner && entryEffectOf(edge.target) !== undefined;
}

/** Whether a directive or an option says that an import stays as it is. */
export function isHeld({ from, request }: Edge): boolean {
  return !!request.hasNoBoost || !!from.facts.hasNoBoost || from.project.isIgnored(request.source);
}

/** An entry this large is a bundle. Fixed output does not parse it only to learn whether it extends another package. */
const MAX_ENTRY_SIZE = 100_000;

/** Why a package must load for an importer outside it, though nothing uses its exports. Only the entry is judged. */
export const entryEffectOf = (entry: Module): string | undefined => knownEntryEffect(entry) || undefined;

const knownEntryEffect = oncePerModule((entry) => {
  const judge = (): string | false => judgeEntry(entry) ?? false;
  return entry.project.conclusions?.remember('entryEffect', entry.path, judge) ?? judge();
});

function judgeEntry(entry: Module): string | undefined {
  const { settings, files } = entry.project;
  const declared = declaresEffect(entry);
  if (declared) return 'is listed under sideEffects';
  if (!entry.isInstalled || declared === false || !isCode(entry.path)) return undefined;
  if (settings.choices.ignoreNodeModules) return settings.waits === 'all' ? 'is not looked into' : undefined;
  if (!settings.waits) {
    if (files.entry(entry.path).size > MAX_ENTRY_SIZE) return undefined;
    const { effect, mutates = [] } = entry.facts;
    if (mutates.some((index) => !entry.edgeAt(index).isInner)) return 'changes another package';
    return effect?.kind === 'assignment' && !effect.isNested ? effectInCode(entry) : undefined;
  }
  if (addsTestHooks(entry)) return 'adds test hooks as it loads';
  const aliases = new Set([entry]);
  for (const module of aliases) {
    const { stars, problem, mutates = [] } = module.facts;
    const effect = problem ?? effectInCode(module);
    if (effect) return effect;
    if (mutates.some((index) => !module.edgeAt(index).isInner)) return 'changes another package';
    const bare = module.edges.find((edge) => edge.request.isBare && isEffectEdge(edge));
    if (bare) return `imports ${JSON.stringify(bare.request.source)} for its effect`;
    if (stars[0]?.isAlias) aliases.add(module.edgeAt(stars[0].from).target);
  }
  return undefined;
}
