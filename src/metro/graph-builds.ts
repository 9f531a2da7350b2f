import path from 'node:path';
import type { DeltaBundler, Graph, GraphOptions } from './metro-types';
import type { GraphBuilder, Release } from './release';
import type { Bundle } from './served';
import { Summaries } from './summary';

/** A release build, as Metro's graph builder is about to make it. */
export interface Build {
  release: Release;
  /** Called with the bundle that is to be written. Returns the build's last line, where the user wants one. */
  finish(bundle: Bundle): string | undefined;
}

/**
 * Has Metro's graph builder trim the barrels of each release build before it hands the graph on. `builds` finds a build
 * by the transform function in its options. Where the builder is not as expected, barrels that stay are left whole.
 */
export function interceptGraphs(metro: string, builds: WeakMap<object, Build>): void {
  const prototype = loadPrototype(metro);
  if (!prototype) return;
  const { buildGraph, getDependencies, end } = prototype;
  // A lazy or shallow graph lacks some importers, so nothing can be trimmed in it.
  const buildOf = ({ transform, lazy, shallow }: GraphOptions): Build | undefined =>
    lazy || shallow ? undefined : builds.get(transform);
  const summaries = new Summaries();

  prototype.buildGraph = async function (entries, options, ...rest) {
    const build = buildOf(options);
    if (!build) return buildGraph.call(this, entries, options, ...rest);
    const builder = new MetroGraph(() => buildGraph.call(this, entries, options, ...rest), options);
    const line = build.finish(await build.release.settle(entries, builder));
    if (line) summaries.add(line);
    return builder.graph;
  };
  // Metro lists a bundle's assets from a second graph. That is trimmed too, or it would list those of modules left out.
  prototype.getDependencies = async function (entries, options, ...rest) {
    const build = buildOf(options);
    if (!build) return getDependencies.call(this, entries, options, ...rest);
    const builder = new MetroGraph(() => buildGraph.call(this, entries, options), options);
    const { modules } = await build.release.settle(entries, builder);
    this.endGraph(builder.graph);
    build.release.save();
    return modules;
  };
  prototype.end = function (...args) {
    summaries.print();
    return end.apply(this, args);
  };
}

class MetroGraph implements GraphBuilder {
  /** Set by `build`. */
  graph!: Graph;

  constructor(
    private readonly create: () => Promise<Graph>,
    private readonly options: GraphOptions,
  ) {}

  async build(): Promise<Graph['dependencies']> {
    this.graph = await this.create();
    return this.graph.dependencies;
  }

  /** Makes the calls that the dev server makes after an edit. */
  async update(files: string[]): Promise<Graph['dependencies']> {
    const { graph, options } = this;
    await graph.traverseDependencies(files, { ...options, onProgress: null });
    graph.reorderGraph({ shallow: false });
    options.onProgress?.(graph.dependencies.size, graph.dependencies.size);
    return graph.dependencies;
  }
}

function loadPrototype(metro: string): DeltaBundler | undefined {
  type Class<T> = { prototype: T };
  try {
    const loaded = require(path.join(metro, 'src', 'DeltaBundler.js')) as Class<DeltaBundler> & {
      default?: Class<DeltaBundler>;
    };
    const { prototype } = loaded.default ?? loaded;
    const graph = (require(path.join(metro, 'src', 'DeltaBundler', 'Graph.js')) as { Graph: Class<Graph> }).Graph;
    const methods = [
      ...[prototype.buildGraph, prototype.getDependencies, prototype.endGraph, prototype.end],
      ...[graph.prototype.traverseDependencies, graph.prototype.reorderGraph],
    ];
    return methods.every((method) => typeof method === 'function') ? prototype : undefined;
  } catch {
    return undefined;
  }
}
