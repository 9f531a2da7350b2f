import { isVouchedFor } from './effects';
import { oncePerModule } from './module';

/** How ES modules, compilers and people pass a name on. */
const REEXPORTS = [
  /\bexport\s*[*{]|\bexports\b[\w$.]*\s*=\s*(?:\w+\()?require\(|\bmodule\.exports\s*=\s*(?:\{|Object\.assign)/,
  /\bget:\s*(?:function|\()|\bget\(\)|_(?:exportStar|export_star|reExport|export)\(|\bObject\.keys\(_/,
  /\bexports\.[\w$]+\s*=\s*[\w$]+\.[\w$]+;|=\s*[\w$]+\.[\w$]+;\s*exports\.|(?:\bexports\.(?!default)[\w$]+\s*=\s*[\w$]+;\s*){2}/,
];
const ANY_REEXPORT = new RegExp(REEXPORTS.map(({ source }) => source).join('|'));

/** A file this large is a bundle, unless it requests others all along. */
const LARGE = 60_000;
const looksSo = (text: string): boolean =>
  text.length > LARGE ? text.split(/(?:require\(|from ?)['"]\./).length > text.length / 3000 : ANY_REEXPORT.test(text);

/**
 * As `isBarrel`, but an installed file is parsed only if its text looks like a barrel's. Most do not, and parsing them
 * would cost more than waiting saves. A barrel that this overlooks loads whole.
 */
export const isLikelyBarrel = oncePerModule((module): boolean => {
  if (!module.isInstalled || isVouchedFor(module)) return module.isBarrel;
  const { store, files, settings } = module.project;
  if (settings.choices.ignoreNodeModules) return false;
  return store.search(module.path, 'reexports', files, looksSo) && module.isBarrel;
});
