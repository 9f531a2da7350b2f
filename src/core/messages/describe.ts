import { path as nodePath } from '../files/builtins';
import { isInstalled, toSlashes, type PathRules } from '../files/paths';
import { effectOf, entryEffectOf } from '../graph/effects';
import { moduleAt } from '../graph/module';
import type { Project } from '../graph/project';
import { verdictOf, type Verdict } from '../graph/verdict';
import type { Plan, Reason } from '../plan/plan';
import { culpritFor, describeChain, type ShowPath } from './verdicts';

/** A longer chain of barrels is shown by its two ends. */
const LONGEST_CHAIN = 12;
/** For an import that `fix` cannot rewrite in the source. */
const LEAVE_TO_PLUGIN = 'keep the import, and let the plugin rewrite it at compile time';
/** For an import whose direct path might break once the code is published or bundled. */
const LEAVE_TO_HOST = 'keep the import: under Jest, Vitest and Metro, the barrel can be bypassed without a public path';

export type { ShowPath } from './verdicts';

/**
 * Paths from `root`, with `/` on every system. What is no absolute path, such as a missing request, stays. A module's id
 * may have several parts with NUL between them, of which the first that is not empty is shown.
 */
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

/** One word of a command that we print, in quotes if a shell would take any of it for syntax. */
export const forShell = (word: string): string =>
  /^[\w@./=,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export const count = (n: number, noun: string): string => `${n.toLocaleString('en-US')} ${noun}${n === 1 ? '' : 's'}`;

export interface Explanation {
  why: string;
  /** What would let the import be rewritten, where anything would. */
  remedy?: string;
}

export function explainReason(reason: Reason, show: ShowPath): Explanation {
  const parts = reason as Partial<Record<'name' | 'file' | 'source' | 'detail' | 'by', string> & { sources: string[] }>;
  const { detail = '', by = '', sources = [] } = parts;
  const [name, source, file] = [JSON.stringify(parts.name), JSON.stringify(parts.source), show(parts.file ?? '')];
  const isInPackage = isInstalled(parts.file ?? '');
  const words: Record<Reason['code'], [why: string, remedy?: string]> = {
    'not-a-barrel': ['it is not a barrel'],
    unresolved: ['the path cannot be resolved', 'correct the path, or declare it in the alias option'],
    'used-whole': ['the module is used as a whole', 'import the names that are used'],
    directive: ['a no-boost directive applies to it', 'remove the directive'],
    ignored: ['importIgnorePatterns matches it', 'narrow the pattern'],
    installed: ['ignoreNodeModules is on', 'turn the option off'],
    host: [detail],
    local: [`the barrel declares ${name} itself`, 'move it to a module of its own and re-export it'],
    missing: [`the barrel exports no value named ${name}`, 'correct the name, or import it as a type'],
    method: [`${name} is called as a method, and may read "this"`, 'import it by name'],
    ambiguous: [
      `${name} is ambiguous: both ${sources.map(show).join(' and ')} export it`,
      're-export the one that you mean by name',
    ],
    opaque: [
      `${name} may come from ${file}, whose exports cannot be listed`,
      isInPackage ? 'list the barrel in the pureBarrels option' : 're-export its names one by one',
    ],
    copied: [`${file} copies ${name}, which changes later`, 'import it from the module that defines it'],
    interop: [
      `it is not known whether ${file} sets __esModule, which decides what ${name} is`,
      'import it directly from that file',
    ],
    assembled: [
      `${name} is incomplete until ${file} has added properties to it`,
      'if your code uses none of them, list the package in the pureBarrels option',
    ],
    effect: [
      `${file} ${detail}`,
      isInPackage
        ? 'if that is safe to skip, list the package in the pureBarrels option'
        : 'move the side effect out of the barrel, and import it where it is needed',
    ],
    broken: [`${file} ${detail}`, 'fix or remove that file'],
    boundary: [
      `${file} has '${detail}' and the module that defines the name does not`,
      `add '${detail}' to that module`,
    ],
    plugins: [
      `another Babel plugin may remove or inline ${JSON.stringify(detail)} in ${file}`,
      'move that import from the barrel to the module that needs it',
    ],
    cycle: [
      `${file} is in a cycle whose order may matter`,
      'make the modules behind the barrel import each other directly',
    ],
    'no-path': [
      `no path from here resolves to ${file}`,
      'narrow any alias or moduleNameMapper entry that also matches the path to that file',
    ],
    commonjs: [
      `${file} is CommonJS, and a native import may see other names in it than in the modules behind it`,
      isInPackage
        ? 'if it only re-exports, list the package in the pureBarrels option'
        : 'write the barrel as an ES module',
    ],
    edited: [
      `${file} was edited since its package was installed`,
      'run the same command again, which will use the edited file',
    ],
    mocked: [
      `${file} is mocked in ${show(by)}`,
      'mock the module that defines the name instead, with its path written out',
    ],
    depth: [
      'a name is re-exported through more than 100 barrels, or in a loop',
      'import it from the module that defines it',
    ],
    form: ['only the plugin rewrites this form of import', 'import the names that are used'],
    comment: [
      'a comment such as @ts-expect-error covers it, and may not fit the new lines',
      'rewrite it by hand, and put the comment above the line that needs it',
    ],
    order: [
      "it would name a package among relative paths, against the linter's order",
      'rewrite it by hand, and move it up among the packages if it may load sooner',
    ],
    lint: [detail, 'rewrite it by hand, and exempt the new lines from that check'],
    augmentation: [
      `${file} ${detail}`,
      'import that file directly, or move the declaration to a .d.ts file that tsconfig.json includes',
    ],
    self: ['the file imports its own export', 'use the declaration itself'],
    builds: [
      `${source} has several builds, for different tools or platforms, and no direct path is right in all of them`,
      LEAVE_TO_HOST,
    ],
    undeclared: [
      `a direct import would name ${source}, and this package does not depend on the same version of it as the barrel`,
      `add that version of ${source} to "dependencies" in package.json`,
    ],
    styles: [
      `the barrel loads ${file}, and a direct import would change the order of style sheets`,
      'if their order does not matter, set the ignoreStyleOrder option, or pass --ignore-style-order to fix',
    ],
    library: [
      `no alias leads into the library of ${file}`,
      `map "${parts.source}/*" to ${nodePath.posix.dirname(file)}/*, in tsconfig.json and wherever else ${source} is mapped`,
    ],
    uninstalled: [`${file} imports ${source}, which is not installed`, 'install it, or declare it as an alias'],
    private: [
      `a direct import of ${file}, or of what it re-exports, would need a private path into its package`,
      isInPackage ? LEAVE_TO_HOST : `add such a path to "exports" in that package's package.json`,
    ],
    facade: [
      `${file} wraps a package, and has code of its own`,
      'if the package may be imported directly, rewrite the import by hand',
    ],
    types: name
      ? [`${name} also names a type that is declared in another module`, 'declare the two in one module']
      : [`${file} has no type declarations of its own`, LEAVE_TO_PLUGIN],
  };
  const [why, remedy] = words[reason.code];
  return remedy ? { why, remedy } : { why };
}

/** Why a module that is kept for a side effect must load, as the end of a sentence about it. */
export function describeEffect(project: Project, file: string): string {
  const module = project.files.isFile(file) ? moduleAt(project, file) : undefined;
  const own = module && (entryEffectOf(module) ?? effectOf(module));
  return own ?? 'is imported for its side effects, or loads a module that has some';
}

const verdictBehind = (project: Project, file: string): Verdict | undefined =>
  project.files.isFile(file) ? verdictOf(culpritFor(moduleAt(project, file))) : undefined;

/** The calls that make a module load, indented to stand below the line that names it. */
export function describeCalls(project: Project, file: string, show: ShowPath): string[] {
  const verdict = verdictBehind(project, file);
  return verdict ? describeChain(verdict, show).map((line) => `  ${line}`) : [];
}

/** A plan as lines of text, without the import that it is for. */
export function describePlan(plan: Plan, show: ShowPath, project?: Project): string[] {
  if (plan.kind === 'keep') return describeKept(explainReason(plan.reason, show));
  const chains = plan.origins.map(({ name, barrels, load }) => {
    const files = [...barrels, plan.loads[load]?.file ?? ''].map(show);
    if (files.length > LONGEST_CHAIN) files.splice(4, files.length - 8, `(${files.length - 8} more)`);
    return `${name}: ${files.join(' → ')}`;
  });
  const labels = { effect: 'side effect kept', cycle: 'cycle entered at', order: 'loaded before a side effect' };
  const loads = [...plan.loads, ...plan.origins.flatMap(({ before = [] }) => before)];
  const others = [...new Map(loads.map(({ file, role }) => [file, role]))].flatMap(([file, role]) => {
    if (role === 'origin') return [];
    if (role !== 'effect' || !project) return `${labels[role]}: ${show(file)}`;
    const label = verdictBehind(project, file)?.kind === 'unknown' ? 'kept to be safe' : labels.effect;
    return [`${label}: ${show(file)} ${describeEffect(project, file)}`, ...describeCalls(project, file, show)];
  });
  return [...chains, ...others];
}

export function describeKept({ why, remedy }: Explanation): string[] {
  return [`kept: ${why}`, ...(remedy ? [`hint: ${remedy}`] : [])];
}
