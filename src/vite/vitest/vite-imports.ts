import { isInstalled, toSlashes } from '../../core/files/paths';
import type { Module } from '../../core/graph/module';
import { fileOf } from '../ids';
import type { DevServer, ModuleNode } from '../vite-types';

/** The project's files that a module imports in Vite's graph, directly or through virtual modules. */
export function importsInVite(vite: DevServer, module: Module): string[] {
  const nodes = new Set<ModuleNode>(
    Object.values(vite.environments).flatMap(({ moduleGraph }) => [
      ...(moduleGraph.getModulesByFile(toSlashes(module.path)) ?? []),
    ]),
  );
  const files: string[] = [];
  for (const { importedModules } of nodes) {
    for (const node of importedModules) {
      const file = fileOf(node.id ?? node.file ?? '');
      if (!file || !module.project.files.isFile(file)) nodes.add(node);
      else if (!isInstalled(file)) files.push(file);
    }
  }
  return files;
}
