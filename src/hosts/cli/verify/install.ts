import { Failure } from '../command';
import type { ProjectConfig } from '../../jest/project';
import { isBabelJest, OUR_TRANSFORMER } from '../project/jest-setup';

/** Jest's arguments that put our transformer where babel-jest is, with the same options. */
export function installArguments(projects: ProjectConfig[]): string[] {
  const transforms = new Set(projects.map(({ transform }) => JSON.stringify(transform)));
  const entries = projects[0]?.transform ?? [];
  const remedy = "Add the plugin to Babel's configuration or the transformer to Jest's, and run verify again.";
  if (transforms.size > 1)
    throw new Failure(`Jest's projects differ in "transform", so it cannot be set for them. ${remedy}`);
  if (!entries.some(([, transformer]) => isBabelJest(transformer))) {
    throw new Failure(
      `the project uses neither barrel-boost nor babel-jest, so there is nothing to compare. ${remedy}`,
    );
  }
  const replaced = entries.map(([pattern, transformer, options = {}]) => [
    pattern,
    [isBabelJest(transformer) ? OUR_TRANSFORMER : transformer, options],
  ]);
  return [`--transform=${JSON.stringify(Object.fromEntries(replaced))}`];
}
