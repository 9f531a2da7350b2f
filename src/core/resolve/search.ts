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
    const isFolder = /(?:^|\/)\.{0,2}$/.test(request);
    const file = isFolder ? undefined : this.firstFile(path.dirname(target), path.basename(target), this.endings);
    if (file) return file;
    if (!this.files.isDirectory(target)) return undefined;
    if (this.firstFile(target, 'package', ['.json'])) return this.findInFull(request, directory);
    return this.firstFile(target, 'index', this.rules.extensions);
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
    const { conditions, mainFields, extensions } = this.rules;
    const manifest = this.files.json(path.join(root, 'package.json')) as Record<string, unknown> | undefined;
    if (!manifest) return undefined;
    if (manifest.exports) {
      const target = targetOf(manifest.exports, subpath, conditions);
      const isValid = target?.startsWith('./') && !/\.\.|node_modules/.test(target);
      return target && isValid ? this.firstFile(root, path.normalize(target), ['']) : undefined;
    }
    if (subpath !== '.') return this.findPath(subpath, root);
    const main = mainFields.map((field) => manifest[field]).find((value) => value && typeof value === 'string');
    return main ? this.findPath(`./${main as string}`, root) : this.firstFile(root, 'index', extensions);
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
