// ts-jest builds a compiler for each distinct configuration, which takes seconds and hundreds of megabytes. If `globalSetup`
// is TypeScript, it has built one before our runner equips the project. So it is shown that configuration throughout.
import type { Equipment, ProjectConfig } from '../../../config/jest/jest-api';
import { replaceTransformerConfig } from '../runtime/internals';

/** Notes in an equipped configuration what `globalSetup` has seen in its place. */
export function rememberWritten(
  equipped: ProjectConfig,
  { globalSetup, runner, runtime, globals }: ProjectConfig,
): ProjectConfig {
  if (!globalSetup) return equipped;
  return {
    ...equipped,
    barrelBoost: { ...(equipped.barrelBoost as Equipment), written: { runner, runtime, globals } },
  };
}

/** The configuration as it was. Our own transformer still finds its options there, but JSON does not show them. */
function asWritten({ barrelBoost, ...config }: ProjectConfig): ProjectConfig {
  const { runner, runtime, globals } = barrelBoost?.written ?? config;
  return Object.defineProperty({ ...config, runner, runtime, globals }, 'barrelBoost', { value: barrelBoost });
}

/** Has Jest's ScriptTransformer hand that configuration to each transformer. If it cannot, a run is only slower. */
export function showAsWritten(scriptTransformer: object): void {
  replaceTransformerConfig(scriptTransformer, (config) => (config.barrelBoost?.written ? asWritten(config) : config));
}
