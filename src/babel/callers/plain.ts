import { defaultCacheDirectory } from '../../core/cache/disk';
import { currentPackages } from '../../core/files/packages';
import { isInside } from '../../core/files/paths';
import { NodeResolver, NODES } from '../../core/resolve/node';
import { planningHost } from '../../core/rewrite/answers';
import type { Compiling, PluginHost } from '../../core/rewrite/plugin-host';
import { openWorkspace, type Workspace } from '../../core/workspace';
import type { Choices, Settings } from '../../core/settings/settings';

/** Babel on its own: its command line, its API, or a tool that we know nothing about. */
export function openPlainHost(
  { file, babel, compilation }: Compiling,
  choices: Choices,
  open = openNodeWorkspace,
): PluginHost {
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
  return planningHost(open(settings).plannerFor(file), file);
}

/** The output may go anywhere, so its paths are resolved as Node resolves them. */
export function openNodeWorkspace(settings: Omit<Settings, 'policy'>): Workspace {
  const { root, choices, compilation } = settings;
  const rules = { root, environments: NODES, toCommonJs: !!compilation.toCommonJs, alias: choices.alias };
  return openWorkspace(
    { ...settings, policy: 'babel' },
    'node',
    (files, tsconfigs) => new NodeResolver(files, rules, tsconfigs),
  );
}
