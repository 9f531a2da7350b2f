import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { hash } from '../../cache/disk';
import type { Bundler, Marker, TransformOptions } from './metro-types';
import { reportOf, withOrders } from './protocol';

/** A digest of our version and options, wherever they are written. Metro's own key has no Babel configuration in it. */
export class OptionsKey {
  /** What can be told before any file is compiled. */
  readonly initial: string;
  value: string;
  private check?: Promise<void>;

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
   * The options of a babel.config entry may come from another file, or from the environment. To learn today's, one
   * file is compiled with a text that no cache holds.
   */
  addBabelOptions(file: string, options: TransformOptions): Promise<void> {
    const ask = async (): Promise<void> => {
      const orders = withOrders(options, { key: this.value, answers: {} });
      const result = await this.bundler.transformFile(file, orders, Buffer.from(`// ${randomUUID()}`));
      this.value = hash(JSON.stringify([this.value, reportOf(result)?.setup.choices]));
    };
    this.check ??= ask();
    return this.check;
  }
}
