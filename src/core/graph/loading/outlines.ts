import type { Outline, OutlinedFunction } from '../../facts/outline';
import type { Module } from '../module';
import type { Scope } from './values';

/** An installed file this large is a bundle. Its outline would cost more to make and to keep than it could save. */
const MAX_OUTLINED_SIZE = 150_000;

export const isLargeBundle = ({ isInstalled, project, path }: Module): boolean =>
  isInstalled && project.files.entry(path).size > MAX_OUTLINED_SIZE;

/** Why a module's code cannot be followed, as the end of a sentence about it. */
export function whyNoOutline(module: Module): string | undefined {
  const { format, problem } = module.facts;
  if (format === 'broken') return problem;
  if (format === 'opaque')
    return module.isInstalled && module.project.settings.choices.ignoreNodeModules
      ? 'is not looked into, as ignoreNodeModules is on'
      : 'is in a language that we cannot read';
  return isLargeBundle(module) ? 'is a bundle that is too large to follow' : undefined;
}

const wholeOutlineOf = ({ project, path }: Module): Outline => project.store.outline(path, project.files);

export const topLevelOf = (module: Module): Outline => module.facts.topLevel ?? wholeOutlineOf(module);

/** A function of the file that a scope is in. The whole outline is read only for one that the top level lacks. */
export const functionAt = ({ module, outline }: Scope, start: number): OutlinedFunction | undefined =>
  outline.functions[start] ?? wholeOutlineOf(module).functions[start];
