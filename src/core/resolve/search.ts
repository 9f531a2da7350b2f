import type { ResolveOptions, Resolver as EnhancedResolver } from 'enhanced-resolve';
import { fs, path, withoutSpies } from '../files/builtins';
import { targetOf } from '../files/exports-field';
import { Packages } from '../files/packages';
import { installPlacesOf, isInstalled, isRelative, packageNameOf } from '../files/paths';
import { remember } from '../files/remember';
import type { Snapshot } from '../files/snapshot';

export interface SearchRules {
  extensions: string[];
  conditions: string[];
  mainFields: string[];
  /** Folder names to look for on the way up, and absolute folders. */
  modules: string[];
  /** Fields such as `browser` that redirect single files. */
  aliasFields?: string[];
}

/** `.`, `..` and `./lib/` name no file. */
const IS_FOLDER = /(?:^|\/)\.{0,2}$/;

/**
 * Node's search for a file, with a host's extensions, conditions and fields. Plain paths and plain packages are nearly all
 * requests, and are looked up here. The rest go to enhanced-resolve, which takes ten times as long, and asks the disk about
 * many more paths, each of which the next run must check again.
 */
export class Search {
  private readonly endings: string[];
  private readonly packages: Packages;
  private enhanced?: EnhancedResolver;
  /** From a folder and a request to the file found. */
  private readonly answers = new Map<string, string | undefined>();
  private readonly bases = new Map<string, string>();

  constructor(
    private readonly files: Snapshot,
    private readonly rules: SearchRules,
  ) {
    this.endings = ['', ...rules.extensions];
    this.packages = new Packages(files);
  }

  /** The real path of the file, or undefined. */
  find(request: string, directory: string): string | undefined {
    if (isRelative(request) || path.isAbsolute(request)) return this.findPath(request, directory);
    const base = this.baseOf(directory);
    const find = (): string | undefined => this.findPlainPackage(request, base) ?? this.findInFull(request, base);
    return remember(this.answers, `${base}\0${request}`, find);
  }

  private findPath(request: string, directory: string): string | undefined {
    if (this.rules.aliasFields?.length) return this.findInFull(request, directory);
    const target = path.resolve(directory, request);
    const isFolder = IS_FOLDER.test(request);
    const file = isFolder ? undefined : this.firstFile(path.dirname(target), path.basename(target), this.endings);
    if (file) return file;
    if (!this.files.isDirectory(target)) return undefined;
    if (!this.firstFile(target, 'package', ['.json'])) return this.firstFile(target, 'index', this.rules.extensions);
    return this.findMain(target) ?? this.findInFull(request, directory);
  }

  /** The entry of a folder with a package.json, where that names a file or none. */
  private findMain(folder: string): string | undefined {
    const manifest = this.manifestIn(folder);
    if (!manifest) return undefined;
    const main = this.rules.mainFields.map((field) => manifest[field]).find(Boolean);
    if (main === undefined) return this.firstFile(folder, 'index', this.rules.extensions);
    if (typeof main !== 'string' || IS_FOLDER.test(main)) return undefined;
    const target = path.resolve(folder, main);
    return this.firstFile(path.dirname(target), path.basename(target), this.endings);
  }

  private manifestIn(folder: string): Record<string, unknown> | undefined {
    return this.files.json(path.join(folder, 'package.json')) as Record<string, unknown> | undefined;
  }

