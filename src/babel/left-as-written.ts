import type * as t from '@babel/types';
import type { Directives } from '../core/facts/directives';
import { findRequires } from '../core/facts/module-object';
import { findJestCalls } from '../core/facts/mock-calls';
import { References } from '../core/facts/references';
import { stringOf } from '../core/facts/syntax';

export type ModuleStatement = t.ImportDeclaration | t.ExportAllDeclaration | t.ExportNamedDeclaration;

export function sourceOf(node: t.Node): string | undefined {
  if (node.type === 'CallExpression') return stringOf(node.arguments[0]);
  const hasSource = /^(Import|ExportAll|ExportNamed)Declaration$/.test(node.type);
  return hasSource ? (node as ModuleStatement).source?.value : undefined;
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
