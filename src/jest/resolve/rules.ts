import { path } from '../../core/files/builtins';
import type { JestConfig } from '../../core/settings/options';

/** Jest's resolution settings, with defaults filled in and every path absolute. */
export interface JestRules {
  rootDir: string;
  roots: string[];
  mapper: [pattern: string, targets: string[]][];
  modulePaths: string[];
  moduleDirectories: string[];
  /** In the order tried, platform suffixes included. */
  extensions: string[];
  resolver?: string;
  /** The export conditions of the configured test environment. */
  conditions: string[];
}

const DEFAULT_EXTENSIONS = ['js', 'mjs', 'cjs', 'jsx', 'ts', 'mts', 'cts', 'tsx', 'json', 'node'];

/** Takes a configuration as users write it or as Jest has normalised it. */
export function toJestRules(config: JestConfig, root: string): JestRules {
  const rootDir = path.resolve(root, config.rootDir ?? '.');
  const expand = (text: string): string =>
    text.startsWith('<rootDir>') ? path.join(rootDir, text.slice('<rootDir>'.length)) : text;
  const absolute = (text: string): string => path.resolve(rootDir, expand(text));

  const mapper = config.moduleNameMapper ?? [];
  const pairs = Array.isArray(mapper) ? mapper : Object.entries(mapper);
  const plain = (config.moduleFileExtensions ?? DEFAULT_EXTENSIONS).map((extension) => `.${extension}`);
  const platforms = [config.haste?.defaultPlatform, config.haste?.platforms?.includes('native') && 'native'];
  const suffixed = platforms.flatMap((platform) => (platform ? plain.map((end) => `.${platform}${end}`) : []));
  const isBrowser = /jsdom|happy-dom/.test(config.testEnvironment ?? '');

  return {
    rootDir,
    roots: (config.roots ?? ['.']).map(absolute),
    mapper: pairs.map(([pattern, targets]) => [pattern, [targets].flat().map(expand)]),
    modulePaths: (config.modulePaths ?? []).map(absolute),
    moduleDirectories: (config.moduleDirectories ?? ['node_modules']).map(expand),
    extensions: [...suffixed, ...plain],
    resolver: config.resolver ? expand(config.resolver) : undefined,
    conditions:
      config.testEnvironmentOptions?.customExportConditions ?? (isBrowser ? ['browser'] : ['node', 'node-addons']),
  };
}
