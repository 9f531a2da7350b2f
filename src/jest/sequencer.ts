// What the wrapper makes Jest's `testSequencer` where there are `projects`. It equips each project, and
// passes every call on to the project's own sequencer, or else to Jest's.
import { equip, resolveSetting, settingOfPreset, wrappedRoot } from './config/equip';
import type { GlobalConfig, ProjectConfig } from './config/jest-api';
import { resolveFromJest } from './resolve/jest-packages';

type Context = { config: ProjectConfig };
type Methods = Record<string, (...args: unknown[]) => unknown>;
type SequencerClass = new (options: unknown) => Methods;

class Sequencer {
  private own?: Methods;

  constructor(private readonly options?: { globalConfig: GlobalConfig }) {}

  async shard(tests: { context: Context }[], ...rest: unknown[]): Promise<unknown> {
    equipProjectsOf(tests);
    const own = await this.load();
    if (!own.shard) {
      throw new TypeError(
        "barrel-boost: the `testSequencer` of Jest's configuration has no shard method. Add one, or run without --shard.",
      );
    }
    return own.shard(tests, ...rest);
  }

  async sort(tests: { context: Context }[]): Promise<unknown> {
    equipProjectsOf(tests);
    const own = await this.load();
    return own.sort?.(tests);
  }

  allFailedTests(...args: unknown[]): unknown {
    return this.own?.allFailedTests?.(...args);
  }

  cacheResults(...args: unknown[]): unknown {
    return this.own?.cacheResults?.(...args);
  }

  private async load(): Promise<Methods> {
    if (this.own) return this.own;
    const { testSequencer, preset } = wrappedRoot();
    const root = this.options?.globalConfig.rootDir ?? process.cwd();
    const name = testSequencer ?? settingOfPreset(preset, 'testSequencer', root);
    const file = name ? resolveSetting(name, 'jest-sequencer-', root) : resolveFromJest('@jest/test-sequencer', root);
    const { requireOrImportModule } = require(resolveFromJest('jest-util', root)) as {
      requireOrImportModule(file: string): Promise<SequencerClass>;
    };
    this.own = new (await requireOrImportModule(file))(this.options);
    return this.own;
  }
}

function equipProjectsOf(tests: { context: Context }[]): void {
  const { given = { choices: {} } } = wrappedRoot();
  for (const { context } of tests) context.config = equip(context.config, given);
}

export = Sequencer;
