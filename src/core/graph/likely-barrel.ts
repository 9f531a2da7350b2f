import { isVouchedFor } from './declared';
import { oncePerModule } from './module';

/** The forms in which a file's text may pass a name on. */
const REEXPORTS = [
  // `export * from`, `export { a }`, `exports.a = require(…)`, `module.exports = { a }`
  /\bexport\s*[*{]|\bexports\b[\w$.]*\s*=\s*(?:\w+\()?require\(|\bmodule\.exports\s*=\s*(?:\{|Object\.assign)/,
  // `export a from`, and a comment before the names
  /\bexport\s*\/|\bexport\s+[\w$]+\s*(?:,|from\b)/,
  // A getter on `exports`, a compiler's helper such as `__exportStar(…)`, or Babel's loop `Object.keys(_a).forEach(…)`
  /\bget:\s*(?:function|\()|\bget\(\)|_(?:exportStar|export_star|reExport|export)\(|\bObject\.keys\(_/,
  // `exports.a = lib.a;`, `const a = lib.a; exports.a = a;`, or two of `exports.a = a;` in a row
  /\bexports\.[\w$]+\s*=\s*[\w$]+\.[\w$]+;|=\s*[\w$]+\.[\w$]+;\s*exports\.|(?:\bexports\.(?!default)[\w$]+\s*=\s*[\w$]+;\s*){2}/,
];
const ANY_REEXPORT = new RegExp(REEXPORTS.map(({ source }) => source).join('|'));

/** A bundle has the forms above too. So a file this long must instead have relative requests all through its text. */
const BUNDLE_LENGTH = 60_000;
/** A file this long must have the forms, and requests of any kind all through its text. */
const LIBRARY_LENGTH = 20_000;
const MAX_CHARACTERS_PER_REQUEST = 3000;

function looksLikeBarrel(text: string): boolean {
  const isFullOf = (request: RegExp): boolean => text.split(request).length > text.length / MAX_CHARACTERS_PER_REQUEST;
  if (text.length > BUNDLE_LENGTH) return isFullOf(/(?:require\(|from ?)['"]\./);
  return ANY_REEXPORT.test(text) && (text.length <= LIBRARY_LENGTH || isFullOf(/(?:require\(|from ?)['"]/));
}

/**
 * As `isBarrel`, but an installed file is parsed only if its text looks like a barrel's. Most do not, and parsing them
 * would cost more than waiting saves. A barrel that this overlooks loads whole.
 */
export const isLikelyBarrel = oncePerModule((module): boolean => {
  if (!module.isInstalled || isVouchedFor(module)) return module.isBarrel;
  const { store, files, settings } = module.project;
  if (settings.choices.ignoreNodeModules) return false;
  return store.search(module.path, 'reexports', files, looksLikeBarrel) && module.isBarrel;
});
