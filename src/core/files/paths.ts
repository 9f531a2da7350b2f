import { fs, path as nodePath } from './builtins';

/** `path`, `path.posix` or `path.win32`. */
export type PathRules = typeof nodePath;

export const isRelative = (request: string): boolean => /^\.\.?(\/|$)/.test(request);
export const isInstalled = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file);
/** JavaScript or TypeScript by its ending, or a file with no ending, which Node runs as JavaScript. */
export const isCode = (file: string): boolean => /\.(?:[cm]?[jt]s|[jt]sx|es6)$|[\\/][^.\\/]+$/.test(file);
export const hasCodeExtension = (file: string): boolean => isCode(file) && nodePath.extname(file) !== '';
export const isTypeScript = (file: string): boolean => /\.(?:[cm]?ts|tsx)$/.test(file);
export const isDeclarationFile = (file: string): boolean => /\.d\.[cm]?ts$/.test(file);
export const isStyleSheet = (request: string): boolean => /\.(?:p?css|s[ac]ss|less|styl|sss)(?:\?.*)?$/.test(request);

export const stemOf = (file: string): string => nodePath.basename(file, nodePath.extname(file));
/** `a.ts` is imported as `a.js`. */
export const asCompiled = (file: string): string => file.replace(/\.([cm]?)tsx?$/, '.$1js');
/** `Button` for `Button.ios.js`, and undefined for a file that is for every platform. */
export const platformStemOf = (name: string): string | undefined =>
  /^(.+)\.(?:ios|android|native|web|windows|macos)\.[cm]?[jt]sx?$/.exec(name)?.[1];

/** Files that have no code and import none, whatever a transformer makes of them. */
export const isData = (file: string): boolean =>
  /\.(json5?|svg|png|jpe?g|gif|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|m4a|ogg|wav|webm|mov|pdf|txt|md|html|ya?ml|csv)$/i.test(
    file,
  ) || isStyleSheet(file);

export function toSlashes(file: string, path: PathRules = nodePath): string {
  return path.sep === '/' ? file : file.replaceAll(path.sep, '/');
}

/** The request that leads from `directory` to `file`, or undefined where none does, as across Windows drives. */
export function relativeRequest(directory: string, file: string, path: PathRules = nodePath): string | undefined {
  const relative = path.relative(directory, file);
  if (path.isAbsolute(relative)) return undefined;
  const request = toSlashes(relative, path);
  if (request === '') return '.';
  return /^\.\.(\/|$)/.test(request) ? request : `./${request}`;
}

export function isInside(directory: string, file: string, path: PathRules = nodePath): boolean {
  return file.startsWith(directory.endsWith(path.sep) ? directory : directory + path.sep);
}

/** The folder of the installed package that holds `file`: /a/node_modules/@b/c/d.js gives /a/node_modules/@b/c. */
export function installedRoot(file: string): string | undefined {
  return /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+(?=[\\/])/s.exec(file)?.[0];
}

/** The package that a bare request names: `@b/c/d` gives `@b/c`. */
export function packageNameOf(request: string): string {
  return request.split('/', request.startsWith('@') ? 2 : 1).join('/');
}

/** `directory`, then each folder above it. */
export function* ancestors(directory: string, path: PathRules = nodePath): Generator<string> {
  let current = directory;
  for (let previous = ''; current !== previous; current = path.dirname(previous)) {
    yield current;
    previous = current;
  }
}

/** Where Node would look for a package from `directory`, nearest first: /a/node_modules/kit, /node_modules/kit. */
export const installPlacesOf = (name: string, directory: string): string[] =>
  [...ancestors(directory)].map((folder) => nodePath.join(folder, 'node_modules', name));

/** A file's path as the system spells it, without links. A name that is not on disk stays as it is. */
export function realPathOf(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return file;
  }
}
