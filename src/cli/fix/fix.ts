import { addTo } from '../../files/remember';
import type { Module } from '../../graph/module';
import { count } from '../../messages/describe';
import { EXIT, Failure, type Command } from '../command';
import { diffOf } from '../project/diff';
import type { Draft } from '../project/drafts';
import { groupByReason } from '../project/reasons';
import { encode, splitMark } from '../project/source-text';
import { applyEdits, type Edit } from '../survey/statements';
import {
  isPastLimit,
  keptImports,
  SURVEY_FLAGS,
  Surveyor,
  type Finding,
  type KeptImport,
  type Survey,
} from '../survey/survey';
import { print, printAside, printJson, withProgress, type Progress } from '../terminal';
import { openPrettier } from './prettier';
import { findUnused } from './prune';
import { tidy } from './tidy';

/** Real projects settle in two or three. */
const MAX_ROUNDS = 20;
/** How many reasons the summary lists, besides mocks. */
const MAX_REASONS = 10;

export const fix: Command = {
  usage: 'fix [PATHS] [OPTIONS]',
  description:
    'Rewrites imports through barrels into direct imports, in the source. It prints a diff, and changes\n' +
    'nothing without --write. An import stays unless the result is safe for tests, bundlers and tsc.',
  flags: {
    write: { help: 'change the files' },
    prune: { help: 'delete the barrels that nothing uses afterwards' },
    ...SURVEY_FLAGS,
  },
  examples: [
    'fix src',
    'fix src --write',
    'fix --barrel src/ui --prune --write',
    'fix src/pages > direct-imports.patch',
  ],

  async run(invocation) {
    const { surveyor, rewritten, first, last, formatting, pruned } = await withProgress(async (progress) => {
      const surveyor = await Surveyor.open(invocation, progress);
      const rounds = rewriteUntilSettled(surveyor);
      const untidy = new Map(surveyor.files.drafts);
      const formatting = await tidyDrafts(surveyor, rounds.last.modules, !invocation.has('no-config'), progress);
      // Merging and formatting may have moved lines.
      const isChanged = [...surveyor.files.drafts].some(([file, { after }]) => after !== untidy.get(file)?.after);
      const last = isChanged ? surveyor.survey() : rounds.last;
      progress.tick('Looking for what still names a barrel');
      const pruned = invocation.has('prune') ? prune(surveyor, rounds.first, last) : [];
      return { ...rounds, surveyor, last, formatting, pruned };
    });
    const { files, show } = surveyor;
    const warnings = [...surveyor.warnings, ...formatting];
    const isWritten = invocation.has('write');
    if (isWritten) files.write(show);

    const drafts = [...files.drafts].map(([file, draft]) => ({ file: show(file), draft }));
    drafts.sort((a, b) => (a.file < b.file ? -1 : 1));
    const left = last.findings.filter(({ edge }) => !files.deletions.has(edge.from.path));
    const kept = keptImports(isWritten ? left : asOnDisk(left, first), show);
    const unread = last.unread.map(({ file, why }) => ({ file: show(file), why }));
    if (invocation.has('json')) {
      const changes = drafts.map(({ file, draft }) => ({ file, diff: diffOf(file, draft) }));
      printJson('fix', { written: isWritten, rewritten, changes, pruned, kept, unread, warnings });
      return EXIT.clean;
    }
    if (!isWritten) for (const { file, draft } of drafts) process.stdout.write(encode(diffOf(file, draft)));
    if (!isWritten) for (const { diff } of pruned) process.stdout.write(encode(diff));
    const amount = `${count(rewritten, 'import')} in ${count(drafts.length, 'file')}`;
    const outcome = isWritten ? `Rewrote ${amount}.` : `Would rewrite ${amount}. Pass --write to do it.`;
    (isWritten ? print : printAside)([
      ...describeKept(kept),
      ...pruned.map(({ file }) => `${isWritten ? 'Deleted' : 'Would delete'} ${file}`),
      ...unread.map(({ file, why }) => `Left ${file}, which ${why}`),
      ...warnings,
      rewritten === 0 ? 'Nothing to rewrite.' : outcome,
    ]);
    return EXIT.clean;
  },
};

