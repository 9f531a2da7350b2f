import fs from 'node:fs';
import path from 'node:path';
import { dependsOn } from '../../../core/files/packages';
import {
  hasCodeExtension,
  isCode,
  isInside,
  isRelative,
  isStyleSheet,
  packageNameOf,
  stemOf,
  toSlashes,
} from '../../../core/files/paths';
import { addTo } from '../../../core/files/remember';
import { moduleAt, type Module } from '../../../core/graph/module';
import type { Project } from '../../../core/graph/project';
import { GitIgnores } from '../../project/git-ignores';

/** Plain text, media, patches, logs, lockfiles, and lists of owners or of what to ignore load nothing. */
const NAMES_NOTHING =
  /\.(txt|png|jpe?g|gif|webp|avif|ico|svg|woff2?|[ot]tf|eot|mp[34]|wav|webm|pdf|zip|gz|wasm|lock|map|snap|patch|diff|log|tsbuildinfo)$|-lock\.(json|yaml)$|\.\w+ignore$|(CODEOWNERS|\.gitattributes)$/i;
/** Markdown is prose too, but a tool for documentation may run its `import { Demo } from '@site/src/demo'`. */
const IMPORT_IN_PROSE = /\b(?:from|import\(?|require\(|src=)\s*['"]([^'"\n]+)/g;
/** A style sheet's `@use './private'` names another sheet. Only these rules load code. */
const IMPORT_IN_STYLES = /@(?:plugin|config)\s*['"]([^'"\n]+)/g;
/** The closing quote is left to open the next match, so an apostrophe in a comment cannot hide the string after it. */
const QUOTED = /(['"`])((?:(?!\1)[^\n]){1,300})(?=\1)/g;
/** `describe('ui/menu', …)` loads nothing, nor does a story's `title: 'ui/menu'`. */
const TITLE = /(?<![\w$.])(?:(?:describe|it|test)(?:\.\w+)*\(|title\s*[:=])\s*(['"`]).*?\1/g;
/** Keys such as `"test":` and `"./menu":`, and tsconfig's lists of folders, which do not stand for a folder's index. */
const NOT_PATHS_IN_JSON = /"(?:in|ex)clude"\s*:\s*\[[^\]]*\]|"(?:\.\/)?[\w/-]+"\s*:/g;
/** YAML, shell and the like need no quotes. */
const WORD = /[^\s'"`=,;()[\]{}]+/g;

/** Every file of the repository that could name a barrel, whatever its language, and each folder that is closed to us. */
export function* textFilesOf({ files, settings }: Project): Generator<string> {
  const repository = files.repositoryOf(settings.root);
  const ignores = new GitIgnores(files, settings.root);
  const folders = new Set([repository ?? settings.root, ...(settings.testRoots ?? [])]);
  for (const folder of folders) {
    if (isClosed(folder)) yield folder;
    for (const entry of files.list(folder)) {
      const file = path.join(folder, entry.name);
      // Git may ignore a file that still runs, such as a local configuration, but its ignored folders are output.
      if (entry.isDirectory() && !/^(node_modules|\.git|\.yarn)$/.test(entry.name) && !ignores.ignores(file, true))
        folders.add(file);
      else if (files.isFile(file) && !NAMES_NOTHING.test(file)) yield file;
    }
  }
}

function isClosed(folder: string): boolean {
  try {
    fs.accessSync(folder, fs.constants.R_OK | fs.constants.X_OK);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ENOENT';
  }
}

/** Finds the barrels to which some word in a text could be a path. */
export class Mentions {
  private readonly paths: string[];
  /** By the last part of a path to one: its name, or for an index its folder's. */
  private readonly byName = new Map<string, string[]>();

  constructor(barrels: Module[]) {
    this.paths = barrels.map(({ path: file }) => file);
    for (const file of this.paths) {
      const name = path.basename(stemOf(file) === 'index' ? path.dirname(file) : stemOf(file)).toLowerCase();
      addTo(this.byName, name, file);
    }
  }

  /** The files that a text may name. Some may be no barrels. A wrong "yes" only keeps a barrel, so the rules lean that way. */
  *namedIn(project: Project, file: string, asUtf8: string): Generator<string> {
    // Read as UTF-8, a file in UTF-16 or UTF-32 has NULs between its ASCII letters. Its other letters are lost, as they
    // are in Latin-1, so it may name any barrel that has such letters in its path.
    const text = asUtf8.replaceAll('\0', '');
    if (text !== asUtf8 || text.includes('\ufffd'))
      yield* this.paths.filter((one) => /\P{ASCII}/u.test(path.relative(project.settings.root, one)));
    const imports = /\.mdx?$/.test(file) ? IMPORT_IN_PROSE : isStyleSheet(file) && IMPORT_IN_STYLES;
    if (imports) {
      for (const [, word = ''] of text.matchAll(imports)) yield* this.namedBy(word, file, project);
      return;
    }
    const isSource = hasCodeExtension(file);
    const facts = isSource ? moduleAt(project, file).facts : undefined;
    // In source that we can read, a word is a pattern only if the file loads a computed path: `import(prefix + name)`.
    const mayLoadByPattern = !file.endsWith('.json') && (!facts || !!facts.problem || !!facts.later?.includes(null));
    const quoted = [...text.replace(file.endsWith('.json') ? NOT_PATHS_IN_JSON : TITLE, '').matchAll(QUOTED)].map(
      ([, , word = '']) => word,
    );
    const unquoted = isSource || file.endsWith('.json') ? [] : (text.match(WORD) ?? []);
    for (const word of new Set([...quoted, ...unquoted])) {
      if (word.length > 300 || /^https?:\/\/(?!localhost)/.test(word)) continue;
      yield* this.namedBy(word.replace(/^<rootDir>\/?/, './').replace(/\?.*/, ''), file, project);
      if (mayLoadByPattern) yield* this.matchedBy(word, file);
    }
  }

  /** `./pages/${name}`, `./pages/*.js` and `./pages/` may each lead to any barrel below that folder. `./pages/*.md` may not. */
  private matchedBy(word: string, file: string): string[] {
    const prefix = /^(.+\/)(?:[^/]*(?:\*|\$\{)|$)/.exec(word.replace(/(\*|\$\{).*/, '$1'))?.[1];
    if (!prefix) return [];
    // The first part of any other path may be an alias, so only the rest is compared.
    const folder = isRelative(prefix)
      ? path.resolve(path.dirname(file), prefix)
      : prefix.replace(/^[^/]*/, '').slice(0, -1);
    const ending = withoutEnding(/[*}]([\w./-]*\.\w+)$/.exec(word)?.[1] ?? '');
    const matches = (one: string): boolean =>
      one.includes(`${toSlashes(folder)}/`) && withoutEnding(one).endsWith(ending);
    return folder ? this.paths.filter((one) => matches(toSlashes(one))) : [];
  }

  /** The files to which one word may be a path: as an import, from the project's root, or from the file's folder. */
  private namedBy(word: string, file: string, project: Project): string[] {
    const name = path.posix.basename(withoutEnding(word));
    const alike = this.byName.get(name.toLowerCase()) ?? [];
    const isRequest = isCode(file) && (isRelative(word) || /^[@#~$]/.test(word));
    if (alike.length === 0 && !isRequest && !/^(\.{1,2}|index)$/.test(name)) return [];
    const leadsTo = (request: string): Module => moduleAt(project, file).edgeTo(request, 'import').target;
    const asRequest = leadsTo(word);
    // A workflow at the repository's top may run in the package's folder, but its word `test` is no path.
    const mayBeFromRoot = isInside(project.settings.root, file) || /[./]/.test(word);
    const fromRoot = mayBeFromRoot ? leadsTo(path.join(project.settings.root, word)) : asRequest;
    const asPath = leadsTo(path.resolve(path.dirname(file), word));
    // In source, `'menu'` is most likely no path, so it counts only as an import would. In jest.config.js or a script,
    // it may be a path from any folder.
    const isConfiguration = /(\.config\.|rc\.|^\.)[^\\/]*$/.test(path.basename(file));
    const isPlainSource = isCode(file) && !isConfiguration;
    if (isPlainSource && (asRequest.kind === 'file' || !word.includes('/'))) return [asRequest.path];
    const found = [asRequest, fromRoot, asPath].filter(({ kind }) => kind === 'file').map((module) => module.path);
    if (found.length > 0 || !word.includes('/')) return found;
    return alike.filter((barrel) => couldLeadTo(word, barrel, moduleAt(project, file)));
  }
}

/** Whether a path that we cannot resolve, such as `~/ui/menu`, ends as a barrel's does, and could mean it. */
function couldLeadTo(word: string, barrel: string, file: Module): boolean {
  const [first, ...rest] = withoutEnding(word).split('/');
  const parts = rest.filter((part) => !/^\.*$/.test(part));
  const { project } = file;
  const owner = project.packages.owning(barrel);
  const { root, manifest = {} } = file.package ?? {};
  if (packageNameOf(word) === owner?.manifest.name && owner.manifest.exports)
    return moduleAt(project, barrel).edgeTo(word, 'import').target.path === barrel;
  // `next/hooks` is a path into a package that is not installed here.
  if (dependsOn(manifest, packageNameOf(word)) && packageNameOf(word) !== owner?.manifest.name) return false;
  // In a file at the top, `packages/menu` is that very folder.
  if (!isRelative(word) && project.files.isDirectory(path.resolve(path.dirname(file.path), word))) return false;
  // In another package, `./menu` and `src/menu` are paths to something of that package.
  const isElsewhere = !!root && !isInside(root, barrel);
  const mayNameOwner =
    [owner?.manifest.name, path.basename(owner?.root ?? ''), '..'].includes(first) || /^[@#~$]/.test(word);
  if (isElsewhere && !mayNameOwner && parts.length < 2) return false;
  // The first part may be an alias, and so may the second after a scope: `@app/ui/menu`.
  const compared = first?.startsWith('@') && parts.length > 1 ? parts.slice(1) : parts;
  return withoutEnding(toSlashes(barrel)).endsWith(`/${compared.join('/')}`) || compared.length === 0;
}

const withoutEnding = (word: string): string => word.replace(/\.[cm]?[jt]sx?$/, '').replace(/\/(index\/?)?$/, '');
