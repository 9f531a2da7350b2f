import { defaultCacheDirectory } from '../../core/cache/disk';
import { currentPackages } from '../../core/files/packages';
import { isInside } from '../../core/files/paths';
import { JestResolver } from '../../jest/resolve/resolver';
import { toJestRules } from '../../jest/resolve/rules';
import { NodeResolver, NODES } from '../../core/resolve/node';
import type { Compiling, Session } from '../session';
import { openWorkspace, type Workspace } from '../../core/workspace';
import type { Choices, Settings } from '../../core/settings/settings';

/** Babel on its own: its command line, its API, or a tool that we know nothing about. */
export function openPlainSession({ file, babel, compilation }: Compiling, choices: Choices): Session {
  const packages = currentPackages();
  // Babel's root is the working directory unless it is told otherwise, and that may be far from the file.
  const root = isInside(babel.root, file) ? babel.root : (packages.owning(file)?.root ?? babel.root);
  // An ES module that Node runs as it is gets all of `module.exports` as the default export of a CommonJS module.
  const isNative = !compilation.toCommonJs && packages.isNodeModule(file);
  const settings = {
    root,
    cacheDirectory: defaultCacheDirectory(root),
    choices,
    compilation: isNative ? { ...compilation, nodeInterop: true } : compilation,
  };
  return { file, planner: openPlainWorkspace(settings).plannerFor(file) };
}

/** With the `jestConfig` option the output is for that Jest. Without one it may go anywhere, and is resolved as by Node. */
export function openPlainWorkspace(settings: Omit<Settings, 'policy'>): Workspace {
  const { root, choices, compilation } = settings;
  if (choices.jestConfig) {
    const rules = toJestRules(choices.jestConfig, root);
    const mode = { isNativeEsm: !!compilation.nodeInterop && !compilation.toCommonJs, forAnyEnvironment: true };
    return openWorkspace(
      { ...settings, policy: 'babel-for-jest' },
      'jest',
      (files) => new JestResolver(files, rules, mode),
    );
  }
  const rules = { root, environments: NODES, toCommonJs: !!compilation.toCommonJs, alias: choices.alias };
  return openWorkspace(
    { ...settings, policy: 'babel' },
    'node',
    (files, tsconfigs) => new NodeResolver(files, rules, tsconfigs),
  );
}
