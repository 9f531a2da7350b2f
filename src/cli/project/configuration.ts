import path from 'node:path';
import { hasBabelConfig, readBabelSetup, type BabelCall } from './babel-setup';
import type { ProjectConfig } from '../../jest/config/jest-api';
import { manifestIn, Packages } from '../../core/files/packages';
import { ancestors, isInside, isTypeScript } from '../../core/files/paths';
import { addTo } from '../../core/files/remember';
import type { Snapshot } from '../../core/files/snapshot';
import { showFrom } from '../../core/messages/describe';
import { mergeChoices, type Choices, type Compilation } from '../../core/settings/settings';
import { Failure, type CommandArguments } from '../command';
import { findJestProjects, readJestProjects, readTransformer } from './jest-setup';
import { findRoot, locate } from './sources';

/** What the project's configuration says about some of its files. */
export interface Setup {
  root: string;
  /** The Jest projects that the files belong to, the innermost first. */
  jest: ProjectConfig[];
  /** The options of the wrapper, the plugin or the transformer. Undefined where the project has none of them. */
  choices?: Choices;
  compilation: Compilation;
  /** Undefined where Babel has no configuration. */
  babel?: BabelCall;
  /** Jest runs the files as native modules. */
  isNativeEsm: boolean;
}

const together = (first?: Choices, second?: Choices): Choices | undefined =>
  first && second ? mergeChoices(first, second) : (first ?? second);

/** Finds the settings of Jest and Babel for each file. They are taken to be the same throughout a package. */
export class Configuration {
  readonly root = findRoot();
  private readonly packages: Packages;
  private readonly readsFiles: boolean;
  /** Set by a command that changes nothing. A Babel configuration that cannot be read is then noted here, and passed over. */
  warnings?: string[];
  /** Set where the files do not run under Jest, whatever the project lists. */
  ignoresJest = false;

  /** `jestArguments` are those that would choose Jest's configuration, if any do. */
  constructor(
    private readonly files: Snapshot,
    private readonly jestArguments: string[] | 'no-config',
  ) {
    this.packages = new Packages(files);
    this.readsFiles = jestArguments !== 'no-config';
  }

  static fromFlags(invocation: CommandArguments, files: Snapshot): Configuration {
    const config = invocation.value('config');
    if (invocation.oneOf('config', 'no-config') === 'no-config') return new Configuration(files, 'no-config');
    return new Configuration(files, config ? ['--config', locate(config)] : []);
  }

  /** The files, grouped by their settings. */
  async group(sources: string[]): Promise<Map<Setup, string[]>> {
    const byPackage = new Map<string, string[]>();
    for (const file of sources) {
      const folder = this.packages.owning(file)?.root ?? this.root;
      addTo(byPackage, folder, file);
    }
    const groups = new Map<string, [Setup, string[]]>();
    for (const [folder, members] of byPackage) {
      const setup = await this.read(folder, this.sampleOf(members));
      const key = JSON.stringify(setup);
      const [known = setup, others = []] = groups.get(key) ?? [];
      groups.set(key, [known, others.concat(members)]);
    }
    return new Map(groups.values());
  }

  async setupFor(file: string): Promise<Setup> {
    return [...(await this.group([file])).keys()][0] as Setup;
  }

  /**
   * The one file for which Jest and Babel are asked about a package. A .ts file also shows the options of Babel's
   * TypeScript preset. A file at the package's top, such as jest.config.js, may not be compiled at all.
   */
  private sampleOf(members: string[]): string {
    const inner = members.filter((file) => path.dirname(file) !== this.packages.owning(file)?.root);
    return inner.find(isTypeScript) ?? inner[0] ?? (members[0] as string);
  }

  private async read(folder: string, file: string): Promise<Setup> {
    if (!this.readsFiles) return { root: this.root, jest: [], compilation: {}, isNativeEsm: false };
    const jest = this.ignoresJest
      ? []
      : await this.reading("Jest's configuration", file, () => this.jestProjectsOf(folder, file));
    const [config] = jest;
    const transformer = config && (await this.reading("Jest's transformer", file, () => readTransformer(config, file)));
    const root = config?.rootDir ?? [...ancestors(this.root)].find((up) => hasBabelConfig(up, this.files)) ?? this.root;
    const isNativeEsm = !!config && this.runsNativeModules(root, file);
    const setup = {
      root,
      jest,
      choices: together(config?.barrelBoost?.choices, transformer?.choices),
      compilation: {},
      isNativeEsm,
    };

    const folders = [...ancestors(path.dirname(file))].filter((up) => up === root || isInside(root, up));
    const isInline = Object.keys(transformer?.babel ?? {}).length > 0;
    if (!isInline && !folders.some((up) => hasBabelConfig(up, this.files))) return setup;
    const keepsModules = !config || isNativeEsm;
    const caller = {
      name: config ? 'babel-jest' : 'barrel-boost',
      supportsStaticESM: keepsModules,
      supportsDynamicImport: keepsModules,
    };
    const babel: BabelCall = { cwd: root, ...transformer?.babel, caller };
    const { compilation, choices } = await this.reading("Babel's configuration", file, () =>
      readBabelSetup(babel, file).catch((error: Error): Awaited<ReturnType<typeof readBabelSetup>> => {
        if (!this.warnings || error.name === 'OptionError') throw error;
        this.warnings.push(
          `Babel's configuration for ${showFrom(process.cwd())(file)} cannot be read, so its aliases and options are ` +
            `left out: ${error.message.trim().split('\n')[0]}. Correct or delete it, or else give fix --no-config.`,
        );
        return { compilation: {} };
      }),
    );
    return {
      ...setup,
      babel,
      compilation,
      choices: transformer?.choices ? setup.choices : together(setup.choices, choices),
    };
  }

  private jestProjectsOf(folder: string, file: string): ProjectConfig[] {
    const args = this.jestArguments as string[];
    const all = args.length > 0 ? readJestProjects(process.cwd(), args) : findJestProjects(folder, this.files);
    const around = all.filter(({ rootDir, roots = [] }) => [rootDir, ...roots].some((root) => isInside(root, file)));
    return (around.length > 0 ? around : all).toSorted((a, b) => b.rootDir.length - a.rootDir.length);
  }

  /** Whether Jest runs a file as a native module. That takes `--experimental-vm-modules`, which a script mostly gives. */
  private runsNativeModules(root: string, file: string): boolean {
    const { scripts } = manifestIn(root, this.files);
    const isModule = this.packages.isNodeModule(file);
    return isModule && JSON.stringify([scripts, process.env.NODE_OPTIONS]).includes('experimental-vm-modules');
  }

  /** Calls `read`, and turns what it throws into a failure that names `what`. */
  private async reading<T>(what: string, file: string, read: () => T | Promise<T>): Promise<T> {
    try {
      return await read();
    } catch (error) {
      const cause = (error as Error).message.trim().replace(/\n\s+at .*/g, '');
      const remedy = 'Correct it, or pass --no-config to go on without its aliases and options.';
      throw new Failure(`cannot read ${what} for ${showFrom(process.cwd())(file)}:\n${cause}\n${remedy}`);
    }
  }
}
