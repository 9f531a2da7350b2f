import { path } from '../core/files/builtins';
import { isCode, isInside, isInstalled, isStyleSheet } from '../core/files/paths';
import type { Snapshot } from '../core/files/snapshot';
import { moduleAt, type Module } from '../core/graph/module';
import { isManualMock, type ImportGraph } from './import-graph';
import { laterSourcesOf } from './unlisted';

/** `babel.config.js`, `.babelrc.js`, `jest.preset.js`, `tsconfig.json`, and any file without an extension, such as `.swcrc`. */
const SETTINGS =
  /(?:[.-](?:config|preset)(?:\.\w+)*|^\.\w+rc)\.(?:[cm]?[jt]s|json)$|^(?:package|[jt]sconfig.*)\.json$|^\.?[^.]+$/;

export const snapshotOf = (test: string): string =>
  path.join(path.dirname(test), '__snapshots__', `${path.basename(test)}.snap`);

/**
 * The changed files that may bear on any test in a way that no import shows, each with the end of a sentence about it.
 * `tools` are the files that run outside the tests, such as a transformer.
 */
export function findOtherFiles(graph: ImportGraph, changed: string[], tools: string[]): Map<string, string> {
  const { project } = graph;
  const usedByTools = loadedByTools(graph, tools);
  const causeOf = (file: string): string | undefined => {
    const module = moduleAt(project, file);
    // A test may import such a file too, but its imports do not show all that it does.
    const isSettings = graph.has(module) && SETTINGS.test(path.basename(file));
    if (isSettings || usedByTools.has(module)) return 'is part of the configuration';
    if (isManualMock(file)) return 'is a manual mock';
    if (isSnapshotOfTest(file, project.files) || (!graph.has(module) && (isHarmless(file) || isStyleSheet(file))))
      return undefined;
    if (!project.files.isFile(file)) return 'was deleted';
    if (graph.has(module)) return undefined;
    const isSource = isCode(file) && !isInstalled(file) && !SETTINGS.test(path.basename(file));
    return isSource ? undefined : 'is not imported, and any test may depend on it';
  };
  const causes = changed.map((file) => [file, causeOf(file)] as const);
  return new Map(causes.filter((entry): entry is readonly [string, string] => entry[1] !== undefined));
}

/** What tools may load, as far as it is in the repository. */
function loadedByTools({ project, top }: ImportGraph, tools: string[]): Set<Module> {
  const loaded = new Set(tools.map((file) => moduleAt(project, file)));
  for (const module of loaded) {
    if (!module.isOwn || !isInside(top, module.path)) continue;
    const later = laterSourcesOf(module).map((source) => module.edgeTo(source, 'import'));
    for (const { target } of [...module.edges, ...later]) loaded.add(target);
  }
  return loaded;
}

/** Manuals, logs, Git's and GitHub's own files, and a link to the installed packages, which Git takes for a new file. */
const isHarmless = (file: string): boolean =>
  /\.(md|log)$|[\\/](\.git\w+|LICEN[CS]E|node_modules|\.github[\\/].+)$/i.test(file);

/**
 * Whether a file is where `snapshotOf` puts it, so that it bears on that test file alone. A `snapshotResolver` may keep the
 * snapshots of `__tests__/a.js` in `__snapshots__/a.js.snap`, and then we cannot tell whose they are.
 */
function isSnapshotOfTest(file: string, files: Snapshot): boolean {
  const test = path.join(path.dirname(file), '..', path.basename(file, '.snap'));
  return snapshotOf(test) === file && files.isFile(test);
}
