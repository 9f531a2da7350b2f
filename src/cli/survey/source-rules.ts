import { isRelative, isStyleSheet, isTypeScript } from '../../core/files/paths';
import { hasPlatformVariants } from '../../core/graph/builds';
import { closureOf } from '../../core/graph/closure';
import { findDeclarations } from '../../core/graph/declarations';
import { effectOf } from '../../core/graph/effects';
import { lastOf, nameTakenBy, type Hop } from '../../core/graph/export-map';
import type { Edge } from '../../core/graph/module';
import { verdictOf } from '../../core/graph/verdict';
import type { Reason } from '../../core/plan/plan';
import type { Step } from '../../core/plan/steps';
import type { ToolResolvers } from './tool-resolvers';
import { leavesPackage } from './spelling';
import { hasSeparateTypes, isDeclared } from './typings';

/** Whether tools or platforms differ on where an edge leads: to `main` or `module`, to `index.js` or `index.ios.js`. */
export function leadsToSeveralBuilds(edge: Edge, tools: ToolResolvers): boolean {
  return (
    !tools.agreeOn(edge) || hasPlatformVariants(edge.target) || (leavesPackage(edge) && tools.isKnownToJestAlone(edge))
  );
}

/**
 * Why a name must not be imported from the end of `hops` in the source, though the plugin may do so: some tool would
 * end at another file, the barrel is there on purpose, or TypeScript would lose the name's types.
 */
export function objectToWay(start: Edge, hops: Hop[], tools: ToolResolvers): Reason | undefined {
  const { name } = hops[0] as Hop;
  // The builds of an installed package are compared as the path is spelt.
  const passed = [start, ...hops.slice(0, -1).map(({ edge }) => edge)].filter(({ target }) => !target.isInstalled);
  const fork = passed.find((edge) => leadsToSeveralBuilds(edge, tools));
  if (fork) return { code: 'builds', file: fork.from.path, source: fork.request.source };
  // `export { useSelector } from 'react-redux'; export const store = …` is meant as the only way to that package.
  const front = hops.find(({ edge }) => !edge.from.isInstalled && edge.target.isInstalled)?.edge.from;
  if (front?.facts.locals.length) return { code: 'facade', file: front.path };
  if (!isTypeScript(start.from.path)) return undefined;
  const last = lastOf(hops);
  const [origin, taken] = [last.edge.target, nameTakenBy(last)];
  // With `export const Button` in one module and `export type Button` in another, the barrel gives both.
  const meanings = findDeclarations(start.target, name).length;
  const losesOne = meanings > 1 && meanings > findDeclarations(origin, taken ?? name).length;
  return losesOne ? { code: 'types', file: origin.path, name } : undefined;
}

/** Why a name must not be imported by the path `written`: a package's index.d.ts may declare it, and no file at that path. */
export function objectToPath(written: Edge, hops: Hop[]): Reason | undefined {
  const last = lastOf(hops);
  const isEntry = leavesPackage(last.edge) && !isRelative(last.edge.request.source);
  const typesAreApart = hops.some(({ edge }) => hasSeparateTypes(edge.from, written.from));
  const losesTypes = typesAreApart && !isEntry && !isDeclared(written, nameTakenBy(last));
  return losesTypes ? { code: 'types', file: written.target.path } : undefined;
}

/** A reader accepts a few lines for the style sheets of other components, but not one for each. */
const MAX_SHEETS = 3;

/** Why the lines that only load a module would be refused in a review. */
export function objectToSteps(start: Edge, steps: Step[]): Reason | undefined {
  const sheets = steps.filter(({ edge }) => isStyleSheet(edge.request.source) && !edge.from.isBarrel);
  if (sheets.length > MAX_SHEETS) return { code: 'styles', file: (sheets[0] as Step).edge.target.path };
  // `import './Button'` may be there only so that the button's sheet keeps its place, which no reader could tell.
  const early = steps.filter(({ role, edge }) => role === 'order' && edge.from.project.keepsStyleOrder);
  const sheet = early.flatMap(({ edge }) => closureOf(edge.target)).find(({ path }) => isStyleSheet(path));
  if (sheet) return { code: 'styles', file: sheet.path };
  return steps.map((step) => objectToStep(start, step)).find(Boolean);
}

/** Why a line that only loads a module, such as `import 'icons'`, would be refused in a review. */
function objectToStep(start: Edge, { edge, role }: Step): Reason | undefined {
  const { target } = edge;
  // An origin's line takes names, and the barrel's own line is in the file already.
  if (role === 'origin' || edge === start) return undefined;
  if (isStyleSheet(edge.request.source) && target.kind !== 'missing' && !edge.from.isInstalled) return undefined;
  // `import '@nestjs/core/injector/container'` would tie the project to the inside of one version of a package.
  if (edge.from.isInstalled)
    return {
      code: 'effect',
      file: edge.from.path,
      detail: `loads ${JSON.stringify(edge.request.source)}, which may have a side effect`,
    };
  // A module whose imports cannot be followed counts as an effect. The user should mend it, not get a line for it.
  const isMissing = ({ request, target: { kind } }: Edge): boolean => kind === 'missing' && !request.isConditional;
  const missing = (target.isInstalled ? [] : [edge, ...target.edges]).find(isMissing);
  if (missing) {
    const { source } = missing.request;
    return isRelative(source)
      ? { code: 'broken', file: source, detail: 'cannot be found' }
      : { code: 'uninstalled', file: missing.from.path, source };
  }
  // `import './schema'` would be safe, but a reader could not tell what it is for, nor ever dare to remove it.
  const mayHaveEffect =
    role === 'effect' && !edge.request.isBare && target.isOwn && verdictOf(target).kind === 'unknown';
  if (mayHaveEffect) return { code: 'effect', file: target.path, detail: effectOf(target) ?? 'may have a side effect' };
  // `import './other-barrel'` or `import 'kit'` would load all that the rewrite is meant to skip.
  const isWhole = !edge.request.isBare && (target.isBarrel || !edge.isInner);
  return isWhole
    ? {
        code: 'effect',
        file: target.path,
        detail: 'has a side effect or is in a cycle, so all of it would still have to load',
      }
    : undefined;
}
