import { path } from '../../core/files/builtins';
import type { Instance } from '../waiting/registry';
import type { JestRuntime } from './internals';

/** What Jest asks for `module.parent`. */
export interface Modules {
  get(file: string): Instance | undefined;
}

/**
 * Jest looks `module.parent` up in the registry, where an importer that was skipped is not. This registry has a stand-in
 * for it, with no exports yet, as plain Jest would have had by then:
 *
 * if (!module.parent) main();
 */
export function withSkippedParent(modules: Modules, importer: string, runtime: JestRuntime): Modules {
  const parent = {
    id: importer,
    filename: importer,
    path: path.dirname(importer),
    exports: {},
    loaded: false,
    parent: null,
    children: [],
    paths: [],
    require: (request: string) => runtime.requireModuleOrMock(importer, request),
  };
  return { get: (file) => modules.get(file) ?? (file === importer ? parent : undefined) };
}
