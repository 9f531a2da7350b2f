import type * as t from '@babel/types';
import { isStyleSheet } from '../../../core/files/paths';
import { remember } from '../../../core/files/remember';
import type { Module } from '../../../core/graph/module';
import type { Project } from '../../../core/graph/project';
import type { ShowPath } from '../../../core/messages/describe';
import { Planner } from '../../../core/plan/planner';
import type { Draft, Drafts } from '../../project/drafts';
import { typeKeywordOf, readImports, type ParsedSource, type SourceImport } from '../../project/source-imports';
import { STYLE_ORDER, type Objection } from '../../survey/objections';
import type { SourceProject } from '../../survey/source-project';
import { applyEdits } from '../../project/text-edits';
import type { Progress } from '../../terminal';
import { Eslint } from './eslint';
import type { Formatter, Texts } from './formatter';
import { findReordering } from './load-order';
import { editsOfNewStatements } from './new-statements';
import { findPrettier } from './prettier';
import { findPrograms } from './programs';

/** The project's own formatters and linter, which must accept a rewritten file if they accepted it before. */
export class ProjectChecks {
  readonly warnings = new Set<string>();
  private readonly linters = new Map<string, Eslint | undefined>();
  /** What each tool has made of each text. A second try has mostly the texts of the first. */
  private readonly formatted = new Map<string, string>();
  private readonly linted = new Map<string, ReturnType<Eslint['fix']>>();
  private readonly planners = new WeakMap<Project, Planner>();
  private objections = new Map<string, Objection>();

  constructor(
    private readonly files: Drafts,
    private readonly show: ShowPath,
    private readonly progress: Progress,
  ) {}

  /** Formats and sorts the drafts of `modules`. Returns, by file, why some would still not be accepted. */
  async apply(modules: Module[]): Promise<Map<string, Objection>> {
    this.objections = new Map();
    // A linter judges formatted lines, and its fixes may need formatting in turn.
    await this.format(modules);
    await this.format(await this.lint(modules.filter(({ path }) => !this.objections.has(path))));
    return this.objections;
  }

  /**
   * A file that a formatter accepted before is formatted whole, with its imports in the formatter's order. In any other
   * file only the new statements are formatted.
   */
  private async format(modules: Module[]): Promise<void> {
    const formattedWhole = new Set<Module>();
    for (const [formatter, batch] of batchesOf(modules, this.files)) {
      this.progress.show(`Formatting with ${formatter.name}`);
      const formattedBefore = await this.formatBatch(formatter, batch, 'before');
      const formattedAfter = await this.formatBatch(formatter, batch, 'after');
      for (const module of batch) {
        const { before, after } = this.textsOf(module);
        const text = formattedAfter.get(module.path) as string;
        if (formattedBefore.get(module.path) === before) {
          formattedWhole.add(module);
          this.takeOver(module, text, formatter.name);
        } else if (!formattedWhole.has(module)) {
          // A file that Biome has formatted whole is not patched by a Prettier that would not have accepted it.
          const edits = editsOfNewStatements(module, { before, after, formatted: text });
          this.files.edit(module.path, () => applyEdits(after, edits));
        }
      }
    }
  }

  private async formatBatch(formatter: Formatter, batch: Module[], side: keyof Draft): Promise<Texts> {
    const given = batch.map((module): [string, string] => [module.path, this.textsOf(module)[side]]);
    const keyOf = (entry: [string, string]): string => [formatter.id, ...entry].join('\0');
    const unknown = given.filter((entry) => !this.formatted.has(keyOf(entry)));
    if (unknown.length > 0) {
      const { texts, error } = await formatter.format(new Map(unknown));
      if (error)
        this.warnings.add(`${formatter.name} failed, so some new lines are not formatted: ${error.split('\n')[0]}`);
      for (const entry of unknown) this.formatted.set(keyOf(entry), texts.get(entry[0]) as string);
    }
    return new Map(given.map((entry) => [entry[0], this.formatted.get(keyOf(entry)) as string]));
  }

