import type { ImportSpecifier } from 'es-module-lexer' with { 'resolution-mode': 'import' };
import { cached } from '../core/cache/process';
import { remember } from '../core/files/remember';

export interface Span {
  start: number;
  end: number;
}

/** One name that a file takes from a module. In `import { a as b }`, `name` is `a` and `as` is `b`. */
export interface Taken {
  name: string;
  as: string;
  isExport: boolean;
}

/** What one compiled file takes from one path, in all the statements that name it. */
export interface CompiledImport {
  source: string;
  statements: Span[];
  taken: Taken[];
  /** The variables that hold the module itself: `lib` of `import * as lib`. */
  namespaces: string[];
  /** The module is loaded for its effect, passed on whole, or imported in a form that is not read here. */
  isWhole: boolean;
  /** Set where each statement is `export { a } from` or `export * from`, so that the file's own code uses none of it. */
  passesOn?: 'names' | 'star';
  /** The `import` keywords of the statements that Vitest has turned into `await import()`. */
  hoisted: Span[];
}

const NAME = '[\\p{ID_Start}$_][\\p{ID_Continue}$]*';
const CLAUSE = new RegExp(
  `^(?<keyword>import|export)\\s*(?:(?<main>${NAME})\\s*,?\\s*)?(?:\\*\\s*as\\s+(?<namespace>${NAME})|\\{(?<list>[^}]*)\\})?\\s*from\\s*$`,
  'u',
);
const SPECIFIER = new RegExp(`^(${NAME})(?:\\s+as\\s+(${NAME}))?$`, 'u');
const PASSES_ON = /^export\s*(\*\s*from\b|\{\s*[^\s}])/;
const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;

/** In a file that calls `vi.mock`, Vitest has made this of each import: `const __vi_import_0__ = await import('./a')`. */
const HOISTED = /\bconst (__vi_import_\d+__) = await $/;

/** The static imports of compiled JavaScript, in order. What is not JavaScript has none. */
export async function readImports(code: string): Promise<CompiledImport[]> {
  const bySource = new Map<string, CompiledImport>();
  for (const found of await lex(code)) {
    const { n: source, ss: start, se: end, d: parenthesis } = found;
    const isStatic = parenthesis === -1;
    const hoistedAs = isStatic ? undefined : HOISTED.exec(code.slice(Math.max(0, start - 40), start))?.[1];
    if (source === undefined || !(isStatic || hoistedAs)) continue;
    const create = (): CompiledImport => ({
      source,
      statements: [],
      taken: [],
      namespaces: [],
      isWhole: false,
      hoisted: [],
    });
    const imported = remember(bySource, source, create);
    if (hoistedAs) {
      imported.namespaces.push(hoistedAs);
      imported.hoisted.push({ start, end: parenthesis });
    } else {
      imported.statements.push({ start, end });
      const hasAttributes = found.a > -1;
      if (hasAttributes || !addClause(imported, code.slice(start, found.s - 1))) imported.isWhole = true;
    }
  }
  for (const imported of bySource.values()) {
    const kinds = imported.statements.map(({ start, end }) => PASSES_ON.exec(code.slice(start, end))?.[1]?.charAt(0));
    const isPassedOn = imported.hoisted.length === 0 && !kinds.includes(undefined);
    if (isPassedOn) imported.passesOn = kinds.includes('*') ? 'star' : 'names';
  }
  return [...bySource.values()];
}

async function lex(code: string): Promise<readonly ImportSpecifier[]> {
  const { init, parse } = await cached('es-module-lexer', '', () => import('es-module-lexer'));
  await init;
  try {
    return parse(code)[0];
  } catch {
    return [];
  }
}

/** Adds the names of `import a, { b as c } from `, and tells whether there are any and all could be read. */
function addClause(imported: CompiledImport, clause: string): boolean {
  const { keyword, main, namespace, list = '' } = CLAUSE.exec(clause.replace(COMMENT, ' '))?.groups ?? {};
  const isExport = keyword === 'export';
  const specifiers = list.split(',').flatMap((text) => text.trim() || []);
  if (main) imported.taken.push({ name: 'default', as: main, isExport });
  if (namespace) imported.namespaces.push(namespace);
  for (const specifier of specifiers) {
    const [, name, as = name] = SPECIFIER.exec(specifier) ?? [];
    if (name === undefined || as === undefined) return false;
    imported.taken.push({ name, as, isExport });
  }
  return namespace ? !isExport : !!main || specifiers.length > 0;
}
