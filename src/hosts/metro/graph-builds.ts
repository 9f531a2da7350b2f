import path from 'node:path';
import { writeToTerminal } from '../../messages/notice';
import type { DeltaBundler, GraphOptions, Modules } from './metro-types';
import type { Release } from './release';

/** A release build, as Metro's graph builder is about to make it. */
export interface Build {
  release: Release;
  /** Absent where the user wants no summary. */
  describe?: (modules: Modules) => string;
}

/**
 * Has Metro's graph builder settle each release build before it hands the graph on. A build is known by its transform
 * function. Where the builder is not as expected, barrels that stay are left whole.
 */
export function interceptGraphs(metro: string, builds: WeakMap<object, Build>): void {
  const prototype = loadPrototype(metro);
  if (!prototype) return;
  const { buildGraph, getDependencies, end } = prototype;
  // Only a whole graph shows every importer.
  const buildOf = ({ transform, lazy, shallow }: GraphOptions): Build | undefined =>
    lazy || shallow ? undefined : builds.get(transform);
  const lines: string[] = [];
  const printLines = (): void => {
    process.off('exit', printLines);
    for (const line of lines.splice(0)) writeToTerminal(`barrel-boost: ${line}\n`);
  };

  prototype.buildGraph = async function (entries, options) {
    const build = buildOf(options);
    if (!build) return buildGraph.call(this, entries, options);
    let graph: { dependencies: Modules } | undefined;
    const modules = await build.release.settle(entries, async () => {
      if (graph) this.endGraph(graph);
      graph = await buildGraph.call(this, entries, options);
      return graph.dependencies;
    });
    if (build.describe && lines.push(build.describe(modules)) === 1) process.on('exit', printLines);
    return graph as { dependencies: Modules };
  };
  // Metro lists a bundle's assets from a graph of their own.
  prototype.getDependencies = function (entries, options) {
    const list = (): Promise<Modules> => getDependencies.call(this, entries, options);
    return buildOf(options)?.release.settle(entries, list) ?? list();
  };
  prototype.end = function () {
    printLines();
    return end.call(this);
  };
}

function loadPrototype(metro: string): DeltaBundler | undefined {
  type Class = { prototype: DeltaBundler };
  try {
    const loaded = require(path.join(metro, 'src', 'DeltaBundler.js')) as Class & { default?: Class };
    const { prototype } = loaded.default ?? loaded;
    const methods = [prototype.buildGraph, prototype.getDependencies, prototype.endGraph, prototype.end];
    return methods.every((method) => typeof method === 'function') ? prototype : undefined;
  } catch {
    return undefined;
  }
}
