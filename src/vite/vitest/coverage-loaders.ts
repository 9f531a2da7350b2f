import { closureOf } from '../../core/graph/closure';
import type { Module } from '../../core/graph/module';
import { modulesBehind } from './behind';

/**
 * Coverage is a union over test files. So it is what it was if each module behind a barrel loads in one test file that
 * would have loaded it. The first file to reach a barrel loads it as written, and the others may pass it.
 */
export class CoverageLoaders {
  /** From a file to the test file that loads it. */
  private readonly loaders = new Map<string, string>();

  /**
   * Gives a barrel to a test file to load whole, unless another test file has it. Tells whether this one is to load it.
   */
  claim(test: string, barrel: Module, mocked: Module[]): boolean {
    if (!barrel.isOwn) return false;
    const loader = this.loaders.get(barrel.path);
    if (loader !== undefined) return loader === test;
    const behind = modulesBehind(barrel);
    // A mock may keep a part of the barrel from loading. This test file then loads it, but leaves it for another to
    // claim.
    if (mocked.some((module) => module.isOwn && (module === barrel || behind.has(module)))) return true;
    for (const { path } of closureOf(barrel)) if (!this.loaders.has(path)) this.loaders.set(path, test);
    return true;
  }
}
