// Makes the project's own runtime for one test file. `args` are what Jest passes to it: the first is the project's
// configuration, and the eighth the global one.
import type { Equipment, GlobalConfig, ProjectConfig } from '../config/jest-api';
import { mergeChoices } from '../../core/settings/settings';
import { decidedRuntimes } from '../decided';
import { reportFileRun } from '../second-run/file-report';
import type { JestRuntime } from './internals';

type RuntimeClass = new (...args: unknown[]) => JestRuntime;

const equipmentIn = (args: unknown[]): Equipment => (args[0] as ProjectConfig).barrelBoost as Equipment;

/** A runtime that skips nothing. The marker that the transformer or the plugin leaves in a file does not attach to it. */
export function createPlainRuntime(args: unknown[]): JestRuntime {
  const loaded = require(equipmentIn(args).runtime) as RuntimeClass & { default?: RuntimeClass };
  const runtime = new (loaded.default ?? loaded)(...args);
  decidedRuntimes().add(runtime);
  return runtime;
}

/** A runtime in which modules wait. */
export function createWaitingRuntime(args: unknown[]): JestRuntime {
  const equipment = equipmentIn(args);
  const globalConfig = args[7] as GlobalConfig | undefined;
  const runtime = createPlainRuntime(args);
  const { attach, choicesIn } = require('./attach') as typeof import('./attach');
  attach(runtime, (internals) => ({
    choices: mergeChoices(equipment.choices, choicesIn(internals.testPath, internals) ?? {}),
    policy: equipment.defer ? 'jest-lazy' : 'jest-lazy-barrels',
    globalConfig,
    onEnd: reportFileRun,
  }));
  return runtime;
}
