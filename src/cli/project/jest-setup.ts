import path from 'node:path';
import { defaultCacheDirectory } from '../../core/cache/disk';
import { discoverProjects } from '../../jest/config/discover';
import type { ProjectConfig, Transformer } from '../../jest/config/jest-api';
import {
  babelOptionsOf,
  isOurTransformer,
  transformEntryOf,
  type TransformEntry,
} from '../../jest/config/transformers';
import { dependsOn, manifestIn } from '../../core/files/packages';
import { ancestors, isInstalled } from '../../core/files/paths';
import type { Snapshot } from '../../core/files/snapshot';
import { choicesByTransform } from '../../jest/create-transformer';
import { tryResolveFromJest } from '../../jest/resolve/jest-packages';
import { splitOptions, validateOptions } from '../../core/settings/options';
import { toChoices, type Choices } from '../../core/settings/settings';
import { jestConfigIn } from './config-files';

/** The Jest projects that are configured nearest to `directory`. Throws where the configuration cannot be read. */
export function findJestProjects(directory: string, files: Snapshot): ProjectConfig[] {
  let unconfigured: ProjectConfig | undefined;
  for (const folder of ancestors(directory)) {
    if (jestConfigIn(folder, files)) return tryResolveFromJest('jest-cli', folder) ? readJestProjects(folder, []) : [];
    if (dependsOn(manifestIn(folder, files), 'jest'))
      unconfigured ??= { rootDir: folder, cacheDirectory: defaultCacheDirectory(folder) };
    if (files.entry(path.join(folder, '.git')).kind !== 'none') break;
  }
  return unconfigured ? [unconfigured] : [];
}

export function readJestProjects(directory: string, args: string[]): ProjectConfig[] {
  // As Jest does before it reads its configuration, and Babel's.
  process.env.NODE_ENV ??= 'test';
  const { configs, error } = discoverProjects(directory, args);
  if (error) throw new Error(error);
  return configs;
}

interface TransformerSetup {
  /** Our options, where the transformer is ours or is built on it. */
  choices?: Choices;
  /** What the `transform` entry hands to Babel. */
  babel: Record<string, unknown>;
}

export function readTransformer(config: ProjectConfig, file: string): TransformerSetup {
  const entry = transformEntryOf(config, file);
  if (!entry) return { babel: {} };
  const [, transformer, options] = entry;
  const babel = babelOptionsOf(entry);
  if (!babel)
    return { babel: {}, choices: isInstalled(transformer) ? undefined : askOwnTransformer(config, entry, file) };
  return {
    babel,
    choices: isOurTransformer(transformer) ? toChoices(validateOptions(splitOptions(options)[0])) : undefined,
  };
}

/** A project's own transformer may be made by `createTransformer`, whose options show once it has been used. */
function askOwnTransformer(
  config: ProjectConfig,
  [, file, options]: TransformEntry,
  sample: string,
): Choices | undefined {
  type Loaded = Partial<Transformer> & { default?: Loaded; createTransformer?(options: unknown): Loaded };
  const full = { ...config, cwd: config.rootDir, transform: config.transform?.slice() };
  try {
    const loaded = require(file) as Loaded;
    const exported = loaded.default ?? loaded;
    const transformer = exported.createTransformer?.(options) ?? exported;
    const flags = { configString: '', instrument: false, cacheFS: new Map() };
    transformer.process?.('', sample, { config: full, ...flags });
  } catch (error) {
    // Another transformer may well need more of Jest than this.
    if ((error as Error).name === 'OptionError') throw error;
  }
  return full.transform && choicesByTransform().get(full.transform);
}
