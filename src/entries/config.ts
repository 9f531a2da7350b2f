import { jestArguments } from '../jest/config/arguments';
import { discoverProjects } from '../jest/config/discover';
import type { JestConfig } from '../core/settings/options';

function readJestConfig(): JestConfig {
  const [config, another] = discoverProjects(process.cwd(), jestArguments()).configs;
  // With several projects no one configuration is right, and the plugin picks for each file.
  if (!config || another) return {};
  const { rootDir, roots, modulePaths = [], moduleDirectories, moduleFileExtensions, haste, resolver } = config;
  const moduleNameMapper = Object.fromEntries(Array.isArray(config.moduleNameMapper) ? config.moduleNameMapper : []);
  return { rootDir, roots, moduleNameMapper, modulePaths, moduleDirectories, moduleFileExtensions, haste, resolver };
}

/** The resolution settings of the Jest configuration in the working directory, for the option of the same name. */
export const jestConfig: JestConfig = readJestConfig();
