import type { BabelFile, NodePath } from '@babel/core';
import type * as t from '@babel/types';
import { findPlugin, optionsOf } from './compilation';
import { Directives } from '../core/facts/directives';
import { mayMock } from '../core/facts/facts';
import { References } from '../core/facts/references';
import { isTypeScript } from '../core/files/paths';
import { showFrom } from '../core/messages/describe';
import { describeMistyped } from '../core/messages/mistakes';
import { noticeOnce } from '../core/messages/notice';
import type { RewriteContext } from './context';
import { rewriteImports } from './imports';
import { findLeftAsWritten } from './left-as-written';
import { rewriteMockCalls } from './mock-calls';
import { rewriteRequires } from './requires';
import { matchIgnored } from '../core/settings/settings';
import { relayTo } from './questions';
import type { Relay, Session } from './session';

/** The plugin's work on one file, in the three places where Babel calls it. */
export class FileRewrite {
  private readonly session: Relay;
  private readonly hasNoBoost: boolean;
  private readonly leftAsWritten: Set<t.Node>;

  constructor(
    private readonly file: BabelFile,
    private readonly types: typeof t,
    given: Session | Relay,
  ) {
    const session = 'planner' in given ? relayTo(given) : given;
    this.session = session;
    const directives = new Directives(file.ast.comments);
    const isIgnored = matchIgnored(session.choices);
    if (directives.mistyped)
      noticeOnce(describeMistyped(showFrom(optionsOf(file).root)(session.file), directives.mistyped));
    this.hasNoBoost = directives.coversFile;
    this.leftAsWritten = findLeftAsWritten(file.ast.program, directives, isIgnored);
  }

  /** Mock calls change first, before jest-hoist has moved them or a spread has been compiled away. */
  beforeOtherPlugins(): void {
    const { code, scope } = this.file;
    const { planMock } = this.session;
    if (this.hasNoBoost || !planMock) return;
    if (!mayMock(code) && !/unmock|dontMock|FromModule/i.test(code)) return;
    if (rewriteMockCalls(this.context(), planMock)) scope.crawl();
  }

  /** By now types are gone and aliases are resolved, but imports are still imports. */
  afterOtherVisitors(program: NodePath<t.Program>): void {
    if (this.hasNoBoost) return;
    let context = this.context();
    if (this.session.prepare?.(context)) {
      program.scope.crawl();
      context = this.context();
    }
    // Types are still there if Babel only parses TypeScript, and a later tool compiles it.
    const hasTypes = isTypeScript(this.session.file) && !findPlugin(optionsOf(this.file), 'transform-typescript');
    // Babel counts a use as a type among a name's references, and `References` does not.
    const isUsedAsType = (local: string): boolean => {
      const paths = program.scope.getBinding(local)?.referencePaths ?? [];
      return hasTypes && paths.length > (context.references.topLevel.get(local)?.references.length ?? 0);
    };
    const changes = [rewriteImports(context, { unusedAreTypes: hasTypes, isUsedAsType }), rewriteRequires(context)];
    if (changes.includes(true)) program.scope.crawl();
  }

  /** By now imports are `require` calls. */
  afterOtherPlugins(): void {
    this.session.finish(this.file.ast.program);
  }

  private context(): RewriteContext {
    const { program } = this.file.ast;
    return {
      types: this.types,
      program,
      references: new References(program),
      leftAsWritten: this.leftAsWritten,
      plan: (query) => this.session.plan(query, this.file.path),
      uniqueName: (hint) => this.file.scope.generateUid(hint),
    };
  }
}
