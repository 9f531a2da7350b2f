import type { PluginObj } from '@babel/core';
import type * as t from '@babel/types';
import { findPlugin, METRO_PLUGIN_NAME } from '../core/rewrite/babel-options';
import { keep, type Direct, type Plan, type Query } from '../core/plan/plan';
import type { Trim } from './trim';
import { sourceOf } from '../core/rewrite/read-imports';
import { dropReexports, hasReexports } from './write-trim';
import type { BabelApi, Compiling, CreatePlugin, Plans, PluginHost } from '../core/rewrite/plugin-host';
import { toChoices } from '../core/settings/settings';
import { DeferredImports } from './deferred-imports';
import { describeQuery } from './describe-query';
import { queryKey, type Answer, type Setup, type Task } from './protocol';
import { readUses } from './read-uses';

/** The Babel plugin for one file in a worker. It applies the main process's answers, and notes what it asked. */
export function createMetroPlugin(createPlugin: CreatePlugin, task: Task): (api: BabelApi) => PluginObj {
  return (api) => ({
    ...createPlugin(api, (compiling) => openMetroHost(task, compiling, api.types)),
    name: METRO_PLUGIN_NAME,
  });
}

/** Gives the visitor its plans from the task's answers, and leaves the file's reply in `task.reply`. */
function openMetroHost(task: Task, compiling: Compiling, types: typeof t): PluginHost {
  const setup = readSetup(task, compiling);
  const queries = new Map<string, Query>();
  const isInlined = !!task.options.inlineRequires;
  const deferred = new DeferredImports(types);
  let isBarrel: true | undefined;
  let exportsAreCompiled = false;
  const plans: Plans = {
    choices: setup.choices,
    prepare(context) {
      // If the source names neither, each `exports.a = …` in the output was written by the compiler.
      exportsAreCompiled = !['exports', 'module'].some((name) => context.references.globals.has(name));
      isBarrel = hasReexports(context) || undefined;
      const trim = task.trim && (!isInlined || hasAllSources(context.program, task.trim)) ? task.trim : undefined;
      if (trim) dropReexports(context, trim);
      return !!trim;
    },
    forImport(asked: Query, program): Plan {
      const query = describeQuery(asked, program, isInlined);
      const answer = task.answers[queryKey(query)];
      queries.set(queryKey(query), query);
      // The main process knows the real reason, and is the one that prints it.
      if (!answer) return keep({ code: 'not-a-barrel' });
      const isDeferred = isInlined && setup.compilation.toCommonJs && query.form === 'import';
      return toPlan(isDeferred ? deferred.add(answer, !!query.isEager) : answer);
    },
  };
  return {
    plans,
    finish(program) {
      deferred.finish(program);
      const uses = task.options.dev ? undefined : readUses(program, types, exportsAreCompiled);
      task.reply = { setup, queries: [...queries.values()], uses, isBarrel };
    },
  };
}

/**
 * Whether the file still has each path that a trim drops. Another plugin may have changed one. Its statement would then
 * lose its names but stay, as `import './a'`, and so load at once what inline requires had never loaded.
 */
function hasAllSources(program: t.Program, { sources }: Trim): boolean {
  const written = new Set(program.body.map(sourceOf));
  return sources.every((source) => written.has(source));
}

/**
 * An answer as the plan that the rewrite takes. `file`, `role` and `barrels` are not in an answer, and get dummy
 * values.
 */
function toPlan({ loads, origins }: Answer): Direct {
  return {
    kind: 'direct',
    loads: loads.map(({ source, attributes }) => ({ source, attributes, file: '', role: 'origin' })),
    origins: origins.map(({ name, load, access }) => ({ name, load, access, barrels: [] })),
  };
}

function readSetup({ choices, options }: Task, { babel, compilation }: Compiling): Setup {
  // The options of `plugins: [['barrel-boost', options]]` apply under Metro too. The wrapper's own come first.
  const entry = babel.plugins.find(({ key }) => key === 'barrel-boost');
  const shared = toChoices(entry?.options ?? {});
  const { lazy } = findPlugin(babel, 'transform-modules-commonjs')?.options ?? {};
  const isLazy = typeof lazy === 'function' ? lazy('./a') || lazy('a') : !!lazy;
  // With `experimentalImportSupport`, Babel leaves imports to Expo or Metro. Expo's transform of them follows the
  // language. Metro's own copies re-exports, and loads them last.
  const hasExpoImports = !!babel.caller?.supportsStaticESM && options.customTransformOptions?.liveBindings !== 'false';
  const hasMetroImports = !compilation.toCommonJs && !!options.experimentalImportSupport && !hasExpoImports;
  return {
    choices: { ...shared, jestConfig: undefined, ...choices },
    compilation: hasMetroImports ? { ...compilation, copiesReexports: true } : compilation,
    reordersImports: isLazy || hasMetroImports || undefined,
    hasBabelEntry: entry && true,
  };
}
