import { isBabelConfigName } from '../../core/rewrite/babel-options';
import { runsNativeModules } from '../config/engine';
import type { Equipment, ProjectConfig } from '../config/jest-api';
import { path } from '../../core/files/builtins';
import { manifestIn } from '../../core/files/packages';
import { Snapshot } from '../../core/files/snapshot';
import type { Module } from '../../core/graph/module';
import { JestResolver } from '../resolve/resolver';
import { toJestRules } from '../resolve/rules';
import { ImportGraph } from '../../selection/import-graph';
import { Workspace } from '../../core/workspace';
import type { Compilation } from '../../core/settings/settings';
import { lazySettings } from '../project';
import type { Context, Test } from './jest-run';

/** An empty graph of a project's files as they are now. `sample` is any of its test files. */
export function openGraph({ context, path: sample }: Test, { choices }: Equipment): ImportGraph {
  const { config } = context;
  const settings = lazySettings(config, 'jest-lazy', choices, moduleResolverOf(config, sample));
  const rules = toJestRules(config, config.rootDir);
  const mode = { isNativeEsm: runsNativeModules(), forAnyEnvironment: false };
  const { project } = new Workspace(settings, (files) => new JestResolver(files, rules, mode));
  return new ImportGraph(project, (module) => otherRequestsOf(module, context));
}

/**
 * The options of babel-plugin-module-resolver. Loading Babel takes longer than choosing the tests does, so Babel is asked
 * only if the text of a configuration names that plugin.
 */
function moduleResolverOf(config: ProjectConfig, sample: string): Compilation['moduleResolver'] {
  const files = new Snapshot();
  const names = files.list(config.rootDir).filter(({ name }) => isBabelConfigName(name));
  const texts = names.map(({ name }) => files.textOrEmpty(path.join(config.rootDir, name)));
  const inline = JSON.stringify([config.transform, manifestIn(config.rootDir, files).babel]);
  if (![...texts, inline].some((text) => text.includes('module-resolver'))) return undefined;
  const { BabelConfig } = require('../runtime/babel-config') as typeof import('../runtime/babel-config');
  return new BabelConfig(config).moduleResolverFor(sample);
}

/**
 * What a module may load beyond the requests in its facts:
 *
 *     import type { A } from './a';   // Jest's own list of the file's dependencies may have more than ours
 *     jest.mock('fs');                // Jest's module map knows that this loads __mocks__/fs.js
 */
function otherRequestsOf({ path: file, facts: { mocks } }: Module, { hasteFS, moduleMap }: Context): string[] {
  const requests = hasteFS?.getDependencies(file) ?? [];
  if (!mocks) return requests;
  return [...requests, ...mocks.flatMap(({ source }) => (source && moduleMap?.getMockModule(source)) || [])];
}
