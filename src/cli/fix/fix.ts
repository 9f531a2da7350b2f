import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { count } from '../../messages/describe';
import { EXIT, Failure, type Command } from '../command';
import type { Draft } from '../project/drafts';
import { groupByReason } from '../project/obstacles';
import { encode, splitMark } from '../project/source-text';
import { print, printAside, printJson, withProgress } from '../terminal';
import { applyEdits, type Edit } from '../survey/statements';
import { isPastLimit, keptImports, SURVEY_FLAGS, Surveyor, type Finding, type KeptImport, type Survey } from '../survey/survey';

/** Real projects settle in two or three. */
const MAX_ROUNDS = 20;
/** How many reasons the summary lists, besides mocks. */
const MAX_REASONS = 10;

export const fix: Command = {
  usage: 'fix [PATHS] [OPTIONS]',
  description:
    'Rewrites imports through barrels into direct imports, in the source. It prints a diff, and changes\n' +
    'nothing without --write. An import stays unless the result is safe for tests, bundlers and tsc.',
  flags: { write: { help: 'change the files' }, ...SURVEY_FLAGS },
  examples: ['fix src', 'fix src --write', 'fix src/pages > direct-imports.patch'],

  async run(invocation) {
    const [surveyor, { rewritten, first, last }] = await withProgress(async (progress) => {
      const opened = await Surveyor.open(invocation, progress);
      return [opened, rewriteUntilSettled(opened)] as const;
    });
    const { files, show, warnings } = surveyor;
    const isWritten = invocation.has('write');
    if (isWritten) files.write(show);

    const drafts = [...files.drafts].map(([file, draft]) => ({ file: show(file), draft }));
    drafts.sort((a, b) => (a.file < b.file ? -1 : 1));
    const kept = keptImports(isWritten ? last.findings : asOnDisk(last.findings, first), show);
    const unread = last.unread.map(({ file, why }) => ({ file: show(file), why }));
    if (invocation.has('json')) {
      const changes = drafts.map(({ file, draft }) => ({ file, diff: diffOf(file, draft) }));
      printJson('fix', { written: isWritten, rewritten, changes, kept, unread, warnings });
      return EXIT.clean;
    }
    if (!isWritten) for (const { file, draft } of drafts) process.stdout.write(encode(diffOf(file, draft)));
    const amount = `${count(rewritten, 'import')} in ${count(drafts.length, 'file')}`;
    const outcome = isWritten ? `Rewrote ${amount}.` : `Would rewrite ${amount}. Pass --write to do it.`;
    (isWritten ? print : printAside)([
      ...describeKept(kept),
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
      byFile.set(edge.from.path, [...(byFile.get(edge.from.path) ?? []), ...edits]);
      rewritten++;
    }
    if (byFile.size === 0) return { rewritten, first, last };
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

/** The findings with the line numbers of the files as they are. One that only the drafts hold is left out. */
function asOnDisk(findings: Finding[], first: Survey): Finding[] {
  const keyOf = ({ edge, text }: Finding): string => `${edge.from.path}\0${text}`;
  const last = new Map(findings.map((finding) => [keyOf(finding), finding]));
  return first.findings.flatMap((found) => {
    const finding = last.get(keyOf(found));
    return finding ? { ...finding, line: found.line } : [];
  });
}

function diffOf(file: string, { before = '', after }: Draft): string {
  const options = { headerOptions: FILE_HEADERS_ONLY, context: 3 };
  return createTwoFilesPatch(`a/${file}`, `b/${file}`, before, after, undefined, undefined, options);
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
