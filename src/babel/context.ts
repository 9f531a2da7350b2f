import type { BabelFile } from '@babel/core';
import type * as t from '@babel/types';
import { Directives } from '../core/facts/directives';
import { describeMock, findJestCalls } from '../core/facts/mock-calls';
import { References } from '../core/facts/references';
import { isTypeScript } from '../core/files/paths';
import { showFrom } from '../core/messages/describe';
import { describeMistyped } from '../core/messages/mistakes';
import { noticeOnce } from '../core/messages/notice';
import type { Query } from '../core/plan/plan';
import { findPlugin } from '../core/rewrite/babel-options';
import type { Compiling, Plans, RewriteContext } from '../core/rewrite/plugin-host';
import { findLeftAsWritten } from '../core/rewrite/read-imports';
import { matchIgnored } from '../core/settings/settings';

/**
 * Reads a file's directives, before other plugins change it, and returns a function that reads the rest as it is by
 * then. Undefined where `no-boost` covers the whole file.
 */
export function contextReader(
  { ast, path, scope }: BabelFile,
  types: typeof t,
  { file, babel }: Compiling,
  plans: Plans,
): (() => RewriteContext) | undefined {
  const directives = new Directives(ast.comments);
  if (directives.mistyped) noticeOnce(describeMistyped(showFrom(babel.root)(file), directives.mistyped));
  if (directives.coversFile) return undefined;
  const leftAsWritten = findLeftAsWritten(ast.program, directives, matchIgnored(plans.choices));
  const hasTypes = isTypeScript(file) && !findPlugin(babel, 'transform-typescript');
  return () => {
    const { program } = ast;
    const references = new References(program);
    // Babel counts a use as a type among a name's references, and `References` does not.
    const isUsedAsType = (local: string): boolean =>
      hasTypes &&
      (scope.getBinding(local)?.referencePaths.length ?? 0) > (references.topLevel.get(local)?.references.length ?? 0);
    return {
      types,
      program,
      references,
      leftAsWritten,
      hasTypes,
      isUsedAsType,
      plan: (query) => plans.forImport(query, path),
      uniqueName: (hint) => scope.generateUid(hint),
    };
  };
}

/** The paths that the file's mock calls name now, as a query lists them. */
export function ownMocks({ program, references }: RewriteContext): Query['mocks'] {
  const mocks = findJestCalls(program, references).flatMap((call) => describeMock(call, references) ?? []);
  return mocks.length > 0 ? [...new Set(mocks.map(({ source }) => source ?? null))] : undefined;
}
