import { path, withoutSpies } from './builtins';
import { installedRoot, isStyleSheet, toSlashes } from './paths';
import { remember } from './remember';
import { Snapshot } from './snapshot';

interface Manifest {
  name?: string;
  type?: string;
  types?: unknown;
  typings?: unknown;
  exports?: unknown;
  imports?: unknown;
  publishConfig?: { exports?: unknown; main?: string; directory?: string };
  sideEffects?: unknown;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  jest?: unknown;
  babel?: unknown;
}

export const manifestIn = (folder: string, files: Snapshot): Manifest =>
  files.json(path.join(folder, 'package.json')) ?? {};

export const dependsOn = (manifest: Manifest, name: string): boolean =>
  name in { ...manifest.dependencies, ...manifest.devDependencies };

export const loadPicomatch = (): typeof import('picomatch') => withoutSpies(() => require('picomatch'));

/** A folder with a package.json. */
export class Package {
  /** Whether the `sideEffects` field names no code at all: it is `false`, or lists only style sheets. */
  readonly declaresCodePure: boolean;
  private readonly declared = new Map<string, boolean>();
  private matchesSideEffects?: (file: string) => boolean;

  constructor(
    readonly root: string,
    readonly manifest: Manifest,
    /** Why its package.json could not be read, as the end of a sentence about that file. */
    readonly problem?: string,
  ) {
    const { sideEffects } = manifest;
    this.declaresCodePure =
      sideEffects === false || (Array.isArray(sideEffects) && sideEffects.map(String).every(isStyleSheet));
  }

  get manifestPath(): string {
    return path.join(this.root, 'package.json');
  }

  /** The version that it asks for of a package that is installed wherever it is, so not only for development. */
  rangeOf(name: string): string | undefined {
    const { dependencies, optionalDependencies, peerDependencies } = this.manifest;
    return dependencies?.[name] ?? optionalDependencies?.[name] ?? peerDependencies?.[name];
  }

  /** What the `sideEffects` field says of a file, or undefined where there is no such field. */
  declaresEffect(file: string): boolean | undefined {
    const { sideEffects } = this.manifest;
    if (typeof sideEffects === 'boolean') return sideEffects;
    if (!Array.isArray(sideEffects)) return undefined;
    if (this.declaresCodePure && !isStyleSheet(file)) return false;
    const matches = this.matchesSideEffects ?? matchGlobs(this.root, sideEffects.map(String));
    this.matchesSideEffects = matches;
    return remember(this.declared, file, () => matches(file));
  }

  /** Whether the `sideEffects` field names style sheets. */
  get declaresStyleSheets(): boolean {
    const { sideEffects } = this.manifest;
    return Array.isArray(sideEffects) && sideEffects.some((glob) => /css|sass|less|styl/.test(String(glob)));
  }
}

/** Matches as bundlers match `sideEffects`: from `root`, and a glob without a slash at any depth. */
export function matchGlobs(root: string, globs: string[]): (file: string) => boolean {
  const patterns = globs.filter(Boolean).map((glob) => {
    if (path.isAbsolute(glob)) return toSlashes(path.relative(root, glob));
    return glob.includes('/') ? glob.replace(/^\.\//, '') : `**/${glob}`;
  });
  if (patterns.length === 0) return () => false;
  const matches = loadPicomatch()(patterns, { dot: true });
  return (file) => matches(toSlashes(path.relative(root, file)));
}

export class Packages {
  private readonly byDirectory = new Map<string, Package | undefined>();

  constructor(private readonly files: Snapshot) {}

  /** The nearest package.json at or above `directory`, which need not be a package's root. */
  nearest(directory: string): Package | undefined {
    return remember(this.byDirectory, directory, () => this.find(directory));
  }

  /** The package that a file belongs to. Its inner package.json files, such as `esm/package.json`, do not count. */
  owning(file: string): Package | undefined {
    return this.nearest(installedRoot(file) ?? path.dirname(file));
  }

  /** Whether Node itself would run the file as an ES module. */
  isNodeModule(file: string): boolean {
    if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
    return this.nearest(path.dirname(file))?.manifest.type === 'module';
  }

  private find(directory: string): Package | undefined {
    const file = directory + path.sep + 'package.json';
    const manifest = this.files.json(file);
    if (manifest && typeof manifest === 'object') return new Package(directory, manifest);
    if (this.files.isFile(file)) return new Package(directory, {}, this.whyUnread(file));
    const parent = path.dirname(directory);
    return parent === directory || path.basename(directory) === 'node_modules' ? undefined : this.nearest(parent);
  }

  private whyUnread(file: string): string {
    try {
      JSON.parse(this.files.text(file));
      return 'does not hold an object';
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      return code ? `cannot be read: ${code}` : `does not parse: ${message}`;
    }
  }
}

/** The packages as they are now, before there is a workspace to ask. */
export const currentPackages = (): Packages => new Packages(new Snapshot());
