import { isCode } from '../../core/files/paths';
import { noticeFault } from '../../core/messages/notice';
import type { Choices } from '../../core/settings/settings';
import type { ViteGraph } from '../graph';
import { Graphs, type FileEvent } from '../graphs';
import { onLateWrite } from '../late-write';
import { readImports } from '../read-imports';
import { NameFinder } from '../used-names';
import type { DevEnvironment, Environment, Resolve, Transformed, Watcher } from '../vite-types';
import { planImports, type Rewrite } from './plan-imports';
import { writeImports } from './write-imports';

/** A module that the dev server has transformed. */
interface Served {
  /** Plans the module's imports again, from the compiled code that Vite gave us. */
  plan(graph: ViteGraph, resolve: Resolve): Promise<Rewrite[]>;
  /** What its imports became, and the graph that last gave that result. */
  digest: string;
  graph: ViteGraph;
}

const digestOf = (rewrites: Rewrite[]): string =>
  JSON.stringify(rewrites.map(({ imported, loads, origins }) => [imported.source, loads, origins]));

/** `import.meta.hot.accept('./lib', update)` works only while the file imports that very module. */
const ACCEPTS_AN_IMPORT = /\bimport\.meta\.hot\??\.accept\(\s*['"`[]/;

/** Rewrites the imports of one environment's modules, and keeps the dev server's copies fresh. */
export class ShippedEnvironment {
  private readonly graphs: Graphs;
  private readonly served = new Map<string, Served>();
  private updating: Promise<void> = Promise.resolve();

  constructor(
    private readonly environment: Environment,
    choices: Choices,
    private readonly watcher?: Watcher,
  ) {
    const compilation = { followsTsconfig: true };
    this.graphs = new Graphs(environment, { policy: 'vite', choices, compilation });
  }

  async transform(code: string, id: string, file: string, resolve: Resolve): Promise<Transformed | undefined> {
    const imports = ACCEPTS_AN_IMPORT.test(code) ? [] : await readImports(code);
    const plan: Served['plan'] = (graph, resolveNow) =>
      planImports(graph, { file, imports, names: new NameFinder(code) }, resolveNow);
    // A file may change while Vite is being asked. The plan is then made again, with the new graph.
    let graph: ViteGraph;
    let rewrites: Rewrite[];
    do {
      graph = this.graphs.current;
      rewrites = await plan(graph, resolve);
    } while (graph !== this.graphs.current);

    this.served.delete(id);
    if (this.watcher && imports.length > 0) {
      this.served.set(id, { plan, digest: digestOf(rewrites), graph });
      this.graphs.watchOutsideRoot(this.watcher);
    }
    return rewrites.length > 0 ? writeImports(code, id, rewrites) : undefined;
  }

  /** After a file has changed, sends a hot update for each module whose imports now come out differently. */
  update(event: FileEvent, file: string): Promise<void> {
    this.graphs.noteEvent(event, file);
    if (isCode(file)) onLateWrite(file, () => void this.update('change', file));
    this.updating = this.updating
      .then(() => this.reloadOutdated())
      .catch((error: unknown) =>
        noticeFault('a hot update may be missing', error, this.graphs.settings.cacheDirectory),
      );
    return this.updating;
  }

  private async reloadOutdated(): Promise<void> {
    const environment = this.environment as DevEnvironment;
    const { moduleGraph, pluginContainer } = environment;
    const graph = this.graphs.current;
    const outdated = [];
    for (const [id, served] of [...this.served]) {
      if (served.graph === graph) continue;
      const planning = served.plan(graph, (source, importer) => pluginContainer.resolveId(source, importer));
      const digest = await planning.then(digestOf, () => undefined);
      served.graph = graph;
      const module = moduleGraph.getModuleById(id);
      if (module && digest !== served.digest) outdated.push(module);
    }
    if (this.watcher) this.graphs.watchOutsideRoot(this.watcher);
    // All are invalidated before the browser hears of the first, so that it cannot fetch an old copy of another.
    for (const module of outdated) moduleGraph.invalidateModule(module);
    for (const module of outdated) await environment.reloadModule(module);
  }
}
