// Which modules must load although nothing uses their exports: the verdicts, under the host's rule for unknown ones.
import { installedRoot, isCode, isData, isStyleSheet } from '../files/paths';
import { otherBuildsOf } from './builds';
import { conductOf } from './conduct';
import { declaresEffect, isDeclaredPure, isJudgedByCode, isOwnBarrel, isVouchedFor } from './declared';
import { namedExportsOf } from './export-map';
import { oncePerModule, type Edge, type Module } from './module';
import { isVouchedImport } from './pure-calls';
import { addsTestHooks, timingOf } from './timing';
import { describeFinding, verdictOf } from './verdict';

/**
 * The edge to the module of a barrel's default export. A library may declare itself free of effects although that module
 * adds methods to objects that its single exports use:
 *
 *     // index.js                                  // whole.js
 *     export { default } from './whole';           import wrapper from './wrapper';
 *     export { default as chain } from './chain';  wrapper.prototype.map = map;        `chain(a).map` needs this
 */
export function defaultExportEdgeOf(barrel: Module): Edge | undefined {
  const main = isVouchedFor(barrel) ? undefined : namedExportsOf(barrel).get('default');
  return typeof main === 'object' ? barrel.edgeAt(main.from) : undefined;
}

/** The modules into whose exports a module assigns. */
export const mutatedBy = (module: Module): Module[] =>
  module.facts.mutates?.map((index) => module.edgeAt(index).target) ?? [];

/** Why a module must load even if nothing uses its exports, as the end of a sentence about it. */
export function effectOf(module: Module): string | undefined {
  const own = ownEffectOf(module);
  const change = own === undefined && isJudgedByCode(module) ? conductOf(module).firstChange : undefined;
  return change ? describeFinding(change) : own;
}

/** The other modules whose objects it changes as it loads, with the line. That matters only if they load. */
export function changesOf(module: Module): Record<string, number> {
  return isJudgedByCode(module) ? conductOf(module).changes : {};
}

/** As `effectOf`, but in a test it leaves out `Card.Header = Header` on an imported `Card`, which matters only if that loads. */
export function ownEffectOf(module: Module): string | undefined {
  const { format, problem } = module.facts;
  if (format === 'broken') return problem;
  if (isStyleSheet(module.path)) return undefined;
  const effect = effectInVerdict(module);
  if (effect || (module.isInstalled && declaresEffect(module) === false)) return effect;
  const missing = module.edges.find(({ request, target }) => !request.isConditional && target.kind === 'missing');
  if (missing) return `imports ${JSON.stringify(missing.request.source)}, which cannot be found`;
  return module.project.policy.waits && timingOf(module);
}

/** A verdict of `effect`, other than for a change to another module's object, or of `unknown` where that loads. */
function effectInVerdict(module: Module): string | undefined {
  if (module.kind === 'missing') return undefined;
  const verdict = verdictOf(module);
  if (verdict.kind === 'pure') return undefined;
  const conduct = isJudgedByCode(module) ? conductOf(module) : undefined;
  if (verdict.kind === 'effect') {
    const onlyChanges = conduct?.firstChange && !conduct.effect;
    return onlyChanges && !module.project.policy.ships ? undefined : describeFinding(verdict);
  }
  // What a fault of ours or an unread package.json hides must not be remembered as harmless, so it loads in a test too.
  // A barrel of yours is judged by its code although it is marked as pure, but the mark settles what is unknown.
  const mayMatter = module.project.policy.ships && declaresEffect(module) !== false;
  const loads = mayMatter || conduct?.isFault || module.package?.problem;
  return loads ? `may have a side effect: it ${describeFinding(verdict)}` : undefined;
}

/** Whether an edge alone makes its target load, whatever else the target's code says. */
export function isEffectEdge(edge: Edge): boolean {
  const { from, request } = edge;
  const { policy, keepsStyleOrder } = from.project;
  if (policy.appliesAssets && isAppliedAsset(edge)) return true;
  if (isStyleSheet(request.source)) {
    // In a barrel of nothing but re-exports, `import './theme.css'` is for all.
    if (request.isBare && from.isBarrel && from.facts.locals.length === 0) return true;
    // A component's sheet goes with the component, unless its order counts. For the rest, see `plan/style-order.ts`.
    return keepsStyleOrder && declaresEffect(from) !== false;
  }
  // `import './setup'` is there for its effect, unless the file is vouched for. Bundlers drop it then, too.
  if (request.isBare) return declaresEffect(edge.target) !== false || isOwnBarrel(from);
  if (policy.waits && isKeptByUser(edge)) return true;
  // Within a package each module is judged for itself. Another package counts as one, with all that is behind its entry.
  if (isLookedInto(edge)) return false;
  if (!policy.ships) return entryEffectOf(edge.target) !== undefined;
  if (isVouchedImport(edge) && !declaresEffect(edge.target)) return false;
  // A bundler drops a module that is marked as pure together with the packages that it takes names from.
  if (declaresEffect(from) === false) return !!declaresEffect(edge.target) && !isDeclaredPure(from);
  return [edge.target, ...otherBuildsOf(edge)].some((build) => entryEffectOf(build) !== undefined);
}

