import { OUR_RUNNER } from '../../config/jest/equip';
import type { ProjectConfig } from '../../config/jest/jest-api';
import { isBabelJest, OUR_TRANSFORMER } from '../../config/jest/transformers';

/** Jest's arguments that put our transformer where babel-jest is, with the same options, or else bring in our runner. */
export function installArguments(projects: ProjectConfig[]): string[] {
  const transforms = new Set(projects.map(({ transform }) => JSON.stringify(transform)));
  const entries = projects[0]?.transform ?? [];
  if (transforms.size > 1 || !entries.some(([, transformer]) => isBabelJest(transformer)))
    return [`--runner=${OUR_RUNNER}`];
  const replaced = entries.map(([pattern, transformer, options = {}]) => [
    pattern,
    [isBabelJest(transformer) ? OUR_TRANSFORMER : transformer, options],
  ]);
  return [`--transform=${JSON.stringify(Object.fromEntries(replaced))}`];
}
