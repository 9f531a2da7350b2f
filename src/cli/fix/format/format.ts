import type * as t from '@babel/types';
import { remember } from '../../../files/remember';
import type { Module } from '../../../graph/module';
import type { Project } from '../../../graph/project';
import { count, type ShowPath } from '../../../messages/describe';
import { Planner } from '../../../plan/planner';
import type { Draft, Drafts } from '../../project/drafts';
import { typeKeywordOf, readImports, textOf, type ParsedSource, type SourceImport } from '../../project/source-imports';
import { lineEndOf, splitByteOrderMark } from '../../project/source-text';
import { indentAt, ownEnd } from '../../survey/layout';
import { applyEdits, type Edit } from '../../project/text-edits';
import type { Progress } from '../../terminal';
import { statementTexts } from '../merge-imports';
import type { Formatter, Texts } from './formatter';
import { whoNoticesOrder } from './load-order';
import { findPrettier } from './prettier';
import { findPrograms } from './programs';

/** How many files that keep their order of imports get a warning each. */
const MOST_NAMED = 10;

/**
 * Formats the drafts of `modules` with the project's own formatters, and returns warnings. A file that a formatter
 * accepted before is formatted whole, so that it is accepted again, with its imports in the formatter's order. In any
 * other file only the new statements are formatted.
 */
export async function formatDrafts(
  modules: Module[],
  files: Drafts,
  show: ShowPath,
  progress: Progress,
): Promise<string[]> {
  const warnings = new Set<string>();
  const unsorted: string[] = [];
  const planners = new Map<Project, Planner>();
  const formattedWhole = new Set<Module>();
  const draftOf = ({ path }: Module): Draft => files.drafts.get(path) as Draft;

  for (const [formatter, batch] of batchesOf(modules, files)) {
    progress.show(`Formatting with ${formatter.name}`);
    const format = async (side: keyof Draft): Promise<Texts> => {
      const given = new Map(batch.map((module) => [module.path, splitByteOrderMark(draftOf(module)[side] ?? '')[1]]));
      const { texts, error } = await formatter.format(given);
      if (error) warnings.add(`${formatter.name} failed, so some new lines are not formatted: ${error.split('\n')[0]}`);
      return texts;
    };
    const [formattedBefore, formattedAfter] = [await format('before'), await format('after')];

    for (const module of batch) {
      const { before = '', after } = draftOf(module);
      const [byteOrderMark, text] = splitByteOrderMark(after);
      const original = splitByteOrderMark(before)[1];
      const formatted = readImports(module, formattedAfter.get(module.path) as string);
      const wasAccepted = formattedBefore.get(module.path) === original;
      const { cycles } = remember(planners, module.project, () => new Planner(module.project));
      const noticing = wasAccepted ? whoNoticesOrder(module, pathsInOrder(formatted), cycles) : undefined;
      if (noticing) {
        unsorted.push(
          `The imports of ${show(module.path)} are not in ${formatter.name}'s order, which would change when ` +
            `${show(noticing.path)} runs. Format the file if that does not matter, or else exempt it from sorting.`,
        );
      }
      if (wasAccepted && !noticing) {
        formattedWhole.add(module);
        files.propose(module.path, { before, after: byteOrderMark + formatted.text });
      } else if (!formattedWhole.has(module)) {
        // A file that Biome has formatted whole is not patched by a Prettier that would not have accepted it.
        const edits = editsOfNewStatements(readImports(module, original), readImports(module, text), formatted);
        files.propose(module.path, { before, after: byteOrderMark + applyEdits(text, edits) });
      }
    }
  }
  const others = unsorted.length - MOST_NAMED;
  return [
    ...warnings,
    ...unsorted.slice(0, MOST_NAMED),
    ...(others > 0 ? [`The same goes for ${count(others, 'more file')}.`] : []),
  ];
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

/** Gives each statement that `original` does not have the text that it has in `formatted`. */
function editsOfNewStatements(original: ParsedSource, rewritten: ParsedSource, formatted: ParsedSource): Edit[] {
  const old = statementTexts(original);
  const formattedNodes = statementsByMeaning(formatted);
  return [...statementsByMeaning(rewritten)].flatMap(([meaning, node]) => {
    const model = formattedNodes.get(meaning);
    const [start, end] = [node.start ?? 0, ownEnd(rewritten, node, rewritten.comments)];
    if (!model || old.has(textOf(rewritten, node)) || indentAt(rewritten.text, start) !== '') return [];
    // Without its semicolon, `const { a } = require('./a');` would run on into a line that begins with a bracket.
    if (/^\s*[([`+-]/.test(rewritten.text.slice(end))) return [];
    const text = formatted.text.slice(model.start ?? 0, ownEnd(formatted, model, formatted.comments));
    return { start, end, text: text.replace(/\r\n?|\n/g, lineEndOf(rewritten.text, start)) };
  });
}

/** Keyed by what no formatter changes: the kind of statement, its path and its names. */
function statementsByMeaning(source: ParsedSource): Map<string, t.Node> {
  const entries = source.imports.flatMap(({ statements, specifiers, query }) =>
    statements.map((node): [string, t.Node] => {
      const own = specifiers.filter(({ statement }) => statement === node);
      const names = own.map(({ name, given }) => `${name} ${textOf(source, given)}`).sort();
      const count = 'specifiers' in node ? node.specifiers?.length : 0;
      return [JSON.stringify([node.type, typeKeywordOf(node), query.source, names, count]), node];
    }),
  );
  return new Map(entries);
}
