import { isRelative, isTypeScript } from '../../files/paths';
import { findDeclarations } from '../../graph/declarations';
import { lastOf, nameTakenBy, type Hop } from '../../graph/export-map';
import type { Edge } from '../../graph/module';
import type { Reason } from '../../plan/plan';
import type { Step } from '../../plan/steps';
import { hasPlatformVariants, type Hosts } from './hosts';
import { leavesPackage } from './spelling';
import { hasSeparateTypes, isDeclared } from './typings';

/** Whether tools or platforms differ on where an edge leads. */
export function forks(edge: Edge, hosts: Hosts): boolean {
  return (
    !hosts.agreeOn(edge) || hasPlatformVariants(edge.target) || (leavesPackage(edge) && hosts.isKnownToJestAlone(edge))
  );
}

/** Why some other tool would not take the way that the planner took to a name. */
export function objectToWay(start: Edge, name: string, hops: Hop[], hosts: Hosts): Reason | undefined {
  const fork = [start, ...hops.slice(0, -1).map(({ edge }) => edge)].find((edge) => forks(edge, hosts));
  if (fork) return { code: 'builds', file: fork.from.path, source: fork.request.source };
  const front = hops.find(({ edge }) => !edge.from.isInstalled && edge.target.isInstalled)?.edge.from;
  if (front?.facts.locals.length) return { code: 'facade', file: front.path };
  if (!isTypeScript(start.from.path)) return undefined;
  const last = lastOf(hops);
  const [origin, taken] = [last.edge.target, nameTakenBy(last)];
  const isEntry = leavesPackage(last.edge) && !isRelative(last.edge.request.source);
  const typesAreApart = hops.some(({ edge }) => hasSeparateTypes(edge.from, start.from));
  if (typesAreApart && !isEntry && !isDeclared(origin, taken)) return { code: 'types', file: origin.path };
  const meanings = findDeclarations(start.target, name).length;
  const losesOne = meanings > 1 && meanings > findDeclarations(origin, taken ?? name).length;
  return losesOne ? { code: 'types', file: origin.path, name } : undefined;
}

/** Why a line that only loads a module would be refused in a review. */
export function objectToStep(start: Edge, { edge, role }: Step): Reason | undefined {
  const { target } = edge;
  if (role === 'origin' || edge === start) return undefined;
  const isMissing = ({ request, target: { kind } }: Edge): boolean => kind === 'missing' && !request.isConditional;
  const missing = (target.isInstalled ? [] : [edge, ...target.edges]).find(isMissing);
  if (missing) {
    const { source } = missing.request;
    return isRelative(source)
      ? { code: 'broken', file: source, detail: 'cannot be found' }
      : { code: 'uninstalled', file: missing.from.path, source };
  }
  const isWhole = !edge.request.isBare && (target.isBarrel || !edge.isInner);
  return isWhole
    ? { code: 'effect', file: target.path, detail: 'would have to be imported whole, for its effect or its cycle' }
    : undefined;
}