  /** Finds `kit` or `kit/button` in the nearest node_modules that has the package. Undefined where more rules may apply. */
  private findPlainPackage(request: string, directory: string): string | undefined {
    const { files } = this;
    const { aliasFields, modules } = this.rules;
    const name = packageNameOf(request);
    const startsInNodeModules = modules[0] === 'node_modules' && modules.slice(1).every(path.isAbsolute);
    if (!startsInNodeModules || aliasFields?.length || process.versions.pnp || /[#?]/.test(request)) return undefined;
    // A package may import itself by its name.
    if (this.packages.nearest(directory)?.manifest.name === name) return undefined;
    for (const folder of installPlacesOf('', directory)) {
      const root = path.join(folder, name);
      if (!files.isDirectory(folder)) continue;
      if (files.isFile(`${root}.js`)) return undefined;
      if (files.isDirectory(root)) return this.findInPackage(`.${request.slice(name.length)}`, root);
    }
    return undefined;
  }

  /** `subpath` is `.` or `./button`. */
  private findInPackage(subpath: string, root: string): string | undefined {
    const exports = this.manifestIn(root)?.exports;
    if (!exports) return subpath === '.' ? this.findMain(root) : this.findPath(subpath, root);
    const target = targetOf(exports, subpath, this.rules.conditions) ?? '';
    const isValid = target.startsWith('./') && !/\.\.|node_modules/.test(target);
    return isValid ? this.firstFile(root, path.normalize(target), ['']) : undefined;
  }

  /** The first file that `name` makes with one of `endings`. */
  private firstFile(directory: string, name: string, endings: string[]): string | undefined {
    // An installed package may keep tens of thousands of files in one folder.
    const usesListing = !isInstalled(directory + path.sep);
    const prefix = directory.endsWith(path.sep) ? directory : directory + path.sep;
    for (const ending of endings) {
      if (usesListing && !this.files.mayExist(directory, name + ending)) continue;
      const file = prefix + name + ending;
      if (this.files.isFile(file)) return this.files.realPath(file);
    }
    return undefined;
  }

  /** The nearest folder that can bear on a bare request. All folders below it share their answers. */
  private baseOf(directory: string): string {
    return remember(this.bases, directory, () => {
      const parent = path.dirname(directory);
      const matters = (name: string): boolean =>
        !path.isAbsolute(name) && this.files.entry(path.join(directory, name)).kind !== 'none';
      const isBase = parent === directory || matters('package.json') || this.rules.modules.some(matters);
      return isBase ? directory : this.baseOf(parent);
    });
  }

  private findInFull(request: string, directory: string): string | undefined {
    return remember(this.answers, `${directory}\0${request}`, () =>
      withoutSpies(() => this.askEnhancedResolve(request, directory)),
    );
  }

  private askEnhancedResolve(request: string, directory: string): string | undefined {
    this.enhanced ??= createEnhancedResolver(this.files, this.rules);
    try {
      // enhanced-resolve writes a # that is part of a path as \0#, and would otherwise read it as a fragment.
      const found = this.enhanced.resolveSync({}, directory, request.replace(/(?<!^)#/g, '\0#'));
      const file = found && found.replaceAll('\0#', '#');
      return file && this.files.isFile(file) ? this.files.realPath(file) : undefined;
    } catch {
      return undefined;
    }
  }
}

function createEnhancedResolver(files: Snapshot, rules: SearchRules): EnhancedResolver {
  const { ResolverFactory } = require('enhanced-resolve') as typeof import('enhanced-resolve');
  const absent = Object.assign(new Error('no such file'), { code: 'ENOENT' });
  const fileSystem = {
    statSync(file: string) {
      const { kind } = files.entry(file);
      if (kind === 'none') throw absent;
      return { isFile: () => kind === 'file', isDirectory: () => kind === 'directory' };
    },
    readJsonSync(file: string) {
      if (!files.isFile(file)) throw absent;
      return files.json(file) ?? JSON.parse(files.text(file));
    },
    readFileSync: fs.readFileSync,
  };
  return ResolverFactory.createResolver({
    // With links left to the snapshot, these are the only calls that it makes.
    fileSystem: fileSystem as unknown as ResolveOptions['fileSystem'],
    useSyncFileSystemCalls: true,
    symlinks: false,
    extensions: rules.extensions,
    conditionNames: rules.conditions,
    mainFields: rules.mainFields,
    aliasFields: rules.aliasFields ?? [],
    modules: rules.modules,
  });
}
