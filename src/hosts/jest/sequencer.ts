// What the wrapper makes Jest's `testSequencer` where there are `projects`. It equips each, and makes the real sequencer.
import { equip, resolveSetting, settingOfPreset, wrappedRoot } from '../../config/jest/equip';
import type { GlobalConfig, ProjectConfig } from '../../config/jest/jest-api';
import { resolveFromJest } from '../../resolve/jest-packages';

type Context = { config: ProjectConfig };
type Methods = Record<string, (...args: unknown[]) => unknown>;
type SequencerClass = new (options: unknown) => Methods;

class Sequencer {
  private own?: Methods;

  constructor(private readonly options?: { globalConfig: GlobalConfig }) {}

  async shard(tests: { context: Context }[], ...rest: unknown[]): Promise<unknown> {
    const own = await this.load(tests);
    if (!own.shard) throw new TypeError('A shard was requested, but the test sequencer has no shard method.');
    return own.shard(tests, ...rest);
  }

  async sort(tests: { context: Context }[]): Promise<unknown> {
    return (await this.load(tests)).sort?.(tests);
  }

  allFailedTests(...args: unknown[]): unknown {
    return this.own?.allFailedTests?.(...args);
  }

  cacheResults(...args: unknown[]): unknown {
    return this.own?.cacheResults?.(...args);
  }

  private async load(tests: { context: Context }[]): Promise<Methods> {
    const { given = { choices: {} }, testSequencer, preset } = wrappedRoot();
    for (const { context } of tests) context.config = equip(context.config, given);
    if (this.own) return this.own;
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

export = Sequencer;