/** One rewrite can undo a cycle and so allow another. Going on to the end leaves nothing for a second run. */
function rewriteUntilSettled(surveyor: Surveyor): { rewritten: number; first: Survey; last: Survey } {
  const { files } = surveyor;
  let rewritten = 0;
  const first = surveyor.survey();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const last = round === 0 ? first : surveyor.survey();
    const broken = last.unread.find(({ file }) => files.drafts.has(file));
    if (broken) throw new Error(`Once rewritten, ${surveyor.show(broken.file)} ${broken.why}. Nothing was written.`);
    // Each round would bring another part of such a chain within the limit.
    if (round > 0 && last.findings.some(isPastLimit)) return { rewritten, first, last };
    const byFile = new Map<string, Edit[]>();
    for (const { edge, edits } of last.findings.filter((finding) => finding.edits.length > 0)) {
      for (const edit of edits) addTo(byFile, edge.from.path, edit);
      rewritten++;
    }
    if (byFile.size === 0) return { rewritten, first, last };
    for (const { file, edit } of last.mockEdits) addTo(byFile, file, edit);
    for (const [file, edits] of byFile) {
      const before = files.exactText(file);
      const [mark, text] = splitMark(before);
      files.propose(file, { before, after: mark + applyEdits(text, edits) });
    }
  }
  throw new Failure(
    `the imports did not settle in ${MAX_ROUNDS} rounds. Nothing was written; try fewer paths at once.`,
  );
}

/** Merges and formats the new statements. Returns a warning for each way in which Prettier failed. */
async function tidyDrafts(
  { files }: Surveyor,
  modules: Module[],
  readsConfig: boolean,
  progress: Progress,
): Promise<string[]> {
  const warnings = new Set<string>();
  const warn = (why: string): unknown =>
    warnings.add(`Prettier failed, so some new lines are not formatted: ${why.split('\n')[0]}`);
  const changed = modules.filter(({ path }) => files.drafts.has(path));
  for (const [i, module] of changed.entries()) {
    progress.tick(`Formatting file ${i + 1} of ${changed.length}`);
    const { before = '', after } = files.drafts.get(module.path) as Draft;
    const [mark, text] = splitMark(after);
    const format = readsConfig ? await openPrettier(module.path, files, warn) : undefined;
    files.propose(module.path, { before, after: mark + (await tidy(module, splitMark(before)[1], text, format)) });
  }
  return [...warnings];
}

function prune(
  { files, show, isChosenBarrel }: Surveyor,
  first: Survey,
  last: Survey,
): { file: string; diff: string }[] {
  const imported = new Set(first.findings.map(({ edge }) => edge.target.path));
  return findUnused(last.modules, imported, isChosenBarrel).map(({ path }) => {
    const before = files.drafts.get(path)?.before ?? files.exactText(path);
    files.drafts.delete(path);
    files.deletions.add(path);
    return { file: show(path), diff: diffOf(show(path), { before, after: '' }, '/dev/null') };
  });
}

/** The findings with the line numbers of the files as they are. One that only the drafts hold is left out. */
function asOnDisk(findings: Finding[], first: Survey): Finding[] {
  const keyOf = ({ edge, text }: Finding): string => `${edge.from.path}\0${text}`;
  const last = new Map(findings.map((finding) => [keyOf(finding), finding]));
  return first.findings.flatMap((found) => {
    const finding = last.get(keyOf(found));
    return finding ? { ...finding, line: found.line } : [];
  });
}

/** Each mocked barrel, and the commonest other reasons. */
function describeKept(kept: KeptImport[]): string[] {
  const shown = groupByReason(kept).filter(([{ code }], i) => i < MAX_REASONS || code === 'mocked');
  const lines = shown.map(([{ why }, [first, ...others]]) => {
    return `  ${why} (${first?.file}:${first?.line}${others.length > 0 ? ` and ${others.length} more` : ''})`;
  });
  const rest = kept.length - shown.flatMap(([, group]) => group).length;
  if (rest > 0) lines.push(`  and ${rest} more, which "barrel-boost audit" lists`);
  return kept.length > 0 ? [`Kept ${count(kept.length, 'import')}:`, ...lines] : [];
}
