// Whether an import is still there once its importer is compiled. Compiling a file that then never runs is the cost that
// we are here to save, so the source answers where it can.
import { isCode, isRelative, isTypeScript } from '../files/paths';
import { remember } from '../files/remember';
import { namedExportsOf, passedOnBy } from './export-map';
import type { Edge, Module } from './module';
import type { Project } from './project';
import { follow } from './reads';

/** How many files must have shown that the compiler keeps one kind of import, before the source is believed. */
const SAMPLES = 8;

/** What a project's compiler has been seen to do with ordinary imports. */
interface Evidence {
  /** By `kindOf`: the files in which it kept one that a plugin for lazy imports would have moved. */
  keptIn: Map<string, Set<Module>>;
  hasRemovedAny: boolean;
}

const evidenceByProject = new WeakMap<Project, Evidence>();

export function isRequested(edge: Edge): boolean {
  const { from } = edge;
  if (from.isInstalled && !from.project.transformsFile(from.path)) return true;
  const evidence = remember(evidenceByProject, from.project, () => ({ keptIn: new Map(), hasRemovedAny: false }));
  const isBelieved = !evidence.hasRemovedAny && (evidence.keptIn.get(kindOf(edge))?.size ?? 0) >= SAMPLES;
  if (isBelieved && !from.project.compiled?.has(from.path) && isOrdinary(edge)) return true;
  const requests = from.project.compiled?.of(from.path)?.requests;
  if (!requests) return true;
  const isKept = ({ compiledSource }: Edge): boolean => requests.some(({ source }) => source === compiledSource);
  for (const other of isBelieved || evidence.hasRemovedAny ? [edge] : from.edges) {
    if (!isOrdinary(other)) continue;
    if (!isKept(other)) evidence.hasRemovedAny = true;
    else if (!other.request.isEager && !passedOnBy(from).has(other))
      remember(evidence.keptIn, kindOf(other), () => new Set<Module>()).add(from);
  }
  return isKept(edge);
}

/** TypeScript may have a compiler of its own, and Babel's `lazy` option goes by whether a path is relative. */
const kindOf = ({ from, request }: Edge): string => `${isTypeScript(from.path)} ${isRelative(request.source)}`;

/**
 * Whether an import takes a value from one of the project's code files. Compilers and plugins remove or redirect others:
 *
 *     import './debug';   import logo from './logo.svg';   import { map } from 'kit';   import t from './text.macro';
 *     export { Shape } from './types';   import { Level } from './const-enums';
 */
function isOrdinary(edge: Edge): boolean {
  const { from, target, request } = edge;
  if (!from.isOwn || !target.isOwn || !isCode(target.path) || /[./]macro(\.\w+)?$/.test(request.source)) return false;
  if (request.isBare || request.isRequire || request.isTypeOnly) return false;
  if (!isTypeScript(from.path)) return true;
  const isValue = (imported: string): boolean => {
    const { origin, name } = follow(edge, imported);
    return origin.isOwn && !origin.facts.hasConstEnum && (!name || namedExportsOf(origin).get(name) === 'local');
  };
  return !request.names || request.names.some(isValue);
}
