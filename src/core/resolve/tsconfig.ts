import type { TsConfigResult } from 'get-tsconfig';
import { path, withoutSpies } from '../files/builtins';
import { ancestors, isInstalled, isTypeScript, toSlashes } from '../files/paths';
import { remember } from '../files/remember';
import type { Snapshot } from '../files/snapshot';

/**
 * Which imports of a TypeScript file still load their module though they are used only as types: all, none, those that
 * decorators' metadata names, or `unknown` where the settings cannot be read.
 */
export type KeptImports = 'all' | 'metadata' | 'none' | 'unknown';

interface Tsconfig extends TsConfigResult {
  includes(file: string): boolean;
  candidates(request: string): string[];
  /** A file that it `extends` is missing, so some of its settings are unknown. */
  isPartial: boolean;
}

const library = (): typeof import('get-tsconfig') => withoutSpies(() => require('get-tsconfig'));

/** Stands in for a file that `extends` names and that is missing. Any JSON file without TypeScript's settings would do. */
const EMPTY_BASE = path.join(__dirname, '..', '..', 'build.json');

/** The tsconfig.json or jsconfig.json of each file, found as TypeScript's language service finds it. */
export class Tsconfigs {
  /** From a configuration to what is wrong with it, as the end of a sentence. */
  readonly problems = new Map<string, string>();
  private readonly byPath = new Map<string, Tsconfig | undefined>();
  private readonly byFolder = new Map<string, Tsconfig[]>();
  private readonly byFile = new Map<string, Tsconfig | undefined>();

  constructor(private readonly files: Snapshot) {}

  /** The absolute paths that `paths` and `baseUrl` make of a bare request, best first. */
  candidates(request: string, importer: string): string[] {
    return this.of(importer)?.candidates(request) ?? [];
  }

  /**
   * The requests that `paths` may turn into `target`: with `"@/*": ["src/*"]`, `@/add.ts` for src/add.ts. Another pattern may
   * take a request first, so each is to be resolved before it is used.
   */
  aliasesOf(target: string, importer: string): string[] {
    const tsconfig = this.of(importer);
    const file = toSlashes(target);
    // No path has a NUL in it, so one in place of the `*` shows where the star ends up in each candidate.
    return Object.keys(tsconfig?.config.compilerOptions?.paths ?? {}).flatMap((pattern) =>
      (tsconfig?.candidates(pattern.replace('*', '\0')) ?? []).flatMap((candidate) => {
        const [prefix = '', suffix] = toSlashes(candidate).split('\0');
        if (suffix === undefined) return file === prefix ? pattern : [];
        const isMatch = file.startsWith(prefix) && file.endsWith(suffix);
        return isMatch ? pattern.replace('*', () => file.slice(prefix.length, file.length - suffix.length)) : [];
      }),
    );
  }

  /** The conditions of `exports` that TypeScript adds for a file's imports. */
  customConditions(importer: string): string[] {
    const conditions: unknown = this.of(importer)?.config.compilerOptions?.customConditions;
    return Array.isArray(conditions) ? conditions.map(String) : [];
  }

  /** Whether TypeScript resolves a file's imports as Node 10 did, without the `exports` of packages. */
  ignoresExports(file: string): boolean {
    const { module, moduleResolution } = (isTypeScript(file) && this.of(file)?.config.compilerOptions) || {};
    return /^(node|node10|commonjs)$/i.test(String(moduleResolution ?? module));
  }

  /** Whether the configuration of `other` compiles `file` although nothing imports it. */
  includesBeside(file: string, other: string): boolean {
    return !!this.of(other)?.includes(file);
  }

  /** Which imports TypeScript keeps in its output although only types use them. */
  keptImports(file: string): KeptImports {
    const tsconfig = isTypeScript(file) ? this.of(file) : undefined;
    const options = tsconfig?.config.compilerOptions ?? {};
    const preserves = (options.importsNotUsedAsValues ?? 'remove') !== 'remove' || options.preserveValueImports;
    if (preserves || options.verbatimModuleSyntax) return 'all';
    if (tsconfig?.isPartial) return 'unknown';
    return options.emitDecoratorMetadata ? 'metadata' : 'none';
  }

