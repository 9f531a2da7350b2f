import { count } from '../../core/messages/describe';
import { groupByReason } from '../project/reasons';
import { MOVE_MOCKS, type KeptImport } from '../survey/kept-imports';
import { describeUnknownCalls, type UnknownCall } from '../survey/unknown-calls';
import { firstOf, indent } from '../terminal';

/** How many reasons for imports the summary lists, besides mocks, and how many barrels that stay. */
const MOST_REASONS = 10;
const MOST_BARRELS = 20;

/** The result of `fix`. It is the JSON that the command prints, so a change here is a change of a released format. */
export interface Result {
  written: boolean;
  rewritten: number;
  changes: { file: string; diff: string }[];
  pruned: { file: string; diff: string }[];
  flattened: string[];
  kept: KeptImport[];
  unknownCalls: UnknownCall[];
  keptBarrels: { file: string; why: string }[];
  movedMocks: { file: string; barrel: string; exact: boolean; inTestFile: boolean }[];
  unread: { file: string; why: string }[];
  warnings: string[];
}

export function summaryOf(result: Result): string[] {
  const { written, rewritten, changes, pruned, flattened, unread, warnings } = result;
  const amount = `${count(rewritten, 'import')} in ${count(changes.length, 'file')}`;
  const deleted = pruned.length > 0 ? `, and ${written ? 'deleted' : 'delete'} ${count(pruned.length, 'barrel')}` : '';
  const outcome = written
    ? `Rewrote ${amount}${deleted}.`
    : `Would rewrite ${amount}${deleted}. Pass --write to do it.`;
  return [
    ...pruned.map(({ file }) => `${written ? 'Deleted' : 'Would delete'} ${file}`),
    ...flattened.map((file) => `${written ? 'Flattened' : 'Would flatten'} the "export *" lines of ${file}`),
    ...describeKeptImports(result.kept),
    ...describeKeptBarrels(result.keptBarrels),
    ...describeUnknownCalls(result.unknownCalls),
    ...describeInexactMocks(result.movedMocks),
    ...unread.map(({ file, why }) => `Left ${file}, which ${why}`),
    ...warnings,
    changes.length + pruned.length === 0 ? 'Nothing to rewrite.' : outcome,
  ];
}

/** Each mocked barrel, and the commonest other reasons. Installed packages get one line: their barrels cannot go. */
function describeKeptImports(kept: KeptImport[]): string[] {
  const own = kept.filter(({ installed }) => !installed);
  const shown = groupByReason(own).filter(([{ code }], i) => i < MOST_REASONS || code === 'mocked');
  const lines = shown.flatMap(([{ why, remedy }, [first, ...others]]) => [
    `  ${why} (${first?.file}:${first?.line}${others.length > 0 ? ` and ${others.length} more` : ''})`,
    // One line below covers all that --move-mocks would lift.
    ...(remedy && remedy !== MOVE_MOCKS ? [`    hint: ${remedy}`] : []),
  ]);
  const rest = own.length - shown.flatMap(([, group]) => group).length;
  if (rest > 0) lines.push(`  and ${rest} more, which "barrel-boost audit --all" lists`);
  if (kept.length > own.length) lines.push(`  ${count(kept.length - own.length, 'import')} of installed packages`);
  const movable = own.filter(({ reason }) => reason.remedy === MOVE_MOCKS);
  if (movable.length > 0)
    lines.push(
      `To rewrite ${count(movable.length, 'import')}, pass --move-mocks and run the test files that it lists.`,
    );
  return kept.length > 0 ? [`Kept ${count(kept.length, 'import')}:`, ...lines] : [];
}

function describeKeptBarrels(barrels: Result['keptBarrels']): string[] {
  const lines = firstOf(barrels, MOST_BARRELS, ({ file, why }) => `${file}: ${why}`, ', which --json lists');
  return lines.length > 0 ? [`Kept ${count(barrels.length, 'barrel')}:`, ...indent(lines)] : [];
}

function describeInexactMocks(mocks: Result['movedMocks']): string[] {
  const inexact = mocks.filter(({ exact }) => !exact);
  if (inexact.length === 0) return [];
  const lines = inexact.map(({ file, inTestFile }) => (inTestFile ? `  ${file}` : `  every test that uses ${file}`));
  return [
    `With the move of ${count(inexact.length, 'mock')}, other modules may get a mock or lose one. Run these tests:`,
    ...new Set(lines),
  ];
}
