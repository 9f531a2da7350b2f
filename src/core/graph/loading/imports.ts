import { DEFAULT_EXPORT } from '../../facts/outline';
import { isCode, isData, packageNameOf } from '../../files/paths';
import { isDeclaredPure } from '../declared';
import { hasModuleFlag, nameTakenBy, originOf, traceExport, type Hop } from '../export-map';
import { isLikelyBarrel } from '../likely-barrel';
import { oncePerModule, type Edge, type Module } from '../module';
import { isVouchedImport, vouchingFor } from '../pure-calls';
import type { CallName } from './findings';
import { isLargeBundle } from './outlines';
import type { Run } from './run';
import { readVariable } from './scopes';
import { forEachChoice, join, joinAll, unknown, type Imported, type Value } from './values';

/** `node = node.parent` in a loop would make ever longer paths. */
const LONGEST_PATH = 8;

export const imported = (edge: Edge, path: string[], isRaw = false): Imported => ({
  kind: 'imported',
  edge,
  path,
  isRaw,
});

/** The use of an imported name. In CommonJS that is a read of `exports`, which may run a getter. */
export function readImport(run: Run, module: Imported, name: string): Value {
  const value = followBarrels(run, { ...module, path: [name] });
  if (vouchingFor(value)) return [value];
  const { target } = value.edge;
  if (target.isInstalled && !run.isThorough) noteUnread(run, value);
  else if (!isModule((target.isBarrel && originOf(target, value.path[0] ?? '')) || target)) run.lookUp(value, 'read');
  return [value];
}

export function readImportedMember(run: Run, value: Imported, key: string | undefined): Value {
  const { edge, path } = value;
  if (key !== undefined && path.length === 0 && key !== '__esModule') return readImport(run, value, key);
  if (key !== undefined && path.length > 0 && path.length < LONGEST_PATH) {
    const longer = { ...value, path: [...path, key] };
    if (vouchingFor(longer)) return [longer];
    if (!run.isThorough && edge.target.isInstalled) {
      noteUnread(run, value);
      return [longer];
    }
  }
  return forEachChoice(run.lookUp(value, 'read'), (choice) =>
    choice.kind === 'imported' ? readAnyExport(run, choice) : run.get([choice], key),
  );
}

function noteUnread(run: Run, value: Imported): void {
  run.noteUnknown(`reads from ${value.edge.request.source}, which is not looked into for a test`, nameOfCall(value));
}

/** `icons[name]` on a namespace. Each export of an ES module is a plain variable. */
function readAnyExport(run: Run, { edge }: Imported): Value {
  const isPlain = edge.target.facts.format === 'module' && !edge.target.isBarrel;
  return run.get(unknown(isPlain ? 'stored' : 'unfollowed', edge.target), undefined);
}

/** Passes the project's own barrels, so that `export { memo } from 'react'` does not hide what a name is. */
function followBarrels(run: Run, start: Imported): Imported {
  const [name] = start.path;
  if (name === undefined || !start.edge.target.isOwn || vouchingFor(start)) return start;
  let value = start;
  for (const hop of hopsFrom(run, start, name)) {
    value = takeHop(hop);
    if (!hop.edge.target.isOwn || vouchingFor(value)) break;
  }
  return value;
}

function hopsFrom(run: Run, { edge: { target }, isRaw }: Imported, name: string): Hop[] {
  noteConsulted(run, target);
  const isWhole = name === 'default' && !isRaw && !hasModuleFlag(target);
  const trace = target.isBarrel && !isWhole ? traceExport(target, name) : undefined;
  const hops = trace?.kind === 'found' ? trace.hops : [];
  if (target.isOwn && trace && trace.kind !== 'found' && trace.kind !== 'local') run.conduct.lacksName = true;
  for (const { edge } of hops) noteConsulted(run, edge.target);
  return hops;
}

function takeHop(hop: Hop): Imported {
  const { via } = hop.access;
  const name = via === 'default' ? 'default' : nameTakenBy(hop);
  return imported(
    hop.edge,
    name === undefined ? [] : [name],
    via === 'module' || (via === 'member' && hop.edge.form === 'require'),
  );
}

export function noteConsulted({ conduct, subject }: Run, module: Module): void {
  if (module.kind === 'file' && module !== subject && !conduct.consulted.includes(module.path))
    conduct.consulted.push(module.path);
}

