import { defaultCacheDirectory } from '../../core/cache/disk';
import { NodeResolver, type Environment } from '../../core/resolve/node';
import type { Planner } from '../../core/plan/planner';
import type { Compiling } from '../../core/rewrite/plugin-host';
import { openWorkspace } from '../../core/workspace';
import type { Choices, Settings } from '../../core/settings/settings';

/** The two orders in which bundlers are commonly told to try extensions. */
const SCRIPTS_FIRST = ['.mjs', '.js', '.jsx', '.mts', '.ts', '.tsx', '.cjs', '.cts', '.json'];
const WEB_AND_TYPES_FIRST = ['.tsx', '.ts', '.mts', '.cts', '.jsx', '.js', '.mjs', '.cjs', '.json'].flatMap((end) => [
  `.web${end}`,
  end,
]);

/** Every extension that a bundler is likely to try. */
export const EXTENSIONS = [...new Set([...SCRIPTS_FIRST, ...WEB_AND_TYPES_FIRST])];

/**
 * The ways in which a bundler is likely to resolve: for each place, a production and a development one. A Babel plugin
 * cannot see the bundler's configuration, so a request is followed only where all of these agree.
 */
export function likelyEnvironments(places: ('browser' | 'node')[], conditions: string[]): Environment[] {
  return places.flatMap((place) => {
    const fields = place === 'browser' ? ['browser'] : [];
    const shared = { mainFields: [...fields, 'module', 'main'], aliasFields: fields };
    return [
      {
        ...shared,
        conditions: [...conditions, place, 'module', 'module-sync', 'production'],
        extensions: SCRIPTS_FIRST,
      },
      { ...shared, conditions: [...conditions, place, 'module', 'development'], extensions: WEB_AND_TYPES_FIRST },
    ];
  });
}

export function bundlerPlanner(
  { file, babel: { root }, compilation }: Compiling,
  choices: Choices,
  environments: Environment[],
  host: Pick<Settings, 'policy' | 'refusal'>,
): Planner {
  const cacheDirectory = defaultCacheDirectory(root);
  const settings: Settings = { root, cacheDirectory, choices, compilation, ...host };
  const toCommonJs = !!compilation.toCommonJs;
  const rules = { root, environments, toCommonJs, alias: choices.alias, staysOutOfPackages: true };
  const workspace = openWorkspace(
    settings,
    environments,
    (files, tsconfigs) => new NodeResolver(files, rules, tsconfigs),
  );
  return workspace.plannerFor(file);
}
