import { showFrom } from '../../core/messages/describe';
import { EXIT, type Command, type CommandArguments } from '../command';
import { diffOf } from '../project/diff';
import type { Drafts } from '../project/drafts';
import { recoverKilledRuns } from '../project/recovery';
import { encode } from '../project/source-text';
import { locate } from '../project/sources';
import type { BarrelImport } from '../survey/barrel-imports';
import { listKeptImports } from '../survey/kept-imports';
import { SURVEY_FLAGS, Surveyor, type Survey } from '../survey/survey';
import { findUnknownCalls } from '../survey/unknown-calls';
import { print, printAside, printJson, withProgress, type Progress } from '../terminal';
import { draftChanges } from './draft';
import { summaryOf, type Result } from './summary';

export const fix: Command = {
  usage: 'fix [PATHS] [OPTIONS]',
  description:
    'Rewrites imports through barrels into direct imports, in the source. It prints a diff, and changes\n' +
    'nothing without --write. An import stays unless the result is safe for tests, bundlers and tsc.',
  flags: {
    write: { help: 'change the files' },
    prune: { help: 'delete the barrels that nothing uses afterwards, and flatten each "export *" of them' },
    ...SURVEY_FLAGS,
  },
  examples: [
    'fix src',
    'fix src --write',
    'fix --barrel src/ui --prune --write',
    'fix --prune --move-mocks --write',
    'fix src/pages > direct-imports.patch',
  ],

  async run(invocation) {
    const show = showFrom(locate('.'));
    printAside(recoverKilledRuns(show));
    const { files, result } = await withProgress((progress) => draftResult(invocation, progress));
    if (result.written) files.write(show);
    if (invocation.has('json')) printJson('fix', result);
    else if (result.written) print(summaryOf(result));
    else {
      for (const { diff } of [...result.changes, ...result.pruned]) process.stdout.write(encode(diff));
      printAside(summaryOf(result));
    }
    return EXIT.clean;
  },
};

async function draftResult(
  invocation: CommandArguments,
  progress: Progress,
): Promise<{ files: Drafts; result: Result }> {
  const surveyor = await Surveyor.open(invocation, progress, 'rewrite');
  const { files, show } = surveyor;
  const drafted = await draftChanges(surveyor, invocation.has('prune'), progress);
  const { rewritten, movedMocks, first, last, pruning, warnings } = drafted;
  const unused = new Set(pruning.unused);
  const remaining = last.barrelImports.filter(({ edge }) => !unused.has(edge.from.path));
  for (const file of unused) files.proposeDeletion(file);

  const written = invocation.has('write');
  const result: Result = {
    written,
    rewritten,
    changes: [...files.drafts]
      .map(([file, draft]) => ({ file: show(file), diff: diffOf(show(file), draft) }))
      .sort(byFile),
    pruned: [...files.deletions].map(([file, before]) => {
      return { file: show(file), diff: diffOf(show(file), { before, after: '' }, '/dev/null') };
    }),
    flattened: [...pruning.flattened.keys()].map(show),
    kept: listKeptImports(written ? remaining : asOnDisk(remaining, first), show),
    unknownCalls: findUnknownCalls(remaining, show),
    keptBarrels: [...pruning.kept].map(([file, why]) => ({ file: show(file), why })).sort(byFile),
    movedMocks: movedMocks
      .map(({ file, barrel, isExact, isInTestFile }) => {
        return { file: show(file), barrel: show(barrel), exact: isExact, inTestFile: isInTestFile };
      })
      .sort(byFile),
    unread: last.unread.map(({ file, why }) => ({ file: show(file), why })),
    warnings,
  };
  return { files, result };
}

const byFile = (a: { file: string }, b: { file: string }): number => (a.file < b.file ? -1 : 1);

/** Without `--write`, an import is reported by its line on disk. One that is only in the drafts is left out. */
function asOnDisk(barrelImports: BarrelImport[], first: Survey): BarrelImport[] {
  const keyOf = ({ edge }: BarrelImport): string => `${edge.from.path}\0${edge.form} ${edge.request.source}`;
  const last = new Map(barrelImports.map((barrelImport) => [keyOf(barrelImport), barrelImport]));
  return first.barrelImports.flatMap((found) => {
    const barrelImport = found.plan.kind === 'keep' ? last.get(keyOf(found)) : undefined;
    return barrelImport ? { ...barrelImport, line: found.line } : [];
  });
}