  /** Returns the modules whose drafts ESLint has changed. */
  private async lint(modules: Module[]): Promise<Module[]> {
    const changed: Module[] = [];
    let failure: string | undefined;
    for (const [i, module] of modules.entries()) {
      const eslint = Eslint.find(module.path, this.files, this.linters);
      if (!eslint) continue;
      this.progress.tick(`Checking file ${i + 1} of ${modules.length} with ESLint`);
      const { before, after } = this.textsOf(module);
      const linting = remember(this.linted, `${module.path}\0${after}`, () => eslint.fix(module.path, before, after));
      const { text, findings } = await linting.catch(({ message }: Error) => {
        failure ??= message;
        return { text: after, findings: [] };
      });
      if (findings[0]) {
        const isFaulted = ({ loc }: t.Node): boolean =>
          !!loc && findings.some(({ line }) => line >= loc.start.line && line <= loc.end.line);
        const faulted = readImports(module, text).imports.filter(({ statements }) => statements.some(isFaulted));
        const why = `a direct import would break ESLint's rule ${findings[0].ruleId}`;
        const faults = faulted.map(({ query }) => [query.source]);
        this.object(module, why, faults);
      } else if (text !== after && this.takeOver(module, text, 'ESLint')) changed.push(module);
    }
    if (failure)
      this.warnings.add(`ESLint failed, so some new lines are not checked: ${failure.trim().split('\n')[0]}`);
    return changed;
  }

  /** Makes a tool's text the draft, unless its order of imports would change what the file does. */
  private takeOver(module: Module, text: string, tool: string): boolean {
    if (text === this.textsOf(module).after) return true;
    const project = module.project as SourceProject;
    const { cycles } = remember(this.planners, project, () => new Planner(project, undefined, project.naming));
    const reordering = findReordering(module, pathsInOrder(readImports(module, text)), cycles);
    if (!reordering) this.files.edit(module.path, () => text);
    else {
      const { moved, swaps } = reordering;
      const change = isStyleSheet(moved.path) ? STYLE_ORDER : `would change when ${this.show(moved.path)} runs`;
      this.object(module, `${tool}'s order of the direct imports ${change}`, swaps);
    }
    return !reordering;
  }

  /** Each fault lists the paths that cause it together. It blames the new paths that are in the most faults. */
  private object(module: Module, why: string, faults: string[][]): void {
    const old = new Set(readImports(module, this.textsOf(module).before).imports.map(({ query }) => query.source));
    const countOf = (source: string): number => faults.filter((fault) => fault.includes(source)).length;
    const blamed = faults.flatMap((fault) =>
      fault
        .filter((source) => !old.has(source))
        .sort((a, b) => countOf(b) - countOf(a))
        .slice(0, 1),
    );
    this.objections.set(module.path, { why, sources: [...new Set(blamed)] });
  }

  /** Without a byte-order mark. */
  private textsOf({ path }: Module): Record<keyof Draft, string> {
    return { before: this.files.originalOf(path), after: this.files.sourceOf(path) };
  }
}

/** Prettier comes last: a project that has it beside Biome lets Biome sort, and Prettier format. */
function batchesOf(modules: Module[], files: Drafts): Iterable<[Formatter, Module[]]> {
  const batches = new Map<string, [Formatter, Module[]]>();
  const add = (formatter: Formatter | undefined, module: Module): void => {
    if (formatter) remember(batches, formatter.id, (): [Formatter, Module[]] => [formatter, []])[1].push(module);
  };
  for (const module of modules) for (const program of findPrograms(module.path, files)) add(program, module);
  for (const module of modules) add(findPrettier(module.path, files), module);
  return batches.values();
}

/** The paths of a file's imports, each at the first statement that can load it. */
function pathsInOrder({ imports }: ParsedSource): string[] {
  const placeOf = ({ statements }: SourceImport): number =>
    (statements.find((node) => !typeKeywordOf(node)) ?? statements[0])?.start ?? 0;
  return imports.toSorted((a, b) => placeOf(a) - placeOf(b)).map(({ query }) => query.source);
}