  /** The nearest configuration that includes a file. If none does, it is the nearest of all, as in bundlers. */
  private of(file: string): Tsconfig | undefined {
    return remember(this.byFile, file, () => {
      const all = isInstalled(file) ? [] : [...ancestors(path.dirname(file))].flatMap((up) => this.inFolder(up));
      // JavaScript goes with the TypeScript beside it, whatever `allowJs` says.
      const names = isTypeScript(file) ? [file] : [file, `${file}.ts`];
      const includes = (tsconfig: Tsconfig): boolean => names.some(tsconfig.includes);
      return all.length > 1 ? (all.find(includes) ?? all[0]) : all[0];
    });
  }

  /** A folder's own configuration, and then all that it refers to. */
  private inFolder(folder: string): Tsconfig[] {
    return remember(this.byFolder, folder, () => {
      const names = ['tsconfig.json', 'jsconfig.json'].map((name) => path.join(folder, name));
      const paths = new Set(names.filter((name) => this.files.isFile(name)));
      const found: Tsconfig[] = [];
      for (const file of paths) {
        const tsconfig = this.read(file);
        if (tsconfig) found.push(tsconfig);
        for (const reference of tsconfig?.config.references ?? []) {
          const named = path.resolve(path.dirname(file), String(reference?.path));
          const referred = this.files.isDirectory(named) ? path.join(named, 'tsconfig.json') : named;
          if (this.files.isFile(referred)) paths.add(referred);
        }
      }
      return found;
    });
  }

  private read(file: string): Tsconfig | undefined {
    try {
      return remember(this.byPath, file, () => this.parse(file, []));
    } catch (error) {
      this.problems.set(
        file,
        `cannot be used (${(error as Error).message}), so its aliases do not resolve. Correct it`,
      );
      return undefined;
    }
  }

  /** `missing` has the bases that earlier attempts could not find. Each attempt finds one more, and goes on without it. */
  private parse(file: string, missing: string[]): Tsconfig {
    const { createFilesMatcher, createPathsMatcher, parseTsconfig } = library();
    let config: TsConfigResult['config'];
    try {
      config = parseTsconfig(file, new Texts(this.files, missing));
    } catch (error) {
      const base = /^File '(.*)' not found\.$/.exec((error as Error).message)?.[1];
      if (base === undefined || missing.includes(base)) throw error;
      const remedy = base.startsWith('.') ? 'Correct the path, or generate that file' : 'Install the dependencies';
      this.problems.set(file, `extends "${base}", which cannot be found, so only its other settings count. ${remedy}`);
      return this.parse(file, [...missing, base]);
    }
    const result = { path: toSlashes(file), config };
    let matchesFile: ReturnType<typeof createFilesMatcher> | undefined;
    return {
      ...result,
      includes: (name) => {
        matchesFile ??= createFilesMatcher(result, process.platform === 'linux');
        return !!matchesFile(name);
      },
      candidates: createPathsMatcher(result) ?? (() => []),
      isPartial: missing.length > 0,
    };
  }
}

/**
 * The cache that get-tsconfig asks before it reads each file of an `extends` chain. It answers from the snapshot, which so
 * notices a later change to any of them, and it puts `EMPTY_BASE` in place of each missing base.
 */
class Texts extends Map<string, string> {
  constructor(
    private readonly files: Snapshot,
    private readonly missing: string[],
  ) {
    super();
  }

  override get(key: string): string | undefined {
    const file = /^readFileSync:(.+):utf8$/.exec(key)?.[1];
    if (!file || !this.files.isFile(file)) return super.get(key);
    const text = this.files.text(file).trim() || '{}';
    return this.missing.reduce((all, base) => all.replaceAll(`"${base}"`, () => JSON.stringify(EMPTY_BASE)), text);
  }
}
