import type { BabelFile, NodePath } from '@babel/core';
import type * as t from '@babel/types';
import { findPlugin, optionsOf } from '../config/compilation';
import { Directives } from '../facts/directives';
import { mayMock } from '../facts/facts';
import { References } from '../facts/references';
import { isTypeScript } from '../files/paths';
import { debugImport } from '../messages/debug';
import { showFrom } from '../messages/describe';
import { describeMistyped } from '../messages/mistakes';
import { noticeOnce } from '../messages/notice';
import { keep, type MockPlan, type Plan, type Query } from '../plan/plan';
import type { RewriteContext } from '../rewrite/context';
import { rewriteImports } from '../rewrite/imports';
import { findLeftAsWritten } from '../rewrite/left-as-written';
import { rewriteMockCalls, type PlanMock } from '../rewrite/mock-calls';
import { rewriteRequires } from '../rewrite/requires';
import type { MockMode } from '../settings/settings';
import { answer, type Question } from './questions';
import type { Relay, Session } from './session';

/** The plugin's work on one file, in the three places where Babel calls it. */
export class FileRewrite {
  private readonly questions: Question[] = [];
  private readonly hasNoBoost: boolean;
  private readonly leftAsWritten: Set<t.Node>;

  constructor(
    private readonly file: BabelFile,
    private readonly types: typeof t,
    private readonly session: Session | Relay,
  ) {
    const directives = new Directives(file.ast.comments);
    const { choices } = 'planner' in session ? session.planner.project.settings : session;
    const patterns = choices.importIgnorePatterns?.map(([source, flags]) => new RegExp(source, flags));
    const isIgnored = patterns && ((source: string) => patterns.some((pattern) => pattern.test(source)));
    if (directives.mistyped)
      noticeOnce(describeMistyped(showFrom(optionsOf(file).root)(session.file), directives.mistyped));
    this.hasNoBoost = directives.coversFile;
    this.leftAsWritten = findLeftAsWritten(file.ast.program, directives, isIgnored);
  }

  /** Mock calls change first, before jest-hoist has moved them or a spread has been compiled away. */
  beforeOtherPlugins(): void {
    const { code, scope } = this.file;
    if (this.hasNoBoost || this.mode !== 'origin') return;
    if (!mayMock(code) && !/unmock|dontMock|FromModule/i.test(code)) return;
    const planMock: PlanMock = (source, mock) => this.ask({ source, mock }) as MockPlan | undefined;
    if (rewriteMockCalls(this.context(), planMock)) scope.crawl();
  }

  /** By now types are gone and aliases are resolved, but imports are still imports. */
  afterOtherVisitors(program: NodePath<t.Program>): void {
    if (this.hasNoBoost) return;
    let context = this.context();
    if ('prepare' in this.session && this.session.prepare(context)) {
      program.scope.crawl();
      context = this.context();
    }
    const hasTypes = isTypeScript(this.session.file) && !findPlugin(optionsOf(this.file), 'transform-typescript');
    const isUsedAsType = (local: string): boolean => {
      const paths = program.scope.getBinding(local)?.referencePaths ?? [];
      return hasTypes && paths.length > (context.references.topLevel.get(local)?.references.length ?? 0);
    };
    const changes = [rewriteImports(context, { unusedAreTypes: hasTypes, isUsedAsType }), rewriteRequires(context)];
    if (changes.includes(true)) program.scope.crawl();
  }

  /** By now imports are `require` calls. */
  afterOtherPlugins(): void {
    if (!('planner' in this.session)) return this.session.finish(this.file.ast.program);
    this.session.finish?.(this.questions);
    this.session.planner.project.store.save(false);
  }

  private get mode(): MockMode {
    return 'planner' in this.session ? this.session.planner.project.settings.mocks : 'none';
  }

  private context(): RewriteContext {
    const { program } = this.file.ast;
    return {
      types: this.types,
      program,
      references: new References(program),
      leftAsWritten: this.leftAsWritten,
      plan: (query) => this.plan(query),
      uniqueName: (hint) => this.file.scope.generateUid(hint),
    };
  }

  private plan(query: Query): Plan {
    if (!('planner' in this.session)) return this.session.plan(query, this.file.path);
    const plan = (this.ask(query) as Plan | undefined) ?? keep({ code: 'host', detail: 'it could not be analysed' });
    debugImport(this.session.planner, this.session.file, query, plan);
    return plan;
  }

  private ask(question: Question): Plan | MockPlan | undefined {
    this.questions.push(question);
    return 'planner' in this.session ? answer(this.session.planner, this.session.file, question) : undefined;
  }
}