/** The value of an import. Only the namespace of an ES module stays an import. */
export function lookUpImport(run: Run, value: Imported, purpose: 'read' | 'use'): Value {
  const { edge, path } = value;
  const { target } = edge;
  const call = nameOfCall(value);
  const vouching = vouchingFor(value);
  if (vouching === 'vouched' || vouching === 'documented') return unknown(vouching, target, call);
  if (vouching === 'readable' || target.isBuiltIn) return unknown('stored', target, call);
  const { builds } = target;
  if (builds.length > 0)
    return joinAll(builds.map((build) => run.lookUp({ ...value, edge: edge.toBuild(build) }, purpose)));
  if (target.kind === 'file' && !isCode(target.path))
    return unknown(isData(target.path) ? 'data' : 'unfollowed', target, call);
  // Reading another package takes a test longer than loading it. Its functions are followed one package deep.
  const isTooFar = purpose === 'read' || (edge.from.isInstalled && !edge.isInner);
  const isLeftUnread =
    !run.isThorough && target.isInstalled && (isTooFar || (isLargeBundle(target) && !isLikelyBarrel(target)));
  if (target.kind !== 'file' || isLeftUnread || !run.hasBudget()) return unknown('unfollowed', target, call);

  run.spend();
  const [name, ...members] = path;
  let found = name === undefined ? wholeOf(run, value) : exportOf(run, value, name);
  for (const key of members) found = run.get(found, key);
  // In an `.mjs` file, Node makes the default import of CommonJS the whole module, whatever `__esModule` says.
  const mayBeWhole = name === 'default' && !value.isRaw && target.facts.format === 'compiled';
  if (mayBeWhole && target.project.packages.isNodeModule(edge.from.path))
    found = join(found, [imported(edge, members, true)]);
  return forEachChoice(found, (choice) => {
    if (choice.kind === 'unknown') return [{ ...choice, call: edge.isInner ? (choice.call ?? call) : call }];
    const isNamespace = choice.kind === 'imported' && choice.path.length === 0 && isModule(choice.edge.target);
    return choice.kind === 'imported' && !isNamespace ? lookUpNested(run, choice, purpose) : [choice];
  });
}

/** Two modules that export each other's name lead round and round, until the budget ends that. */
function lookUpNested(run: Run, value: Imported, purpose: 'read' | 'use'): Value {
  run.spend(100);
  return run.lookUp(value, purpose);
}

const isModule = ({ facts }: Module): boolean => facts.format === 'module';

function wholeOf(run: Run, value: Imported): Value {
  const { target } = value.edge;
  if (isModule(target)) return [value];
  const scope = run.loaded(target);
  if (!scope) return unknown('unfollowed', target);
  const exports = run.get(scope.parent?.variables.get('module') ?? [], 'exports');
  // The statements that pass on `export *` are not in the outline, so the object lacks those names.
  const lacksNames = target.facts.stars.some(({ isAlias, isSpread }) => !isAlias && !isSpread);
  return lacksNames ? join(exports, unknown('unfollowed', target)) : exports;
}

function exportOf(run: Run, value: Imported, name: string): Value {
  const { target } = value.edge;
  const hops = hopsFrom(run, value, name);
  const reached = hops.map(takeHop);
  const next = reached.find((one) => vouchingFor(one) || !one.edge.isInner) ?? reached.at(-1);
  if (next) return [next];

  if (isModule(target)) {
    const scope = run.loaded(target);
    const variable = scope?.outline.exports.find(([exported]) => exported === name)?.[1];
    const isDeclared =
      scope && variable !== undefined && (variable === DEFAULT_EXPORT || scope.variables.has(variable));
    return isDeclared ? readVariable(run, scope, variable) : unknown('unfollowed', target);
  }
  const module = run.loaded(target)?.parent?.variables.get('module');
  if (!module) return unknown('unfollowed', target);
  const exports = run.get(module, 'exports');
  const isFlagged = hasModuleFlag(target);
  if (name === 'default' && !value.isRaw && !isFlagged) return isFlagged === false ? exports : defaultOf(run, exports);
  const member = run.get(exports, name);
  if (target.facts.stars.length > 0 && !target.facts.locals.includes(name))
    return join(member, unknown('unfollowed', target));
  return target.facts.mutable?.includes(name) ? join(member, unknown('stored', target)) : member;
}

/** The default import of CommonJS whose facts do not say whether it sets `__esModule`. */
function defaultOf(run: Run, exports: Value): Value {
  return forEachChoice(exports, (choice) => {
    if (choice.kind === 'imported' && choice.path.length === 0) return [{ ...choice, isRaw: false, path: ['default'] }];
    const flag = choice.kind === 'object' ? choice.properties.get('__esModule') : undefined;
    if (!flag) return [choice];
    return join(run.get([choice], 'default'), flag.isMaybe ? [choice] : []);
  });
}

const pathFromRootOf = oncePerModule(({ project, path }) => project.pathFromRoot(path));

/** What `pureCalls` would call an import. Nothing names a call from one file of a package to another. */
export function nameOfCall({ edge, path }: Imported): CallName | undefined {
  const { target, request, isInner } = edge;
  const name = path.join('.') || 'default';
  if (target.isOwn) return { from: pathFromRootOf(target), name };
  if (isInner) return undefined;
  const isPath = request.source.startsWith('.');
  return { from: isPath ? (target.package?.manifest.name ?? request.source) : packageNameOf(request.source), name };
}

/** A `require` that runs as a module loads. The graph knows those at the top level, but not one inside a function. */
export function noteRequire(run: Run, edge: Edge): void {
  const { from, request, target } = edge;
  const isKnown = from.facts.requests.some(
    ({ source, isConditional }) => source === request.source && (!isConditional || from === run.subject),
  );
  if (isKnown || target.isBuiltIn || isData(target.path) || isDeclaredPure(target) || isVouchedImport(edge)) return;
  run.noteUnknown(`requires ${JSON.stringify(request.source)} from inside a function`);
}
