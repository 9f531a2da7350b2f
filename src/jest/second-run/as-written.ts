// ts-jest builds a compiler for each distinct configuration, which takes seconds and hundreds of megabytes. If `globalSetup`
// is TypeScript, it has built one before our runner changes `runner`, `runtime` and `globals`. So transformers go on seeing
// those three as the user wrote them, and no second compiler is built.
import type { Equipment, ProjectConfig } from '../config/jest-api';
import { replaceTransformerConfig } from '../runtime/internals';

/** Adds to an equipped configuration the three settings as they were when `globalSetup` was compiled. */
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

/** The configuration before it was equipped. `barrelBoost` stays for our own transformer, but JSON does not show it. */
function asWritten({ barrelBoost, ...config }: ProjectConfig): ProjectConfig {
  const { runner, runtime, globals } = barrelBoost?.written ?? config;
  return Object.defineProperty({ ...config, runner, runtime, globals }, 'barrelBoost', { value: barrelBoost });
}

/** Has Jest's ScriptTransformer hand each transformer the configuration as written. If it cannot, a run is only slower. */
export function showAsWritten(scriptTransformer: object): void {
  replaceTransformerConfig(scriptTransformer, (config) => (config.barrelBoost?.written ? asWritten(config) : config));
}
