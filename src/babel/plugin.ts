// The Babel plugin. For each import and `jest.mock` call of a file, it asks for a plan, which follows the names through
// the barrel's export map, and writes that plan:
//
//     import { add } from './lib';   →   import { add } from './lib/math';
//
// Plans come from the tool that runs Babel, the host, since only that knows how a path resolves and what is cached.
import type { BabelFile, NodePath, PluginObj, PluginPass } from '@babel/core';
import type * as t from '@babel/types';
import { withoutSpies } from '../core/files/builtins';
import { realPathOf } from '../core/files/paths';
import type { LoadedOptions } from '../core/rewrite/babel-options';
import type { CreatePlugin, PluginHost, Plans, RewriteContext } from '../core/rewrite/plugin-host';
import { readCompilation } from './compilation';

interface Pass extends PluginPass {
  host?: PluginHost;
  /** Reads the file as other plugins have left it so far. Absent where all of its imports stay. */
  readContext?: () => RewriteContext;
}

export const createPlugin: CreatePlugin = (api, openHost) => {
  api.assertVersion('^7.0.0 || ^8.0.0');
  const plugin: PluginObj<Pass> = {
    name: 'barrel-boost',

    // Mock calls change first, before jest-hoist has moved them or a spread has been compiled away.
    pre(file) {
      const { filename: name } = file.opts;
      // A file is rewritten once, even if the plugin is listed twice.
      const marks = file as unknown as Map<string, unknown>;
      if (!name || marks.get('barrel-boost')) return;
      const babel = file.opts as unknown as LoadedOptions;
      const compiling = { file: realPathOf(name), name, babel, compilation: readCompilation(babel, name, api) };
      this.host = openHost(compiling);
      marks.set('barrel-boost', !!this.host);

      const plans = this.host?.plans;
      if (!plans) return;
      this.readContext = rewriters().contextReader(file, api.types, compiling, plans);
      if (this.readContext) rewriteMocks(file, this.readContext, plans);
    },

    visitor: {
      Program: {
        // By now types are gone and aliases are resolved, but imports are still imports.
        exit(program, { host, readContext }) {
          if (host?.plans && readContext) rewriteLoads(program, readContext, host.plans);
        },
      },
    },

    // By now imports are `require` calls.
    post(file) {
      this.host?.finish(file.ast.program);
    },
  };
  return plugin;
};

function rewriteMocks({ code, scope }: BabelFile, readContext: () => RewriteContext, { forMock }: Plans): void {
  if (!forMock || !/mock|requireActual/i.test(code)) return;
  if (rewriters().rewriteMockCalls(readContext(), forMock)) scope.crawl();
}

function rewriteLoads(program: NodePath<t.Program>, readContext: () => RewriteContext, { prepare }: Plans): void {
  const { rewriteImports, rewriteRequires } = rewriters();
  let context = readContext();
  if (prepare?.(context)) {
    program.scope.crawl();
    context = readContext();
  }
  const changes = [rewriteImports(context), rewriteRequires(context)];
  if (changes.includes(true)) program.scope.crawl();
}

/** The code that rewrites. It is loaded when first needed, and under Jest most projects never need it. */
const rewriters = () =>
  withoutSpies(() => ({
    ...(require('./context') as typeof import('./context')),
    ...(require('./imports') as typeof import('./imports')),
    ...(require('./requires') as typeof import('./requires')),
    ...(require('./mock-calls') as typeof import('./mock-calls')),
  }));
