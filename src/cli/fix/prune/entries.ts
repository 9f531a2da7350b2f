import path from 'node:path';
import { crawl } from '../../../core/files/crawl';
import { targetsIn } from '../../../core/files/exports-field';
import type { Package } from '../../../core/files/packages';
import { isData, isInside, stemOf, toSlashes } from '../../../core/files/paths';
import { namedExportsOf } from '../../../core/graph/export-map';
import { moduleAt, type Module } from '../../../core/graph/module';
import type { SourceProject } from '../../survey/source-project';
import { libraryOf } from '../../survey/spelling';

const ENTRY_FIELDS = /^(main|module|browser|react-native|source|types|typings|bin|exports|publishConfig)$/;

/** Why something outside the repository's source may load a barrel, as the end of a sentence, if it may. */
export function whyEntry(barrel: Module, wasImported: boolean): string | undefined {
  const { path: file, package: owner } = barrel;
  const tops = [owner?.root, libraryOf(barrel)].flatMap((root) => (root ? [root, path.join(root, 'src')] : []));
  if (/^(index|main)$/.test(stemOf(file)) && tops.includes(path.dirname(file))) return 'it is the entry of its package';
  const offer = owner && pathOffering(barrel, owner);
  if (offer) return `its package.json offers ${JSON.stringify(offer)}`;
  // pages/about.js:  export { default } from '../src/About';
  if (!wasImported && (stemOf(file) !== 'index' || namedExportsOf(barrel).has('default')))
    return 'nothing imported it, so a framework may find it by its place';
  return undefined;
}

/** The path in package.json that names a barrel, or what a build could make of it: ./dist/ui.js of src/ui/index.ts. */
function pathOffering(barrel: Module, { root, manifest }: Package): string | undefined {
  const project = barrel.project as SourceProject;
  const offered = Object.entries(manifest).flatMap(([key, value]) => (ENTRY_FIELDS.test(key) ? targetsIn(value) : []));
  // The TypeScript sources that package.json names itself, as under a "source" condition.
  const sources = offered
    .map((text) => path.join(root, text))
    .filter((file) => /(?<!\.d)\.[cm]?tsx?$/.test(file) && project.files.isFile(file))
    .filter((file) => !project.tools.isBuilt(moduleAt(project, file)));
  return offered.find((text) => {
    if (text.includes('*')) return matchesPattern(text, barrel, root);
    if (sources.includes(path.join(root, text))) return path.join(root, text) === barrel.path;
    // Beside "./entries/ui.ts", "./dist/ui.js" is the build of that file, and not of src/ui/index.ts.
    const otherEntries = sources.filter((source) => source !== barrel.path).map(stemOf);
    if (mayBeBuiltFrom(text, pathInSource(root, barrel.path)))
      return !otherEntries.some((stem) => mayBeBuiltFrom(text, stem));
    return mayBeMainEntry(text, barrel, root) && !otherEntries.includes('index');
  });
}

const withoutEnding = (name: string): string => name.replace(/(\.d)?\.[cm]?[jt]sx?$/, '').replace(/\/index$/, '');

/** `ui` for src/ui/index.ts. */
function pathInSource(root: string, file: string): string {
  return withoutEnding(toSlashes(path.relative(root, file)).replace(/^(src|lib|source)\/(?=.*\/)|^src\//, ''));
}

function mayBeBuiltFrom(offered: string, source: string): boolean {
  return withoutEnding(offered) === source || withoutEnding(offered).endsWith(`/${source}`);
}

/** Without a src/index.ts, `dist/index.js` may be the build of lib/index.ts, or of the index of any top folder. */
function mayBeMainEntry(offered: string, { path: file, project }: Module, root: string): boolean {
  const hasUsualEntry = project.files.list(path.join(root, 'src')).some(({ name }) => stemOf(name) === 'index');
  const isTopIndex = stemOf(file) === 'index' && path.dirname(path.dirname(file)) === root;
  return isTopIndex && !hasUsualEntry && /\/index(\.[\w.]+)?$|^(\.\/)?\w+\/?$/.test(offered);
}

/**
 * Whether a path with a star may offer a barrel.
 *
 *     ./dist/icons/*.js     what is in src/icons, if there is such a folder, and otherwise everything
 *     ./styles/*            where that folder is committed: what is in it, or in src/styles, and no more
 */
function matchesPattern(pattern: string, { path: file, project }: Module, root: string): boolean {
  if (isData(pattern)) return false;
  const parts = (pattern.split('*')[0] as string).split('/').slice(0, -1);
  const named = path.join(root, ...parts);
  const tails = parts.map((_, i) => parts.slice(i).join('/')).filter((tail) => tail !== '.');
  const folders = ['src', 'lib', 'source']
    .flatMap((top) => tails.map((tail) => path.join(root, top, tail)))
    .filter((folder) => project.files.isDirectory(folder));
  if ([...folders, named].some((folder) => isInside(folder, file))) return true;
  if (folders.length > 0) return false;
  const committed = committedFilesIn(named, project as SourceProject);
  // A build may be committed too: es/ui/index.js of src/ui/index.ts.
  return committed.length === 0 || committed.some((one) => mayBeBuiltFrom(toSlashes(one), pathInSource(root, file)));
}

/** Without what only holds the place of a build, such as lib/.gitkeep or esm/package.json. */
function committedFilesIn(folder: string, project: SourceProject): string[] {
  return [...crawl(project.files, [folder])].filter(
    (file) =>
      !/^(\.|package\.json$|readme)/i.test(path.basename(file)) && !project.tools.isBuilt(moduleAt(project, file)),
  );
}
