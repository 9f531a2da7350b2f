import { path as nodePath } from '../files/builtins';
import { isInstalled, toSlashes, type PathRules } from '../files/paths';
import { effectOf, entryEffectOf } from '../graph/effects';
import { moduleAt } from '../graph/module';
import type { Project } from '../graph/project';
import type { Plan, Reason } from '../plan/plan';

/** A longer chain of barrels is shown by its two ends. */
const LONGEST_CHAIN = 12;
const PLUGIN = 'leave it to the plugin';

/** Turns an absolute path into the form in which people should read it. */
export type ShowPath = (file: string) => string;

/** Paths from `root`, with `/` on every system. What is no absolute path, such as a missing request, stays. */
export function showFrom(root: string, path: PathRules = nodePath): ShowPath {
  return (id) => {
    const file = id.split('\0').find(Boolean) ?? '';
    return path.isAbsolute(file) ? toSlashes(path.relative(root, file), path) || '.' : file;
  };
}

/** Text on one line, without the control characters that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export const count = (n: number, noun: string): string => `${n.toLocaleString('en-US')} ${noun}${n === 1 ? '' : 's'}`;

export interface Explanation {
  why: string;
  /** What would let the import be rewritten, where anything would. */
  remedy?: string;
}

export function explainReason(reason: Reason, show: ShowPath): Explanation {
  const name = 'name' in reason ? JSON.stringify(reason.name) : '';
  const file = 'file' in reason ? show(reason.file) : '';
  const source = 'source' in reason ? JSON.stringify(reason.source) : '';
  switch (reason.code) {
    case 'not-a-barrel':
      return { why: 'it is not a barrel' };
    case 'unresolved':
      return { why: 'the path cannot be resolved', remedy: 'correct it, or declare it in the alias option' };
    case 'used-whole':
      return { why: 'the module is used as a whole', remedy: 'import the names that are used' };
    case 'directive':
      return { why: 'a no-boost directive says so', remedy: 'remove the directive' };
    case 'ignored':
      return { why: 'importIgnorePatterns matches it', remedy: 'narrow the pattern' };
    case 'installed':
      return { why: 'ignoreNodeModules is on', remedy: 'turn the option off' };
    case 'host':
      return { why: reason.detail };
    case 'local':
      return { why: `the barrel declares ${name} itself`, remedy: 'move it to a module of its own and re-export it' };
    case 'missing':
      return { why: `the barrel exports no value named ${name}`, remedy: 'correct the name, or import it as a type' };
    case 'method':
      return { why: `${name} is called as a method, and may read "this"`, remedy: 'import it by name' };
    case 'ambiguous':
      return {
        why: `${name} is ambiguous: both ${reason.sources.map(show).join(' and ')} export it`,
        remedy: 're-export the one that you mean by name',
      };
    case 'opaque':
      return {
        why: `${name} may come from ${file}, whose exports cannot be listed`,
        remedy: 're-export its names one by one, or name the barrel in the pureBarrels option',
      };
    case 'copied':
      return { why: `${file} copies ${name}, which changes later`, remedy: 'import it from where it is declared' };
    case 'interop':
      return { why: `it is not known whether ${file} sets __esModule, which decides what ${name} is` };
    case 'assembled':
      return { why: `${name} works only once ${file} has added to it` };
    case 'effect':
      return {
        why: `${file} ${reason.detail}`,
        remedy: isInstalled(reason.file)
          ? 'if that can be skipped, name the package in the pureBarrels option'
          : 'leave only imports and re-exports that resolve in the barrel',
      };
    case 'broken':
      return { why: `${file} ${reason.detail}`, remedy: 'mend or remove that file' };
    case 'boundary':
      return { why: `${file} has '${reason.detail}' and the origin does not`, remedy: 'give the origin the directive' };
    case 'plugins':
      return {
        why: `another Babel plugin may remove or inline ${JSON.stringify(reason.detail)} in ${file}`,
        remedy: 'import it in a module behind the barrel',
      };
    case 'cycle':
      return {
        why: `${file} is in a cycle whose order may matter`,
        remedy: 'make the modules behind the barrel import each other directly',
      };
    case 'no-path':
      return { why: `no path from here resolves to ${file}`, remedy: 'narrow the alias or mapper that catches it' };
    case 'commonjs':
      return { why: `${file} is CommonJS, and this import is a native one` };
    case 'edited':
      return { why: `${file} was edited since its package was installed`, remedy: 'run again' };
    case 'mocked':
      return {
        why: `${file} is mocked in ${show(reason.by)}`,
        remedy: 'mock the origin by a fixed path instead',
      };
    case 'depth':
      return { why: 'a name passes more than 100 barrels, or goes round in a loop' };
    case 'form':
      return { why: 'only the plugin rewrites this form of import', remedy: 'import the names that are used' };
    case 'comment':
      return { why: 'a comment for a checker covers it, and may not fit the new lines', remedy: 'rewrite it by hand' };
    case 'order':
      return {
        why: "it would name a package among relative paths, against the linter's order",
        remedy: 'rewrite it by hand',
      };
    case 'self':
      return { why: 'the file imports its own export', remedy: 'use the declaration itself' };
    case 'builds':
      return { why: `${source} has several builds, for different tools or platforms`, remedy: PLUGIN };
    case 'library':
      return {
        why: `no alias leads into the library of ${file}`,
        remedy: `map "${reason.source}/*" to ${nodePath.posix.dirname(file)}/*, in tsconfig.json and wherever else ${source} is mapped`,
      };
    case 'uninstalled':
      return {
        why: `${file} imports ${source}, which is not installed`,
        remedy: 'install it, or declare it as an alias',
      };
    case 'private':
      return {
        why: `its package offers no path for every tool, to ${file} or past it`,
        remedy: isInstalled(reason.file) ? PLUGIN : 'add one to "exports" in that package.json',
      };
    case 'facade':
      return { why: `${file} has code of its own, and is the project's way to a package` };
    case 'types':
      if (!reason.name) return { why: `${file} has no type declarations of its own`, remedy: PLUGIN };
      return {
        why: `${name} also names a type that is declared in another module`,
        remedy: 'declare the two in one module',
      };
  }
}

