import path from 'node:path';
import { isCode, isRelative, toSlashes } from '../../files/paths';
import { addTo } from '../../files/remember';
import { ownEffectOf } from '../../graph/effects';
import { namedExportsOf } from '../../graph/export-map';
import { moduleAt, type Module } from '../../graph/module';
import type { Project } from '../../graph/project';
import { GitIgnores } from '../project/git-ignores';
import { hasCodeExtension } from '../project/sources';
import { stemOf } from '../survey/hosts';
import { libraryOf } from '../survey/spelling';

/** Prose, media and lockfiles load nothing. */
const NAMES_NOTHING =
  /\.(md|txt|png|jpe?g|gif|webp|avif|ico|svg|woff2?|[ot]tf|eot|mp[34]|wav|webm|pdf|zip|gz|wasm|lock|map|snap)$|-lock\.(json|yaml)$/i;
const QUOTED = /(['"`])((?:(?!\1)[^\n]){1,300})(?=\1)/g;
/** YAML, shell and the like need no quotes. */
const WORD = /[^\s'"`=,;()[\]{}]+/g;

/**
 * The barrels that nothing can need. Any text in the repository that could be a path to one keeps it, whatever the
 * file's language. `imported` has those that had an import before the rewrite.
 */
export function findUnused(modules: Module[], imported: Set<string>, isChosen: (file: string) => boolean): Module[] {
  const candidates = modules.filter(
    (module) => isChosen(module.path) && isOnlyBarrel(module) && !mayBeEntry(module, imported.has(module.path)),
  );
  const projects = new Map(modules.map(({ path: file, project }) => [file, project]));
  const [first] = candidates;
  if (!first) return [];
  const index = new Index(candidates);
  const namedBy = new Map(candidates.map(({ path: file }) => [file, new Set<string>()]));
  for (const file of textFilesOf(first.project)) {
    for (const named of index.namedIn(projects.get(file) ?? first.project, file)) namedBy.get(named)?.add(file);
  }
  // A barrel that only unused barrels name is unused too.
  const unused = new Set(namedBy.keys());
  for (let size = Infinity; unused.size < size;) {
    size = unused.size;
    for (const file of unused)
      if ([...(namedBy.get(file) ?? [])].some((other) => !unused.has(other))) unused.delete(file);
  }
  return candidates.filter(({ path: file }) => unused.has(file));
}

function isOnlyBarrel(module: Module): boolean {
  const { format, locals, types, requests, hasNoBoost, steps } = module.facts;
  const passesOn = module.isBarrel || !!(types?.reexports.length || types?.stars.length);
  const hasOwn = locals.length > 0 || !!types?.locals.length || !!steps || requests.some(({ isBare }) => isBare);
  if (format !== 'module' || !passesOn || hasOwn || hasNoBoost || ownEffectOf(module)) return false;
  return !/\bdeclare\s+(global|module)\b/.test(module.project.files.text(module.path));
}

/** Whether a package offers it, before or after a build, or a framework may find it by its place. */
function mayBeEntry(module: Module, wasImported: boolean): boolean {
  const { path: file, package: owner } = module;
  if (!wasImported && (stemOf(file) !== 'index' || namedExportsOf(module).has('default'))) return true;
  const tops = [owner?.root, libraryOf(module)].flatMap((root) => (root ? [root, path.join(root, 'src')] : []));
  if (/^(index|main)$/.test(stemOf(file)) && tops.includes(path.dirname(file))) return true;
  if (!owner) return false;
  const withoutEnding = (name: string): string => name.replace(/(\.d)?\.[cm]?[jt]sx?$/, '').replace(/\/index$/, '');
  const own = withoutEnding(
    toSlashes(path.relative(owner.root, file)).replace(/^(src|lib|source)\/(?=.*\/)|^src\//, ''),
  );
  const fields = Object.entries(owner.manifest).filter(([key]) =>
    /^(main|module|browser|react-native|source|types|typings|bin|exports|publishConfig)$/.test(key),
  );
  return [...JSON.stringify(fields).matchAll(/"([^"]*)"/g)].some(([, text = '']) => {
    const offered = withoutEnding(text);
    return text.includes('*') || offered === own || offered.endsWith(`/${own}`);
  });
}

function* textFilesOf({ files, settings }: Project): Generator<string> {
  const repository = files.repositoryOf(settings.root);
  const ignores = new GitIgnores(files, settings.root);
  const folders = new Set([repository ?? settings.root, ...(settings.testRoots ?? [])]);
  for (const folder of folders) {
    for (const entry of files.list(folder)) {
      const file = path.join(folder, entry.name);
      // Git may ignore a file that still runs, such as a local configuration, but its ignored folders are output.
      if (entry.isDirectory() && !/^(node_modules|\.git|\.yarn)$/.test(entry.name) && !ignores.ignores(file, true))
        folders.add(file);
      else if (files.isFile(file) && !NAMES_NOTHING.test(file)) yield file;
    }
  }
}

/** Finds the candidates that a file's text may name. */
class Index {
  private readonly paths: string[];
  /** By the last part of a path to one: its name, or for an index its folder's. */
  private readonly byName = new Map<string, string[]>();

  constructor(candidates: Module[]) {
    this.paths = candidates.map(({ path: file }) => file);
    for (const file of this.paths) {
      const name = path.basename(stemOf(file) === 'index' ? path.dirname(file) : stemOf(file)).toLowerCase();
      addTo(this.byName, name, file);
    }
  }

  *namedIn(project: Project, file: string): Generator<string> {
    let text: string;
    try {
      text = project.files.text(file);
    } catch {
      return yield* this.paths;
    }
    const isSource = hasCodeExtension(file);
    const facts = isSource ? moduleAt(project, file).facts : undefined;
    const loadsByPattern = !facts || !!facts.problem || !!facts.later?.includes(null);
    const words = [...text.matchAll(QUOTED)].map(([, , word = '']) => word);
    const unquoted = isSource || file.endsWith('.json') ? [] : (text.match(WORD) ?? []);
    for (const word of new Set([...words, ...unquoted])) {
      if (word.length > 300 || word.includes('\0')) continue;
      yield* this.namedBy(word.replace(/^<rootDir>\/?/, './').replace(/\?.*/, ''), file, project);
      const prefix =
        loadsByPattern &&
        !file.endsWith('.json') &&
        /^(.+\/)(?:[^/]*(?:\*|\$\{)|$)/.exec(word.replace(/(\*|\$\{).*/, '$1'))?.[1];
      const folder =
        prefix &&
        (isRelative(prefix) ? path.resolve(path.dirname(file), prefix) : prefix.replace(/^[^/]*/, '').slice(0, -1));
      if (folder) yield* this.paths.filter((one) => toSlashes(one).includes(`${toSlashes(folder)}/`));
    }
  }

  private namedBy(word: string, file: string, project: Project): string[] {
    const name = path.posix.basename(word.replace(/\.[cm]?[jt]sx?$/, '').replace(/\/index\/?$/, ''));
    const alike = this.byName.get(name.toLowerCase()) ?? [];
    const isRequest = isCode(file) && (isRelative(word) || /^[@#~$]/.test(word));
    if (alike.length === 0 && !isRequest && !/^(\.{1,2}|index)$/.test(name)) return [];
    const leadsTo = (request: string): Module => moduleAt(project, file).edgeTo(request, 'import').target;
    const asRequest = leadsTo(word);
    const fromRoot = leadsTo(path.join(project.settings.root, word));
    const asPath = leadsTo(path.resolve(path.dirname(file), word));
    // Source has many a word that is no path. Elsewhere, and in an alias that we do not know, the name is enough.
    const isModule = isCode(file) && !/(\.config\.|rc\.|^\.)[^\\/]*$/.test(path.basename(file));
    if (isModule && (asRequest.kind === 'file' || !word.includes('/'))) return [asRequest.path];
    const found = [asRequest, fromRoot, asPath].filter(({ kind }) => kind === 'file').map((module) => module.path);
    return found.length > 0 || !word.includes('/') ? found : alike;
  }
}
