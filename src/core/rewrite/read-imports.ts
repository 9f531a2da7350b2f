// How an import statement is read from a syntax tree, by the Babel plugin, Metro's wrapper and `fix` alike.
import type * as t from '@babel/types';
import type { Directives } from '../facts/directives';
import { importedName, isTypeImport, reexportedName } from '../facts/es-module';
import { findJestCalls } from '../facts/mock-calls';
import { findRequires } from '../facts/module-object';
import { References } from '../facts/references';
import { stringOf } from '../facts/syntax';
import { addTo } from '../files/remember';

export type ModuleStatement = t.ImportDeclaration | t.ExportAllDeclaration | t.ExportNamedDeclaration;

/** One thing that a statement takes from a module. */
export interface Specifier {
  /** `a` in `import { a as b }` and `export { a as b } from`. Undefined for `* as b`. */
  name: string | undefined;
  /** The name that it gets: `b` in all of those. */
  given: t.Identifier | t.StringLiteral;
  node: t.Node;
  statement: t.Node;
}

/** The path that an import, a re-export or a call names. */
export function sourceOf(node: t.Node): string | undefined {
  if (node.type === 'CallExpression') return stringOf(node.arguments[0]);
  const hasSource = /^(Import|ExportAll|ExportNamed)Declaration$/.test(node.type);
  return hasSource ? (node as ModuleStatement).source?.value : undefined;
}

/** From each path to the statements that name it. They load it once, so they are planned and rewritten as one. */
export function groupBySource(statements: t.Statement[]): Map<string, [ModuleStatement, ...ModuleStatement[]]> {
  const groups = new Map<string, [ModuleStatement, ...ModuleStatement[]]>();
  for (const node of statements) {
    const source = sourceOf(node);
    if (source !== undefined) addTo(groups, source, node as ModuleStatement);
  }
  return groups;
}

export function specifiersOf(statement: ModuleStatement): Specifier[] {
  if (statement.type === 'ExportAllDeclaration') return [];
  return statement.specifiers.map((node) =>
    'exported' in node
      ? { name: reexportedName(node), given: node.exported, node, statement }
      : { name: importedName(node), given: node.local, node, statement },
  );
}

/**
 * Whether a statement needs its module as it is: `import './lib'` and `export * from './lib'`, or `import defer * as lib`
 * and `import source lib`, which do not load it in the usual way.
 */
export const needsWholeModule = (statement: ModuleStatement): boolean =>
  statement.type === 'ExportAllDeclaration' ||
  statement.specifiers.length === 0 ||
  ('phase' in statement && !!statement.phase);

/** The `type` or `typeof` that marks a statement or a specifier, or ''. */
export function typeKeywordOf(node: t.Node): string {
  if (isTypeImport(node)) return (node as t.ImportDeclaration).importKind as string;
  return 'exportKind' in node && node.exportKind === 'type' ? 'type' : '';
}

/**
 * The imports, requires and mock calls that a directive or an ignore pattern leaves as written. It must be asked
 * before other plugins have changed any path.
 */
export function findLeftAsWritten(
  program: t.Program,
  directives: Directives,
  isIgnored?: (source: string) => boolean,
): Set<t.Node> {
  if (!directives.hasNext && !isIgnored) return new Set();
  const references = new References(program);
  const calls = [...findRequires(references), ...findJestCalls(program, references)].map(({ site }) => site.node);
  const candidates = [...program.body, ...calls].filter((node) => sourceOf(node) !== undefined);
  const ignored = candidates.filter((node) => isIgnored?.(sourceOf(node) as string));
  return new Set([...directives.covered(candidates), ...ignored]);
}
