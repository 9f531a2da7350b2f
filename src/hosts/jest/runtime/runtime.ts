// What Jest's `runtime` setting names. It makes the project's own runtime, and attaches to that.
import type { Equipment, GlobalConfig, ProjectConfig } from '../../../config/jest/jest-api';
import { mergeChoices } from '../../../settings/settings';
import { decidedRuntimes } from '../decided';
import { reportFileRun } from '../second-run/file-report';
import type { JestRuntime } from './internals';

type RuntimeClass = new (...args: unknown[]) => JestRuntime;

/** Jest calls this with `new`, and gets the object that it returns. The first and eighth arguments are its configurations. */
function Runtime(...args: unknown[]): JestRuntime {
  const equipment = (args[0] as ProjectConfig).barrelBoost as Equipment;
  const globalConfig = args[7] as (GlobalConfig & { barrelBoostLoads?: Record<string, string[]> }) | undefined;
  const loaded = require(equipment.runtime) as RuntimeClass & { default?: RuntimeClass };
  const runtime = new (loaded.default ?? loaded)(...args);
  decidedRuntimes().add(runtime);
  if (globalConfig?.barrelBoostIsPlain) return runtime;

  const { attach, choicesIn } = require('./attach') as typeof import('./attach');
  attach(runtime, (internals) => ({
    choices: mergeChoices(equipment.choices, choicesIn(internals.testPath, internals) ?? {}),
    waits: equipment.defer ? 'all' : 'barrels',
    globalConfig,
    changed: globalConfig?.barrelBoostLoads?.[internals.testPath],
    hasNoSecondRun: !equipment.fallback,
    onEnd: reportFileRun,
  }));
  return runtime;
}

export = Runtime;