/** Whether the modules behind an edge can be named one by one. `#store` cannot be looked into if it has two branches. */
export const isLookedInto = (edge: Edge): boolean => edge.isInner && otherBuildsOf(edge).length === 0;

function isAppliedAsset({ target }: Edge): boolean {
  if (target.kind === 'external') return !target.isBuiltIn;
  return target.kind === 'file' && !isCode(target.path) && !target.path.endsWith('.json');
}

/** Whether a directive or an option says that an import stays as it is. */
export function isKeptByUser({ from, request }: Edge): boolean {
  return !!request.hasNoBoost || !!from.facts.hasNoBoost || from.project.isIgnored(request.source);
}

/** Why a package must load for an importer outside it, though nothing uses its exports. */
export const entryEffectOf = (entry: Module): string | undefined => knownEntryEffect(entry) || undefined;

const knownEntryEffect = oncePerModule((entry) => {
  const judge = (): string | false =>
    (entry.project.policy.ships ? judgeAllBehind(entry) : judgeEntryAlone(entry)) ?? false;
  return entry.project.conclusions?.remember('entryEffect', entry.path, judge) ?? judge();
});

function judgeAllBehind(entry: Module): string | undefined {
  const obstacle = firstObstacleBehind(entry);
  if (!obstacle) return undefined;
  const { module, why } = obstacle;
  return module === entry ? why : `loads ${entry.project.pathFromRoot(module.path).replace(/^\.\//, '')}, which ${why}`;
}

/** The modules that are pure with all that they load. */
const provedPure = new WeakSet<Module>();

/** Where unknown modules load: the first that loading a package runs, in any package, and that may not be left out. */
export function firstObstacleBehind(entry: Module): { module: Module; why: string } | undefined {
  const reached = new Set([entry]);
  for (const module of reached) {
    if (provedPure.has(module) || module.isBuiltIn || module.kind === 'missing') continue;
    for (const build of module.builds) reached.add(build);
    if (module.builds.length > 0 || isDeclaredPure(module) || isData(module.path)) continue;
    const why = effectOf(module);
    if (why) return { module, why };
    if (!isJudgedByCode(module) && module.isInstalled) {
      // `"sideEffects": ["./register.js"]` still has that file load with the modules that import it.
      for (const edge of module.edges) if (edge.isInner) reached.add(edge.target);
      continue;
    }
    for (const edge of module.edges) {
      const { source, isBare } = edge.request;
      if (isBare && isEffectEdge(edge))
        return { module, why: `imports ${JSON.stringify(source)} for its side effects` };
      if (isStyleSheet(source) && isEffectEdge(edge)) return { module, why: `imports ${JSON.stringify(source)}` };
      if (!isVouchedImport(edge)) for (const build of [edge.target, ...otherBuildsOf(edge)]) reached.add(build);
    }
  }
  for (const module of reached) provedPure.add(module);
  return undefined;
}

/** In a test, what lies deeper in a package than its entry is unknown, and so waits. */
function judgeEntryAlone(entry: Module): string | undefined {
  if (entry.builds.length > 0) return entry.builds.map(entryEffectOf).find(Boolean);
  const { settings, policy } = entry.project;
  const declared = declaresEffect(entry);
  if (declared) return 'is listed under sideEffects';
  if (!entry.isInstalled || declared === false || !isCode(entry.path)) return undefined;
  if (settings.choices.ignoreNodeModules) return policy.waits === 'all' ? 'is not analysed' : undefined;
  if (addsTestHooks(entry)) return 'adds test hooks as it loads';
  const aliases = new Set([entry]);
  for (const module of aliases) {
    const { stars, problem, mutates = [] } = module.facts;
    const effect = problem ?? effectInVerdict(module);
    if (effect) return effect;
    const changed = [...mutates.map((index) => module.edgeAt(index).target.path), ...Object.keys(changesOf(module))];
    if (changed.some((file) => installedRoot(file) !== entry.packageFolder)) return 'changes another package';
    const bare = module.edges.find((edge) => edge.request.isBare && isEffectEdge(edge));
    if (bare) return `imports ${JSON.stringify(bare.request.source)} for its side effects`;
    if (stars[0]?.isAlias) aliases.add(module.edgeAt(stars[0].from).target);
  }
  return undefined;
}
