import { remember } from '../core/files/remember';
import type { Module } from '../core/graph/module';
import { judgeComponents } from '../core/graph/strong-components';

// A Vue or Svelte file is not JavaScript, so the planner takes it for a module without imports. Its script has some all
// the same, and they can close a cycle:
//
//     index.js:   export { default as Tree } from './Tree.vue';  export { default as Leaf } from './Leaf.vue';
//     Leaf.vue:   import { Tree } from '.';  export default { components: { Tree } };

const IMPORT = /\b(?:import|export)\b\s*(?!\s|type\s)(?:[^'";()]{0,2000}?\bfrom\s*)?['"]([^'"\n]+)['"]/g;

export const isComponentFile = ({ isOwn, path }: Module): boolean => isOwn && /\.(?:vue|svelte|astro|mdx)$/.test(path);

const sources = new WeakMap<Module, string[]>();

/** The paths that a component file imports, by the look of its text. Any other module has none. */
export function scriptImportsOf(module: Module): string[] {
  if (!isComponentFile(module)) return [];
  const read = (): string[] =>
    [...module.project.files.textOrEmpty(module.path).matchAll(IMPORT)].map(([, source = '']) => source);
  return remember(sources, module, read);
}

/** What a module imports, be it JavaScript or a component file. */
export const importedBy = (module: Module): Module[] => [
  ...module.edges.map(({ target }) => target),
  ...scriptImportsOf(module).map((source) => module.edgeTo(source, 'import').target),
];

/** Whether a module is in a cycle that runs through a component file, leads to such a cycle, or does neither. */
type Standing = 'in-cycle' | 'leads-to-cycle' | 'clear';

const standings = new WeakMap<Module, Standing>();

/** Only the project's own modules are looked into. Any other is clear. */
function standingOf(start: Module): Standing {
  const ownBelow = (module: Module): Module[] => importedBy(module).filter(({ isOwn }) => isOwn);
  const judge = (members: Module[]): Standing => {
    const isCycle = members.length > 1 && members.some(isComponentFile);
    const leadsToCycle = members.flatMap(importedBy).some((one) => (standings.get(one) ?? 'clear') !== 'clear');
    return isCycle ? 'in-cycle' : leadsToCycle ? 'leads-to-cycle' : 'clear';
  };
  return start.isOwn ? judgeComponents(start, standings, ownBelow, judge) : 'clear';
}

/**
 * Whether loading `loads` from `importer` could enter a cycle through a component file elsewhere than the barrel would.
 */
export const disturbsComponentCycle = (importer: Module | undefined, loads: Module[]): boolean =>
  (!!importer && standingOf(importer) === 'in-cycle') || loads.some((module) => standingOf(module) !== 'clear');
