import type { BabelFile, ConfigAPI, PluginObj, PluginPass } from '@babel/core';
import type * as t from '@babel/types';
import { optionsOf, readCompilation, type RunningBabel } from './compilation';
import { realPathOf } from '../core/files/paths';
import { addMarker } from './marker';
import type { FileRewrite } from './file-rewrite';
import type { OpenSession } from './session';

export type BabelApi = ConfigAPI & RunningBabel & { types: typeof t };

type Work = Partial<Pick<FileRewrite, 'beforeOtherPlugins' | 'afterOtherVisitors' | 'afterOtherPlugins'>>;
type Pass = PluginPass & { rewrite?: Work };

/** The Babel plugin, for any host. */
export function createPluginObject(api: BabelApi, openSession: OpenSession): PluginObj {
  api.assertVersion('^7.0.0 || ^8.0.0');
  const plugin: PluginObj<Pass> = {
    name: 'barrel-boost',
    pre(file) {
      this.rewrite = startRewrite(api, file, openSession);
      this.rewrite?.beforeOtherPlugins?.();
    },
    visitor: {
      Program: {
        exit(program) {
          this.rewrite?.afterOtherVisitors?.(program);
        },
      },
    },
    post() {
      this.rewrite?.afterOtherPlugins?.();
    },
  };
  return plugin;
}

function startRewrite(api: BabelApi, file: BabelFile, openSession: OpenSession): Work | undefined {
  const { filename } = file.opts;
  // A file is rewritten once, even if the plugin is listed twice.
  const marks = file as unknown as Map<string, unknown>;
  if (!filename || marks.get('barrel-boost')) return undefined;
  const babel = optionsOf(file);
  const compilation = readCompilation(babel, filename, api);
  const session = openSession({ file: realPathOf(filename), name: filename, babel, compilation });
  if (!session) return undefined;
  marks.set('barrel-boost', true);
  if ('mark' in session) return { afterOtherPlugins: () => addMarker(api.types, file.ast.program, session.mark) };
  const { FileRewrite } = require('./file-rewrite') as typeof import('./file-rewrite');
  return new FileRewrite(file, api.types, session);
}
