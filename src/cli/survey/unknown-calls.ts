import path from 'node:path';
import { isRelative, packageNameOf, relativeRequest } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import { closureOf } from '../../core/graph/closure';
import { isEffectEdge } from '../../core/graph/effects';
import { originOf } from '../../core/graph/export-map';
import type { Edge, Module } from '../../core/graph/module';
import { verdictOf, type CallName } from '../../core/graph/verdict';
import { count, forShell, type ShowPath } from '../../core/messages/describe';
import { addNeeds } from '../../core/plan/needs';
import { firstOf, indent } from '../terminal';
import type { BarrelImport } from './barrel-imports';
import { addPureCalls } from './pure-calls-flag';

/** A call that may have an effect, so that imports stay in order to load the modules that make it. */
export interface UnknownCall {
  /** A package, a path from the working directory, or `globalThis`. */
  from: string;
  /** Absent where the package must be vouched for as a whole. */
  name?: string;
  imports: number;
  /** One place where it is made. */
  file: string;
  line?: number;
}

/** A call, with the module that makes it or that imports the package. */
interface Obstacle {
  call: CallName;
  module: Module;
  line?: number;
}

const MOST_LISTED = 15;

/** The calls that keep imports of the project's own barrels, those that keep the most first. */
export function findUnknownCalls(barrelImports: BarrelImport[], show: ShowPath): UnknownCall[] {
  const byBarrel = new Map<Module, Obstacle[]>();
  const calls = new Map<string, UnknownCall>();
  for (const { edge, plan, names = [], planner } of barrelImports) {
    const barrel = edge.target;
    if (plan.kind !== 'keep' || !barrel.isOwn || !/^(effect|cycle)$/.test(plan.reason.code)) continue;
    const all = remember(byBarrel, barrel, () => closureOf(barrel).flatMap(obstaclesIn));
    // The modules that the imported names need would load after a rewrite too. So their calls are listed only where no
    // other module behind the barrel has one.
    const origins = names.flatMap((name) => originOf(barrel, name) ?? []);
    const needed = addNeeds(new Set(), origins, planner.routes);
    const needless = all.filter(({ module }) => !needed.has(module));

    const counted = new Set<UnknownCall>();
    for (const { call, module, line } of needless.length > 0 ? needless : all) {
      const from = isRelative(call.from) ? fromWorkingDirectory(call.from, module) : call.from;
      const create = (): UnknownCall => ({ from, name: call.name, imports: 0, file: show(module.path), line });
      counted.add(remember(calls, `${from}\0${call.name}`, create));
    }
    for (const call of counted) call.imports++;
  }
  return [...calls.values()].sort((a, b) => b.imports - a.imports);
}

function obstaclesIn(module: Module): Obstacle[] {
  if (!module.isOwn) return [];
  const verdict = verdictOf(module);
  const packages = module.edges.filter(loadsUnknownPackage).map(({ request }) => packageNameOf(request.source));
  return [
    ...(verdict.kind === 'unknown' && verdict.call ? [{ call: verdict.call, module, line: verdict.line }] : []),
    ...packages.map((from) => ({ call: { from }, module })),
  ];
}

/** `import { object } from 'yup'`, where loading that package is not proved to do nothing. */
const loadsUnknownPackage = (edge: Edge): boolean =>
  edge.target.isInstalled && !edge.request.isBare && !isRelative(edge.request.source) && isEffectEdge(edge);

function fromWorkingDirectory(fromRoot: string, { project }: Module): string {
  const file = path.resolve(project.settings.root, fromRoot);
  return relativeRequest(process.cwd(), file) ?? file;
}

export const nameOfCall = ({ from, name }: UnknownCall): string => (name ? `${name} of ${from}` : from);

/** A table of the calls, and the flags and the option that vouch for them. */
export function describeUnknownCalls(calls: UnknownCall[]): string[] {
  if (calls.length === 0) return [];
  const listed = calls.slice(0, MOST_LISTED);
  const describe = (call: UnknownCall): string =>
    `${count(call.imports, 'import')}: ${nameOfCall(call)} (${call.file}${call.line ? `:${call.line}` : ''})`;
  return [
    'These calls and packages may have side effects as they load, so imports stay in order to run them:',
    ...indent(firstOf(calls, MOST_LISTED, describe, ', which --json lists')),
    'Mark as pure those that matter only to the module that uses them, and run this again; more may then show:',
    `  ${pureCallsFlags(listed)}`,
    `  or, in the options of barrel-boost: pureCalls: ${JSON.stringify(Object.fromEntries(asOption(listed)))}`,
  ];
}

function asOption(calls: UnknownCall[]): Map<string, true | string[]> {
  const vouched = new Map<string, true | string[]>();
  for (const { from, name } of calls) addPureCalls(vouched, from, name === undefined ? undefined : [name]);
  return vouched;
}

/** The flags that vouch for some calls. */
export function pureCallsFlags(calls: UnknownCall[]): string {
  const values = [...asOption(calls)].map(([from, names]) => (names === true ? from : `${from}=${names.join(',')}`));
  return values.map((value) => `--pure-calls ${forShell(value)}`).join(' ');
}
