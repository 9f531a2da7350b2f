import { defaultCacheDirectory } from '../core/cache/disk';
import { cached } from '../core/cache/process';
import type { ProjectConfig, TransformOptions, Transformer } from './config/jest-api';
import { remember } from '../core/files/remember';
import type { CreatePlugin } from '../core/rewrite/plugin-host';
import { OptionError, splitOptions, validateOptions, type Options } from '../core/settings/options';
import { mergeChoices, toChoices, type Choices } from '../core/settings/settings';
import { installRuntime } from './install';
import { ProjectTransformer } from './transformer';

/** The options that babel-jest takes: Babel's, and one of its own. */
const BABEL_JEST_OPTIONS = new Set(
  `assumptions ast auxiliaryCommentAfter auxiliaryCommentBefore babelrc babelrcRoots browserslistConfigFile
  browserslistEnv caller cloneInputAst code comments compact configFile cwd env envName exclude excludeJestPreset
  extends filename filenameRelative generatorOpts getModuleId highlightCode ignore include inputSourceMap minified
  moduleId moduleIds moduleRoot only overrides parserOpts passPerPreset plugins presets retainLines root rootMode
  shouldPrintComment sourceFileName sourceMap sourceMaps sourceRoot sourceType targets test wrapPluginVisitorMethod`.split(
    /\s+/,
  ),
);

/**
 * From a configuration's `transform` list to the options of our transformer, once that has been used with it. This is how
 * the commands learn options that a project's own file passes: `module.exports = createTransformer({}, { mocks: 'origin' })`.
 */
export const choicesByTransform = (): WeakMap<object, Choices> =>
  cached('transformer options', '', () => new WeakMap());

/** Jest passes the options of its `transform` entry as `config`, so that may hold Babel's options and ours. */
export function createJestTransformer(
  createPlugin: CreatePlugin,
  config: object | null,
  options: Options,
): Transformer {
  const [ours, babelOptions] = splitOptions(config);
  const unknown = Object.keys(babelOptions).find((name) => !BABEL_JEST_OPTIONS.has(name));
  if (unknown)
    throw new OptionError(
      `unknown option "${unknown}": it is neither Babel's nor ours. Remove it or correct its name.`,
    );
  const choices = toChoices({ ...validateOptions(ours), ...validateOptions(options) });
  installRuntime();

  const projects = new WeakMap<ProjectConfig, ProjectTransformer>();
  const projectOf = ({ config: project }: TransformOptions): ProjectTransformer =>
    remember(projects, project, () => {
      if (project.transform) choicesByTransform().set(project.transform, choices);
      const all = mergeChoices(project.barrelBoost?.choices ?? {}, choices);
      return new ProjectTransformer(withDefaults(project), babelOptions, all, createPlugin);
    });
  return {
    canInstrument: true,
    getCacheKey: (...args) => projectOf(args[2]).getCacheKey(...args),
    getCacheKeyAsync: (...args) => projectOf(args[2]).getCacheKeyAsync(...args),
    process: (...args) => projectOf(args[2]).process(...args),
    processAsync: (...args) => projectOf(args[2]).processAsync(...args),
  };
}

/** Tools that call a transformer themselves often pass only part of a configuration. */
function withDefaults(config: Partial<ProjectConfig> & { cwd?: string }): ProjectConfig {
  const rootDir = config.rootDir ?? config.cwd ?? process.cwd();
  return { ...config, rootDir, cacheDirectory: config.cacheDirectory ?? defaultCacheDirectory(rootDir) };
}
