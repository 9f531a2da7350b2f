// What Jest's `runtime` setting names. It makes the project's own runtime, and attaches to that.
import type { Equipment, GlobalConfig, ProjectConfig } from '../../../config/jest/jest-api';
import { path } from '../../../files/builtins';
import { mergeChoices, type Settings } from '../../../settings/settings';
import { decidedRuntimes } from '../decided';
import type { JestRuntime } from './internals';

type RuntimeClass = new (...args: unknown[]) => JestRuntime;

function Runtime(...args: unknown[]): JestRuntime {
  const equipment = (args[0] as ProjectConfig).barrelBoost as Equipment;
  const globalConfig = args[7] as GlobalConfig | undefined;
  const loaded = require(equipment.runtime) as RuntimeClass & { default?: RuntimeClass };
  const runtime = new (loaded.default ?? loaded)(...args);
  decidedRuntimes().add(runtime);
  if (equipment.isPlain || globalConfig?.barrelBoostIsPlain) return runtime;

  const { attach, choicesIn } = require('./attach') as typeof import('./attach');
  attach(runtime, (internals) => ({
    choices: mergeChoices(equipment.choices, choicesIn(runtime._testPath, internals) ?? {}),
    waits: equipment.defer ? 'all' : 'barrels',
    coverage: globalConfig && coverageOf(globalConfig),
  }));
  return runtime;
}

function coverageOf({
  collectCoverage,
  collectCoverageFrom = [],
  coverageThreshold = {},
  rootDir,
}: GlobalConfig): Settings['coverage'] {
  const thresholds = Object.keys(coverageThreshold).map((key) => (key === 'global' ? key : path.resolve(key)));
  return collectCoverage && thresholds.length > 0
    ? { root: rootDir, from: collectCoverageFrom, thresholds }
    : undefined;
}

export = Runtime;