/** Why a module that is kept for its effect must load, as the end of a sentence about it. */
export function describeEffect(project: Project, file: string): string {
  const own = project.files.isFile(file)
    ? (entryEffectOf(moduleAt(project, file)) ?? effectOf(moduleAt(project, file)))
    : undefined;
  return own ?? 'is imported for its effect, or loads a module that has one';
}

/** A plan as lines of text, without the import that it is for. */
export function describePlan(plan: Plan, show: ShowPath, project?: Project): string[] {
  if (plan.kind === 'keep') return describeKept(explainReason(plan.reason, show));
  const chains = plan.origins.map(({ name, barrels, load }) => {
    const files = [...barrels, plan.loads[load]?.file ?? ''].map(show);
    if (files.length > LONGEST_CHAIN) files.splice(4, files.length - 8, `(${files.length - 8} more)`);
    return `${name}: ${files.join(' → ')}`;
  });
  const labels = { effect: 'effect kept', cycle: 'cycle entered at', order: 'loaded before an effect' };
  const others = [
    ...new Map(
      [...plan.loads, ...plan.origins.flatMap(({ before = [] }) => before)].map(({ file, role }) => [file, role]),
    ),
  ].flatMap(([file, role]) => {
    const why = role === 'effect' && project ? ` ${describeEffect(project, file)}` : '';
    return role === 'origin' ? [] : `${labels[role]}: ${show(file)}${why}`;
  });
  return [...chains, ...others];
}

export function describeKept({ why, remedy }: Explanation): string[] {
  return [`kept: ${why}`, ...(remedy ? [`to lift this: ${remedy}`] : [])];
}
