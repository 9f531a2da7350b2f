import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { hash } from '../core/cache/disk';
import type { Bundler, Marker, TransformOptions } from './metro-types';
import { replyOf, withOrders } from './protocol';

/** A digest of our version and options, wherever they are written. Metro's own key has no Babel configuration in it. */
export class OptionsKey {
  /** The digest of what can be told before any file is compiled. */
  readonly initial: string;
  /** The digest to give to workers. It changes once, when `addBabelOptions` has finished. */
  value: string;
  private addingBabelOptions?: Promise<void>;

  constructor(
    private readonly bundler: Bundler,
    root: string,
    { build, choices, inner }: Marker,
  ) {
    const babelConfigs = fs
      .readdirSync(root, { withFileTypes: true })
      .filter((entry) => entry.isFile() && /^(babel\.config\.|\.babelrc)/.test(entry.name))
      .map(({ name }) => fs.readFileSync(path.join(root, name), 'utf8'));
    this.initial = hash(JSON.stringify([build, choices, inner, babelConfigs]));
    this.value = this.initial;
  }

  /**
   * Adds the options of our entry in the Babel configuration to `value`. They may come from another file, or from the
   * environment, so the configuration's text does not show them. To learn them, this compiles one file with a random
   * text, which no cache can answer.
   */
  addBabelOptions(file: string, options: TransformOptions): Promise<void> {
    const ask = async (): Promise<void> => {
      const withKey = withOrders(options, { key: this.value, answers: {} });
      const result = await this.bundler.transformFile(file, withKey, Buffer.from(`// ${randomUUID()}`));
      this.value = hash(JSON.stringify([this.value, replyOf(result)?.setup.choices]));
    };
    this.addingBabelOptions ??= ask();
    return this.addingBabelOptions;
  }
}
