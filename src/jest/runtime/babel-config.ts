import { cached } from '../../core/cache/process';
import { isJson } from '../../core/rewrite/babel-options';
import type { ProjectConfig } from '../config/jest-api';
import { babelOptionsOf, isBabelJest, transformEntryOf } from '../config/transformers';
import { path, withoutSpies } from '../../core/files/builtins';
import { loadBabel, resolveBabelJest } from '../resolve/jest-packages';
import type { Compilation } from '../../core/settings/settings';

/** A plugin or a preset, as Babel's `loadPartialConfig` lists it. */
interface Item {
  file?: { resolved: string };
  options?: Record<string, unknown>;
}

interface Listed {
  plugins: Item[];
  presets: Item[];
  assumptions?: object;
}

/** Babel's own plugins and presets, and ours, leave a barrel's re-exports as they are written. */
const LEAVES_REEXPORTS = /[\\/]@babel[\\/](plugin|preset)-/;
const OUR_PLUGIN = path.join(__dirname, '..', '..', 'entries', 'plugin.js');

/** What a project's Babel configuration lists for a file. It asks as babel-jest does for a cache key, which is quick. */
export class BabelConfig {
  constructor(private readonly config: ProjectConfig) {}

  /** A key that files compiled alike share. Undefined unless Babel compiles the file with nothing but its own plugins. */
  plainCompilerOf(file: string): string | undefined {
    const listed = this.listedFor(file);
    const items = listed ? [...listed.plugins, ...listed.presets] : [];
    const isPlain = ({ file }: Item): boolean =>
      !!file && (LEAVES_REEXPORTS.test(file.resolved) || file.resolved === OUR_PLUGIN);
    if (!listed || !items.every(isPlain)) return undefined;
    return JSON.stringify([listed.assumptions, items.map((item) => [item.file?.resolved, item.options])]);
  }

  /**
   * The options of the module-resolver plugin, if Babel lists it for a file; 'in-config' if they are not JSON. Without
   * them each file that uses an alias would have to be compiled to learn where it leads.
   */
  moduleResolverFor(file: string): Compilation['moduleResolver'] {
    const item = this.listedFor(file)?.plugins.find((one) =>
      one.file?.resolved.includes('babel-plugin-module-resolver'),
    );
    return item && (isJson(item.options) ? item.options : 'in-config');
  }

  /** Undefined where Babel does not compile the file, where it ignores it, or where its configuration does not load. */
  private listedFor(filename: string): Listed | undefined {
    const { rootDir } = this.config;
    const entry = transformEntryOf(this.config, filename);
    const options = entry && babelOptionsOf(entry);
    if (!options) return undefined;
    const supports = {
      supportsDynamicImport: false,
      supportsExportNamespaceFrom: false,
      supportsStaticESM: false,
      supportsTopLevelAwait: false,
    };
    try {
      return withoutSpies(() => {
        const find = (): string => (isBabelJest(entry[1]) ? entry[1] : resolveBabelJest(rootDir));
        const babel = cached('babel', rootDir + entry[1], () => loadBabel(path.dirname(find())));
        const caller = { name: 'babel-jest', ...supports, ...options.caller };
        return babel.loadPartialConfigSync({ cwd: rootDir, ...options, caller, filename })?.options as Listed;
      });
    } catch {
      return undefined; // Jest reports a configuration that does not load.
    }
  }
}
